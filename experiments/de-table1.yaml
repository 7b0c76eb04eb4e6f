title: What the distributed methods compute, store and send
origin: De and Goldstein 2016, Table 1
notes: >
  All numbers come from counters over 30 passes. A stored gradient is one number for a row. SVRG's count leaves out its
  two vectors, and the slopes that it caches in order to compute one gradient in a step where the paper counts two.

problem: {loss: logistic, lambda: 2e-4}
stop: {gradient: 1e-30, passes: 30}
data:
  toy-logistic: {label: Toy logistic, rows_per_worker: 5000, features: 1000}

variants:
  cvr-sync: {label: CVR-Sync, style: wine, step: default}
  cvr-async: {label: CVR-Async, style: sky, step: default}
  d-svrg: {label: D-SVRG, style: blue, step: default}
  d-saga: {label: D-SAGA, style: orange, step: default, period: 1000}
  easgd: {label: EASGD, style: teal, step: default, period: 16}
  ps-svrg: {label: Parameter-server SVRG, style: indigo, step: default}

sweeps:
  cluster: {workers: 8}

table: {columns: [gradients-per-step, stored, messages-per-pass, bytes-per-pass]}

claims:
  centralvr-one-gradient:
    says: CentralVR takes one gradient a step
    paper: "1"
    of: {variant: cvr-sync, metric: gradients-per-step}
    at_least: 0.95
    at_most: 1.05
  svrg-more-gradients:
    says: D-SVRG takes two and a half gradients a step
    paper: "2.5"
    of: {variant: d-svrg, metric: gradients-per-step}
    at_least: 2.45
    at_most: 2.55
  centralvr-stores-n:
    says: CentralVR stores a gradient for each row
    paper: n
    of: {variant: cvr-sync, metric: stored}
    at_least: 1
    at_most: 1

profiles:
  quick:
    data: {toy-logistic: {rows_per_worker: 500, features: 100}}
    variants: {d-saga: {period: 100}}
