title: Locked against lock-free SVRG
origin: Reddi et al. 2015, Figure 3
notes: >
  The paper's regulariser ‖x‖²/n is λ = 2/n here. Its speedups are over each variant's own one-thread run, which pays for
  atomics or locks; an extra row has plain writes as its base. Its text has a reader-writer lock, by which we judge its claim;
  the authors' code locks only the writes, and is drawn beside it. The lazy update's step is held down by its rarest
  feature and not by delay, so the claim on delays has the sparse update, whose step is free. The quick profile has
  rcv1 whole, and a third of real-sim's rows. It cuts news20's rows and features alike, and url's rows more than its features.

problem: {loss: logistic, lambda: 2/n, normalize: true}
stop: {gap: 1e-10, passes: 300, deadline: 5m}
draws: 6
data:
  rcv1:
  real-sim:
  news20:
  url:

variants:
  lock-free: &svrg {label: Lock-free SVRG, style: blue, solver: svrg, update: lazy, writes: cas, sampling: uniform, epoch: 2}
  locked: {<<: *svrg, label: Locked SVRG, style: vermilion, writes: rwlock}
  write-locked: {<<: *svrg, label: "SVRG, lock on writes only", style: orange, writes: lock}
  plain: {<<: *svrg, label: "SVRG, plain writes", style: grey, writes: racy}
  sparse: {<<: *svrg, label: "Lock-free SVRG, sparse update", style: black, update: sparse}

sweeps:
  measured: {threads: [1, 2, 4, 6, 8, 10], variants: [lock-free, locked, write-locked]}
  serial: {threads: 1, variants: plain}
  simulated: {threads: [1, 10], variants: sparse, tune_once: true}

panels:
  - {sweep: measured, x: threads, y: speedup}
  - {sweep: measured, x: threads, y: speedup-over-best, title: over the best one-thread variant, extra: true}
  - {sweep: measured, x: threads, y: [step-seconds, gradient-seconds, setup-seconds], variants: lock-free, extra: true}
  - {sweep: simulated, x: threads, y: work-speedup, extra: true}

claims:
  significant-speedup:
    says: Lock-free SVRG gains a significant speedup
    short: lock-free SVRG gains a speedup
    source: Reddi et al., Section 4, Figure 3
    paper: significant speedups for all the data sets; we ask for 2, and on fewer threads for any gain
    of: {variant: lock-free, metric: speedup, threads: max}
    at_least: 2
    on_fewer: &any {at_least: 1}
    our_bound: true
    needs: {cpus: 10}
  lock-free-scales-better:
    says: Lock-free SVRG's speedup is much higher than locked SVRG's
    short: lock-free SVRG scales better than locked
    source: Reddi et al., Section 4, Figure 3
    paper: much higher; we ask for a factor of 1.5, and on fewer threads for any lead
    of: {variant: lock-free, metric: speedup, threads: max}
    over: {variant: locked}
    at_least: 1.5
    on_fewer: *any
    our_bound: true
    needs: {cpus: 10}
  write-lock-scales-worse:
    says: Lock-free SVRG's speedup is also much higher than with a lock on writes only, as in the authors' code
    of: {variant: lock-free, metric: speedup, threads: max}
    over: {variant: write-locked}
    at_least: 1.5
    our_bound: true
    needs: {cpus: 10}
  rcv1-scales-worst:
    says: rcv1 scales worst
    source: Reddi et al., Section 4, Figure 3
    paper: the lowest speedup of the four
    of: {data: rcv1, variant: lock-free, metric: speedup, threads: max}
    over: [{data: real-sim}, {data: news20}, {data: url}]
    at_most: 1
    on_fewer: {at_most: 1}
    needs: {cpus: 10, profile: paper, real_data: true}
  lock-free-is-faster:
    says: On two threads, lock-free SVRG is faster than locked SVRG
    of: {variant: lock-free, metric: seconds, threads: 2}
    over: {variant: locked}
    at_most: 1
  delay-adds-little-work:
    says: At the step that is best on one thread, ten threads' delays add little work to SVRG with the sparse update
    of: {sweep: simulated, variant: sparse, metric: work-speedup, threads: 10}
    at_least: 8
    our_bound: true
    needs: {all_rows: true} # On a small sample of url, delay costs far more than on the whole.

profiles:
  quick:
    between_reps: 1
    figure_reps: 4
    stop: {deadline: 10s}
    data:
      real-sim: {rows: 24000}
      news20: {rows: 3000, features: 203319, max_features: 203319} # Wide enough for a second thread to gain.
      url: {rows: 1500, features: 40000, max_features: 40000}
    sweeps: {simulated: {data: rcv1}}
  paper:
    figure_reps: 2
    draws: 1
    stop: {deadline: 30m, checks: 1} # A speedup needs whole runs, and a lock makes those on url long.
