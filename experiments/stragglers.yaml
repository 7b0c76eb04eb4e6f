title: Synchronous against asynchronous methods as workers' speeds spread
notes: The workers' speeds lie evenly on a log scale between the fastest, which stays the same, and the slowest.

stop: {gradient: 1e-5, passes: 200, deadline: 10m}
cluster: {per_row: 20e-9, per_nonzero: 0.5e-9, latency: 20e-6, per_message: 1e-6, bandwidth: 1.25e9}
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
    paper: asynchrony suits workers of different speeds (De and Goldstein)
    of: {variant: cvr-async, metric: seconds, spread: 16}
    over: {variant: cvr-sync}
    at_most: 1

profiles:
  quick:
    stop: {deadline: 10s}
    cluster: {per_row: 2e-6, per_nonzero: 5e-6, bandwidth: 1.25e7}
    data:
      toy-logistic: {rows_per_worker: 50, features: 10}
      toy-ridge: {rows_per_worker: 50, features: 10}
    variants: {d-saga: {period: 10}}
