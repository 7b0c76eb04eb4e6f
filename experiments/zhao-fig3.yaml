title: Speedup of AsySVRG, locked and lock-free
origin: Zhao and Li 2016, Figure 3
notes: >
  A dense step's contention depends on the number of features. So the quick profile keeps those and n·λ, and cuts the rows.
  That leaves too little work for ten threads, and it cannot test the paper's speedups on any machine.

problem: {loss: logistic, lambda: 1e-4, normalize: true}
draws: 6
data:
  rcv1:
  real-sim:
  news20:
  epsilon:

stop: {gap: 1e-4, passes: 90, deadline: 5m, checks: 2}

variants:
  asysvrg: &svrg {label: AsySVRG, style: blue, solver: svrg, update: dense, writes: racy, sampling: uniform, epoch: 2}
  asysvrg-lock: {<<: *svrg, label: AsySVRG-lock, style: vermilion, writes: lock}

sweeps:
  measured: {threads: [1, 2, 4, 6, 8, 10]}

panels:
  - {sweep: measured, x: threads, y: speedup}
  - {sweep: measured, x: threads, y: seconds, extra: true}
  - {sweep: measured, x: threads, y: [step-seconds, gradient-seconds, setup-seconds], extra: true}

claims:
  near-linear:
    says: Lock-free AsySVRG's speedup is nearly linear up to 10 threads
    short: the lock-free speedup is nearly linear
    source: Zhao and Li, Speedup, Figure 3
    paper: almost linear; we ask for 70%
    of: {variant: asysvrg, metric: efficiency, threads: max}
    at_least: 0.7
    on_fewer: {at_least: 0.7}
    our_bound: true
    needs: {cpus: 10, profile: paper}
  lock-is-worse:
    says: Locked AsySVRG scales much worse than lock-free
    short: locked AsySVRG scales worse
    source: Zhao and Li, Speedup, Figure 3
    paper: much worse; we ask for a factor of 1.5, and on fewer threads for any lead
    of: {variant: asysvrg, metric: speedup, threads: max}
    over: {variant: asysvrg-lock}
    at_least: 1.5
    on_fewer: {at_least: 1}
    our_bound: true
    needs: {cpus: 10, profile: paper}

profiles:
  quick:
    between_reps: 1
    figure_reps: 4
    stop: {deadline: 10s}
    data: # λ is 1e-4 times the published rows, over n.
      rcv1: {rows: 2000, lambda: 2.0242/n}
      real-sim: {rows: 4000, lambda: 7.2309/n}
      news20: {rows: 60, lambda: 1.9996/n}
      epsilon: {rows: 4000, lambda: 40/n}
  paper:
    figure_reps: 2
    draws: 1
    stop: {deadline: 30m} # A speedup needs whole runs, and those on news20 are long.
