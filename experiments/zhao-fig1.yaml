title: AsySVRG against Hogwild!, by effective passes
origin: Zhao and Li 2016, Figure 1
notes: >
  Passes need no clock, so the ten threads are simulated. Every step writes all coordinates,
  so the quick profile cuts features as well as rows.

problem: {loss: logistic, lambda: 1e-4, normalize: true}
data:
  rcv1:
  real-sim:
  news20:
  epsilon:

stop: {gap: 1e-10, passes: 30, deadline: 5m, checks: 1}

variants:
  asysvrg: &svrg {label: AsySVRG, style: blue, solver: svrg, update: dense, writes: racy, sampling: uniform, epoch: 2}
  asysvrg-lock: {<<: *svrg, label: AsySVRG-lock, style: vermilion, writes: lock}
  hogwild: &sgd {label: Hogwild!, style: green, solver: sgd, update: dense, writes: racy, sampling: uniform, decay: epoch, decay_factor: 0.9}
  hogwild-lock: {<<: *sgd, label: Hogwild!-lock, style: olive, writes: lock}

sweeps:
  simulated: {threads: [1, 10]}

panels:
  - {x: passes}

claims:
  linear-rate:
    says: AsySVRG converges linearly
    paper: a straight line; we ask that the second half gain half the first's digits
    of: {variant: asysvrg, metric: steadiness, threads: 10}
    at_least: 0.5
  beats-hogwild:
    says: AsySVRG ends lower than Hogwild! in as many passes
    paper: much faster convergence
    of: {variant: asysvrg, metric: final-error, threads: 10}
    over: [{variant: hogwild}, {variant: hogwild-lock}, {variant: hogwild, threads: 1}]
    at_most: 1
  curves-coincide:
    says: AsySVRG needs about the same passes on 1 thread and on 10, locked or not
    paper: almost the same cost; we allow a third more
    of: {variant: asysvrg, metric: passes, threads: 1, to: gap 1e-4}
    over: [{threads: 10}, {variant: asysvrg-lock, threads: 10}]
    at_least: 0.75

profiles:
  quick:
    stop: {deadline: 5s}
    data:
      rcv1: {rows: 2000, features: 2400}
      real-sim: {rows: 2000, features: 2400}
      news20: {rows: 1000, features: 5000, nonzeros: 200}
      epsilon: {rows: 4000, features: 200}
