title: Sparse asynchronous MiG against KroMagnon
problem: {loss: logistic, lambda: 0.01/n, normalize: true}
stop: {gap: 1e-8, passes: 600}
data:
  zipf: {rows: 1000, features: 500}
variants:
  svrg: {label: KroMagnon, sampling: uniform, epoch: 2, writes: racy}
  mig: {label: MiG, sampling: uniform, writes: racy, tune: [{theta: 0.05}, {theta: 0.15}, {theta: 0.5}]}
sweeps:
  simulated: {threads: [1, 8]}
panels:
  - {x: passes, threads: max}
table: {columns: [passes, delay, lost]}
claims:
  accelerates:
    says: At a small λ, MiG needs fewer passes than KroMagnon
    of: {variant: mig, metric: passes}
    over: {variant: svrg}
    at_most: 1
