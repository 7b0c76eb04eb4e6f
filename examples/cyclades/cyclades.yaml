title: Cyclades against Hogwild!
notes: Cyclades needs data on which a batch falls into many groups. Here one thread finds them, on the clock.
problem: {loss: logistic, lambda: 1/n, normalize: true}
stop: {passes: 5}
data:
  zipf: {rows: 20000, features: 200000, nonzeros: 10, skew: 0}
variants:
  hogwild: {label: Hogwild!, solver: sgd, writes: racy, step: default}
  cyclades: {label: Cyclades, step: default}
sweeps:
  measured: {threads: [1, 2], parameters: {batch: [256, 1024, 4096]}}
panels:
  - {x: passes, threads: max}
  - {x: batch, y: seconds-per-step, threads: max, log_x: true}
claims:
  as-good:
    says: After five passes Cyclades is about as near the optimum as Hogwild!
    of: {variant: cyclades, metric: final-error, batch: 1024}
    over: {variant: hogwild}
    at_most: 2
    our_bound: true
