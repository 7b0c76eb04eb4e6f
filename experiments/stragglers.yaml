title: Synchronous against asynchronous methods as workers' speeds spread
notes: >
  The workers' speeds lie evenly on a log scale between the fastest, which stays the same, and the slowest.
  The model is otherwise that of de-fig2. De and Goldstein expect asynchrony to be the more robust here, but do not measure it.

stop: {gradient: 1e-5, passes: 200, deadline: 10m}
cluster: {per_row: 30e-6, per_nonzero: 0.13e-6, latency: 20e-6, per_message: 1e-6, bandwidth: 1.25e9, svrg_gradients: 2}
draws: 6
tunings: 2
data:
  toy-logistic: {label: Toy logistic, loss: logistic, lambda: 2e-4, rows_per_worker: 5000, features: 1000}
  toy-ridge: {label: Toy ridge, loss: squared, lambda: 1e-4, rows_per_worker: 5000, features: 1000}

variants:
  cvr-sync: {label: CVR-Sync, style: wine}
  cvr-async: {label: CVR-Async, style: sky}
  d-svrg: {label: D-SVRG, style: blue}
  d-saga: {label: D-SAGA, style: orange, period: 1000}

sweeps:
  cluster: {workers: 48, spreads: [1, 2, 4, 8, 16]}

panels:
  - {x: spread, y: seconds, log_x: true, log_y: true}

claims:
  async-wins-on-unequal-workers:
    says: With unequal workers, CVR-Async is faster than CVR-Sync
    of: {variant: cvr-async, metric: seconds, spread: 16}
    over: {variant: cvr-sync}
    at_most: 1

profiles:
  quick:
    stop: {deadline: 10s}
    cluster: {per_row: 3e-3, per_nonzero: 1.3e-3, bandwidth: 1.25e7}
    data:
      toy-logistic: {rows_per_worker: 50, features: 10}
      toy-ridge: {rows_per_worker: 50, features: 10}
    variants: {d-saga: {period: 10}}
