title: AsySVRG against Hogwild!, by effective passes
origin: Zhao and Li 2016, Figure 1
lead: 2
notes: >
  Passes need no clock, so the ten threads are simulated. Every step writes all coordinates, so the published sizes are dear.
  The quick profile keeps n·λ and n/d, on which passes depend, and shortens real-sim's rows to fit. epsilon keeps its width,
  and gives up its n/d.
assumes: Figure 1's ten threads are simulated, and we take two racy writes to a coordinate to overlap once in 1,000.

problem: {loss: logistic, lambda: 1e-4, normalize: true}
draws: 6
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
  - {x: passes, threads: [1, 10]}

table: {columns: [delay, lost]}

claims:
  linear-rate:
    says: AsySVRG converges linearly
    source: Zhao and Li, Convergence Rate, Figure 1
    paper: almost linear; we ask that the second half gain half the first's digits
    of: {variant: asysvrg, metric: steadiness, threads: 10}
    at_least: 0.5
    our_bound: true
  beats-hogwild:
    says: AsySVRG ends lower than Hogwild! in as many passes
    short: AsySVRG beats Hogwild!
    source: Zhao and Li, Convergence Rate, Figure 1
    paper: much faster convergence
    of: {variant: asysvrg, metric: final-error, threads: 10}
    over: [{variant: hogwild}, {variant: hogwild-lock}, {variant: hogwild, threads: 1}]
    at_most: 1
  curves-coincide:
    says: AsySVRG needs about the same passes on 1 thread and on 10, locked or not
    short: 10 threads need about the passes of one
    source: Zhao and Li, Convergence Rate, Figure 1
    paper: almost the same cost; we allow a third more
    of: {variant: asysvrg, metric: passes, threads: 1, to: gap 1e-4}
    over: [{threads: 10}, {variant: asysvrg-lock, threads: 10}]
    at_least: 0.75
    our_bound: true

profiles:
  quick:
    stop: {deadline: 10s}
    data: # λ is 1e-4 times the published rows, over n.
      rcv1: {rows: 2000, features: 4667, max_features: 4667, lambda: 2.0242/n}
      real-sim: {rows: 4000, features: 1159, max_features: 1159, nonzeros: 30, lambda: 7.2309/n}
      news20: {rows: 300, features: 20332, max_features: 20332, lambda: 1.9996/n}
      epsilon: {rows: 1000, lambda: 40/n}
  paper:
    figure_reps: 2
    draws: 1
    stop: {deadline: 2h} # Dense steps on news20 are long, and no run may be cut off.
