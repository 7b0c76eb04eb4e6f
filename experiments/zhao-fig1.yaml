title: AsySVRG against Hogwild!, by effective passes
origin: Zhao and Li 2016, Figure 1
lead: 2
notes: >
  Passes need no clock, so the ten threads are simulated. Every step writes all coordinates, so the published sizes are dear.
  The quick profile keeps n·λ and n/d, on which passes depend, and shortens real-sim's rows to fit. epsilon keeps its width,
  and gives up its n/d. Ten simulated threads have a mean delay of 9, but Leblond et al. (2018) saw delays of 1,700 steps on ten cores.
  So the extra panels show at which delay, and at which chance of losing a write, the curves part.
assumes: Figure 1's ten threads are simulated, and we take two racy writes to a coordinate to overlap once in 1,000.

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
  asysvrg: &svrg {label: AsySVRG, style: blue, solver: svrg, update: dense, writes: racy, sampling: uniform, epoch: 2, stop: {checks: 10}}
  asysvrg-lock: {<<: *svrg, label: AsySVRG-lock, style: vermilion, writes: lock}
  hogwild: &sgd {label: Hogwild!, style: green, solver: sgd, update: dense, writes: racy, sampling: uniform, decay: epoch, decay_factor: 0.9}
  hogwild-lock: {<<: *sgd, label: Hogwild!-lock, style: olive, writes: lock}

sweeps:
  simulated: {threads: [1, 10]}
  delays: &turn
    mode: simulated
    threads: [1, 10, 31, 101, 301, 1001, 1701, 3001]
    variants: asysvrg-lock # It loses no write.
    data: [rcv1, newsgroups, w8a]
    tune_once: true
    stop: {gap: 1e-4, passes: 15}
  overlaps: {<<: *turn, threads: [1, 10], variants: asysvrg, overlaps: [0.001, 0.003, 0.01, 0.03, 0.1]}

panels:
  - {sweep: simulated, x: passes, data: [rcv1, real-sim, news20, epsilon]}
  - {sweep: simulated, x: passes, data: [newsgroups, w8a], extra: true}
  - {sweep: delays, x: delay, y: passes, over: {threads: 1}, line: 1.33, log_x: true, threads: [10, 31, 101, 301, 1001, 1701, 3001], extra: true}
  - {sweep: overlaps, x: overlap, y: passes, threads: 10, over: {threads: 1}, line: 1.33, extra: true}

table: {sweep: simulated, columns: [delay, lost]}

claims:
  linear-rate:
    says: AsySVRG converges linearly
    source: Zhao and Li, Convergence Rate, Figure 1
    paper: almost linear; we ask that the second half gain half the first's digits
    of: {variant: asysvrg, metric: steadiness, threads: 10}
    at_least: 0.5
    our_bound: true
  beats-hogwild:
    says: AsySVRG reaches a gap of 1e-4 in at most half the passes of Hogwild!
    short: AsySVRG needs far fewer passes than Hogwild!
    source: Zhao and Li, Convergence Rate, Figure 1
    paper: much faster convergence, to that gap; we ask for a factor of 2
    of: {variant: asysvrg, metric: passes, threads: 10, to: gap 1e-4}
    over: [{variant: hogwild}, {variant: hogwild-lock}, {variant: hogwild, threads: 1}]
    at_most: 0.5
    our_bound: true
  curves-coincide: &coincide
    says: Lock-free AsySVRG needs about the same passes on 10 threads as on 1
    short: 10 threads need about the passes of one
    source: Zhao and Li, Convergence Rate, Figure 1
    paper: almost the same cost; we allow a third more
    of: {variant: asysvrg, metric: passes, threads: 10, to: gap 1e-4}
    over: {threads: 1}
    across: [{to: gap 1e-3}, {to: gap 1e-8}]
    along: overlaps
    at_most: 1.33
    our_bound: true
  curves-coincide-locked:
    <<: *coincide
    says: Locked AsySVRG needs about the same passes on 10 threads as on 1
    of: {variant: asysvrg-lock}
    along: delays

profiles:
  quick:
    stop: {deadline: 10s}
    data: # λ is 1e-4 times the published rows, over n.
      rcv1: {rows: 2000, features: 4667, max_features: 4667, lambda: 2.0242/n}
      real-sim: {rows: 4000, features: 1159, max_features: 1159, nonzeros: 30, lambda: 7.2309/n}
      news20: {rows: 300, features: 20332, max_features: 20332, lambda: 1.9996/n}
      epsilon: {rows: 1000, lambda: 40/n}
      newsgroups: {rows: 1500, max_features: 5842, lambda: 1.5935/n}
      w8a: {rows: 5000, lambda: 4.9749/n}
    variants: {asysvrg: &coarse {stop: {checks: 4}}, asysvrg-lock: *coarse}
    sweeps: {delays: {omit: true}, overlaps: {omit: true}} # Where they turn depends on the size.
  paper:
    figure_reps: 2
    draws: 1
    stop: {deadline: 2h} # Dense steps on news20 are long, and no run may be cut off.
