title: AsySVRG against Hogwild!, by time
origin: Zhao and Li 2016, Figure 2
notes: >
  Time is in units of what lock-free Hogwild! takes to a gap of 0.01. The paper does not say whether its Hogwild! writes every weight, as
  AsySVRG must, or only those of a row, as the original does. So both are here. The quick profile keeps n·λ, and n/d too but on news20, which would be too wide.

problem: {loss: logistic, lambda: 1e-4, normalize: true}
draws: 6
data:
  rcv1:
  real-sim:
  news20:
  epsilon:
  newsgroups:
  w8a:

stop: {gap: 1e-10, passes: 30, deadline: 5m, checks: 1}

variants:
  asysvrg: &svrg {label: AsySVRG, style: blue, solver: svrg, update: dense, writes: racy, sampling: uniform, epoch: 2}
  asysvrg-lock: {<<: *svrg, label: AsySVRG-lock, style: vermilion, writes: lock}
  hogwild: &sgd {label: Hogwild!, style: green, solver: sgd, update: dense, writes: racy, sampling: uniform, decay: epoch, decay_factor: 0.9}
  hogwild-lock: {<<: *sgd, label: Hogwild!-lock, style: olive, writes: lock}
  hogwild-sparse: {<<: *sgd, label: "Hogwild!, sparse update", style: black, update: sparse}

sweeps:
  measured: {threads: 10, variants: [asysvrg, asysvrg-lock, hogwild, hogwild-lock]}
  sparse: {threads: 10, variants: hogwild-sparse, data: [rcv1, real-sim, news20, newsgroups, w8a]}

panels:
  - &time
    sweep: [measured, sparse]
    data: [rcv1, real-sim, news20, epsilon]
    x: seconds
    threads: max
    x_unit: {sweep: measured, variant: hogwild, to: gap 0.01}
    x_label: "time / Hogwild!'s to 0.01"
  - {<<: *time, data: [newsgroups, w8a], extra: true}
  - {<<: *time, data: [rcv1, real-sim, news20, newsgroups, w8a], log_x: true, extra: true}

claims:
  faster-than-hogwild:
    says: AsySVRG reaches a gap of 1e-4 sooner than a Hogwild! that writes every weight
    short: AsySVRG is faster than Hogwild!
    source: Zhao and Li, Convergence Rate, Figure 2
    paper: much faster, to a gap of 1e-4
    of: {variant: asysvrg, metric: seconds, to: gap 1e-4}
    over: {variant: hogwild}
    at_most: 1
  faster-than-sparse-hogwild:
    says: AsySVRG is faster than a sparse Hogwild!
    short: AsySVRG is faster than Hogwild!
    source: Zhao and Li, Convergence Rate, Figure 2
    paper: much faster; it times Hogwild! to a gap of 0.01, since that may never reach 1e-4
    data: [rcv1, real-sim, news20, newsgroups, w8a]
    of: {variant: asysvrg, metric: seconds, to: gap 1e-2}
    over: {sweep: sparse, variant: hogwild-sparse}
    across: [{to: gap 1e-3}, {to: gap 1e-4}]
    at_most: 1
  lock-free-is-faster:
    says: Lock-free AsySVRG is faster than locked AsySVRG
    data: [rcv1, real-sim, newsgroups, w8a]
    of: {variant: asysvrg, metric: seconds}
    over: {variant: asysvrg-lock}
    at_most: 1
    needs: {all_rows: true} # On the narrow samples of the quick profile, the lock wins.

profiles:
  quick:
    stop: {deadline: 10s}
    data: # λ is 1e-4 times the published rows, over n.
      rcv1: {rows: 2000, features: 4667, max_features: 4667, lambda: 2.0242/n}
      real-sim: {rows: 4000, features: 1159, max_features: 1159, nonzeros: 30, lambda: 7.2309/n}
      news20: {rows: 1000, features: 8000, max_features: 8000, lambda: 1.9996/n}
      epsilon: {rows: 16000, features: 80, max_features: 80, lambda: 40/n}
      newsgroups: {rows: 1500, max_features: 5842, lambda: 1.5935/n}
      w8a: {rows: 5000, lambda: 4.9749/n}
  paper:
    figure_reps: 2
    draws: 1
    stop: {deadline: 30m}
