title: Dense against sparse SVRG on vertex cover
origin: Mania et al. 2015, Figure 4
notes: >
  The paper states no β and no steps: we take β = 5 and tune steps on one thread. A row is an arc. A dense step writes
  every vertex and every arc's slack, so timed dense runs hit their deadline. On wordassociation their time is that of a step times the
  number of steps, which a run without a clock counts. On eswiki there is only the bound that the deadline gives, and the paper could not run it either.
  The quick profile runs 14 of the paper's 50 epochs, and counts the steps on a small generated graph with as many arcs to a vertex.

problem: {loss: vertex-cover}
stop: {gap: 1e-10, passes: 75, deadline: 15s, checks: 1}
draws: 6
data:
  wordassociation-2011:
  eswiki-2013:
  small: {label: Small graph, source: wordassociation-2011-standin, rows: 1360, features: 200}
  cnr-2000:

variants:
  hogwild: {label: Hogwild!, style: green, solver: sgd, update: sparse, writes: cas, sampling: uniform, stop: {passes: 50}}
  dense: &svrg {label: Dense SVRG, style: blue, solver: svrg, update: dense, writes: cas, sampling: uniform, epoch: 2}
  kromagnon: {<<: *svrg, label: KroMagnon, style: black, update: sparse}
  dense-plain: {<<: *svrg, label: "Dense, plain", style: sky, writes: racy}
  sparse-plain: {<<: *svrg, label: "Sparse, plain", style: grey, update: sparse, writes: racy}

sweeps:
  measured: {threads: [1, 2, 4, 8, 16], tune_once: true, data: &graphs [wordassociation-2011, eswiki-2013], variants: [hogwild, dense, kromagnon]}
  serial: {threads: 1, data: *graphs, variants: [dense, kromagnon, dense-plain, sparse-plain], tune_once: true}
  steps: {mode: simulated, threads: 1, data: small, variants: [dense, kromagnon], stop: {passes: 75, deadline: 1m}}
  real: {mode: simulated, threads: 16, data: cnr-2000, variants: [hogwild, kromagnon]}

panels:
  - {sweep: measured, x: seconds, y: normalised, threads: [1, max], log_x: true}
  - {sweep: measured, x: threads, y: speedup, to: progress 0.999}
  - {sweep: measured, x: threads, y: speedup, to: progress 0.9999, extra: true}
  - {sweep: measured, x: threads, y: speedup-over-best, to: normalised 1e-3, title: over the best one-thread variant, extra: true}
  - {sweep: measured, x: threads, y: seconds, to: normalised 1e-3, log_y: true, extra: true}
  - {sweep: measured, x: threads, y: [step-seconds, gradient-seconds, setup-seconds], variants: [hogwild, kromagnon], extra: true}
  - {sweep: serial, x: variant, y: seconds-per-step, log_y: true, extra: true}
  - {sweep: real, x: passes, extra: true}

claims:
  faster-than-dense:
    says: With atomic writes, KroMagnon is at least 1000 times faster than dense SVRG
    short: KroMagnon is 1,000 to 10,000 times faster on vertex cover
    source: Mania et al., Figure 4
    paper: three to four orders of magnitude, on one thread
    of: {data: wordassociation-2011, variant: dense, metric: seconds-per-step, threads: 1, to: normalised 1e-4}
    over: {variant: kromagnon}
    times: &steps {of: {sweep: steps, data: small, variant: dense, metric: steps}, over: {variant: kromagnon}}
    across: [{to: normalised 1e-2}, {to: normalised 1e-3}]
    at_least: 1000
    paper_range: [1000, 10000]
  faster-with-plain-writes:
    says: With plain writes, sparse SVRG is at least 1000 times faster than dense
    short: KroMagnon is 1,000 to 10,000 times faster on vertex cover
    source: Mania et al., Figure 4
    paper: three to four orders of magnitude; it does not say how its dense SVRG writes
    paper_range: [1000, 10000]
    of: {sweep: serial, data: wordassociation-2011, variant: dense-plain, metric: seconds-per-step, to: normalised 1e-4}
    over: {variant: sparse-plain}
    times: *steps
    at_least: 1000
  cheaper-steps:
    says: A step of KroMagnon is at least 1000 times cheaper than a dense one
    of: {data: wordassociation-2011, variant: dense, metric: seconds-per-step, threads: 1}
    over: {variant: kromagnon}
    at_least: 1000
  lower-than-hogwild:
    says: KroMagnon ends lower than Hogwild!
    short: SVRG ends lower than Hogwild!
    source: Mania et al., Figure 3
    paper: better objective values
    of: {sweep: real, variant: hogwild, metric: final-error}
    over: {variant: kromagnon}
    at_least: 1
  kromagnon-speedup:
    says: KroMagnon's speedup on eswiki-2013 reaches about 5
    short: KroMagnon and Hogwild! gain a speedup on eswiki
    source: Mania et al., Figure 4
    paper: up to 5; we ask for 4, and on fewer threads for any gain
    of: {data: eswiki-2013, variant: kromagnon, metric: speedup, threads: max, to: progress 0.999}
    at_least: 4
    on_fewer: &any {at_least: 1}
    our_bound: true
    needs: {cpus: 16, profile: paper}
  hogwild-speedup:
    says: Hogwild!'s speedup on eswiki-2013 reaches about 8
    short: KroMagnon and Hogwild! gain a speedup on eswiki
    source: Mania et al., Figure 4
    paper: up to 8; we ask for 6.4, and on fewer threads for any gain
    of: {data: eswiki-2013, variant: hogwild, metric: speedup, threads: max, to: progress 0.999}
    at_least: 6.4
    on_fewer: *any
    our_bound: true
    needs: {cpus: 16, profile: paper}

profiles:
  quick:
    between_reps: 1
    figure_reps: 4
    stop: {deadline: 10s, passes: 21}
    data: {eswiki-2013: {rows: 23000, features: 970, max_features: 970}, cnr-2000: {rows: 23000, max_features: 2328}}
    variants:
      hogwild: {stop: {passes: 14}}
      dense: {stop: {deadline: 60ms}}
      dense-plain: {stop: {deadline: 60ms}}
  paper:
    figure_reps: 2
    draws: 1
    stop: {deadline: 15m} # A speedup needs whole runs of the sparse methods.
    variants: {dense: {stop: {deadline: 15s}}, dense-plain: {stop: {deadline: 15s}}}
    sweeps:
      steps: {data: wordassociation-2011, stop: {deadline: 30m}}
    claims:
      faster-than-dense: &whole {times: {of: {data: wordassociation-2011}}}
      faster-with-plain-writes: *whole
