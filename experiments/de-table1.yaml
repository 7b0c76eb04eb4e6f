title: What the distributed methods compute, store and send
origin: De and Goldstein 2016, Table 1
notes: >
  This is a description and tests no claim: traffic is counted over 30 passes, while gradients and storage are as each
  method declares them. A stored gradient is one number for a row. SVRG's count leaves out its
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

profiles:
  quick:
    data: {toy-logistic: {rows_per_worker: 500, features: 100}}
    variants: {d-saga: {period: 100}}
