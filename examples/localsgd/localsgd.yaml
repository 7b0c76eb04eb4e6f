title: Local SGD against CentralVR-Sync
stop: {gradient: 1e-5, passes: 30}
data:
  toy-logistic: {lambda: 2e-4, rows_per_worker: 200, features: 10}
variants:
  local-sgd: {label: Local SGD, tune: [{period: 20}, {period: 200}]}
  cvr-sync: {label: CVR-Sync}
sweeps:
  cluster: {workers: [4, 16]}
panels:
  - {x: seconds}
claims:
  noise-remains:
    says: CVR-Sync ends lower than local SGD
    of: {variant: cvr-sync, metric: final-error}
    over: {variant: local-sgd}
    at_most: 1
