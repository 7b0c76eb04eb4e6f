title: Distributed methods as data and workers grow together
origin: De and Goldstein 2016, Figure 2
notes: >
  τ and EASGD's form are chosen at the least number of workers. The quick profile has a hundredth of the rows
  and of the features. It scales the model and D-SAGA's τ to match, so that an epoch and a message take as long as at
  full size; that flatters the methods which send a message every few steps.

stop: {gradient: 1e-5, passes: 100, modelled_seconds: 0.6, deadline: 10m}
cluster: {per_row: 20e-9, per_nonzero: 0.5e-9, latency: 20e-6, per_message: 1e-6, bandwidth: 1.25e9}
data:
  toy-logistic: {label: Toy logistic, loss: logistic, lambda: 2e-4, rows_per_worker: 5000, features: 1000}
  toy-ridge: {label: Toy ridge, loss: squared, lambda: 1e-4, rows_per_worker: 5000, features: 1000}

variants:
  cvr-sync: {label: CVR-Sync, style: wine, sampling: permutation}
  cvr-async: {label: CVR-Async, style: sky, sampling: permutation}
  d-svrg: {label: D-SVRG, style: blue, sampling: uniform}
  d-saga: {label: D-SAGA, style: orange, sampling: uniform, tune: [{period: 10}, {period: 100}, {period: 1000}, {period: 10000}]}
  easgd:
    label: EASGD
    style: teal
    sampling: uniform
    tune:
      - {period: 4}
      - {period: 16}
      - {period: 64}
      - {period: 4, decay: sqrt}
      - {period: 16, decay: sqrt}
      - {period: 64, decay: sqrt}
      - {period: 4, momentum: 0.9}
      - {period: 16, momentum: 0.9}
      - {period: 64, momentum: 0.9}
      - {period: 4, momentum: 0.9, decay: sqrt}
      - {period: 16, momentum: 0.9, decay: sqrt}
      - {period: 64, momentum: 0.9, decay: sqrt}
  ps-svrg: {label: Parameter-server SVRG, style: indigo, sampling: uniform, epoch: 2}

sweeps:
  cluster: {workers: [96, 192, 480, 960]}

columns: 2
panels:
  - {x: seconds, workers: 192}
  - {x: workers, y: seconds, log_x: true, log_y: true}

claims:
  sync-stays-flat:
    says: CVR-Sync's time stays flat as data and workers grow
    paper: constant; we allow half as much again
    of: {variant: cvr-sync, metric: seconds, workers: max}
    over: {workers: min}
    at_most: 1.5
    needs: {workers: 960}
  async-stays-flat:
    says: CVR-Async's time stays flat as data and workers grow
    paper: constant; we allow half as much again
    of: {variant: cvr-async, metric: seconds, workers: max}
    over: {workers: min}
    at_most: 1.5
    needs: {workers: 960}
  sync-is-fastest:
    says: CVR-Sync is faster than the methods that are not CentralVR
    paper: the lowest time
    of: {variant: cvr-sync, metric: seconds, workers: max}
    over: &others [{variant: d-svrg}, {variant: d-saga}, {variant: easgd}, {variant: ps-svrg}]
    at_most: 1
  async-is-fastest:
    says: CVR-Async is faster than the methods that are not CentralVR
    paper: the lowest time
    of: {variant: cvr-async, metric: seconds, workers: max}
    over: *others
    at_most: 1

profiles:
  quick:
    stop: {deadline: 10s}
    cluster: {per_row: 2e-6, per_nonzero: 5e-6, bandwidth: 1.25e7}
    data:
      toy-logistic: {rows_per_worker: 50, features: 10}
      toy-ridge: {rows_per_worker: 50, features: 10}
    variants: {d-saga: {tune: [{period: 1}, {period: 10}, {period: 100}]}}
