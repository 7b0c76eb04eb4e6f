title: Passes against delay
notes: >
  Simulated threads take turns, so every step is delayed by the threads less one. Each method keeps the step that is
  best on two threads. The three data sets differ only in how skewed their features' frequencies are.

problem: {loss: logistic, lambda: 4/n, normalize: true}
stop: {gap: 1e-3, passes: 40, deadline: 5m, checks: 2}
draws: 6
tunings: 3
data:
  uniform: {label: Uniform features, source: zipf, skew: 0}
  mild: {label: Mild skew, source: zipf, skew: 0.7}
  strong: {label: Strong skew, source: zipf, skew: 1.3}

variants:
  hogwild: {label: Hogwild!, style: green, solver: sgd, writes: cas, sampling: uniform}
  ascd: {label: ASCD, style: grey, writes: cas, sampling: uniform}
  kromagnon: {label: KroMagnon, style: black, solver: svrg, writes: cas, sampling: uniform, epoch: 2}
  saga: {label: SAGA, style: orange, writes: cas, sampling: uniform}
  hsag: {label: HSAG, style: purple, writes: cas, sampling: uniform, epoch: 2}

sweeps:
  simulated: {threads: [2, 8, 32, 128, 512], round_robin: true, tune_once: true}

panels:
  - {x: delay, y: passes, log_x: true, log_y: true}

claims:
  sparse-data-tolerates-delay:
    says: On sparse data, a delay of 31 costs KroMagnon few extra passes
    of: {data: uniform, variant: kromagnon, metric: passes, threads: 32}
    over: {threads: 2}
    at_most: 1.5
    our_bound: true

profiles:
  quick:
    stop: {deadline: 5s}
    data:
      uniform: &small {rows: 3000, features: 1500}
      mild: *small
      strong: *small
