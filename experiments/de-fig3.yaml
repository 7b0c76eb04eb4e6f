title: Distributed methods on a fixed data set
origin: De and Goldstein 2016, Figure 3
notes: >
  The paper states no preprocessing: standardising the features and centring MillionSong's labels is our choice.
  τ and EASGD's form are chosen at the least number of workers. The quick profile shrinks rows and features, and
  slows the model to match; where time stops falling depends on the true sizes, so it cannot test that.

problem: {standardize: true}
stop: {gradient: 1e-5, passes: 100, modelled_seconds: 0.1, deadline: 10m}
cluster: {per_row: 20e-9, per_nonzero: 0.5e-9, latency: 20e-6, per_message: 1e-6, bandwidth: 1.25e9}
data:
  susy: {label: SUSY, loss: logistic, lambda: 2e-4}
  millionsong: {label: MillionSong, loss: squared, lambda: 1e-4}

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
  cluster: {workers: [60, 120, 240, 500, 750]}

columns: 2
panels:
  - {x: seconds, data: susy, workers: 500}
  - {x: seconds, data: millionsong, workers: 240}
  - {x: workers, y: seconds, log_x: true, log_y: true}

claims:
  susy-keeps-falling:
    says: On SUSY, CVR-Sync's time keeps falling as workers are added
    paper: a consistent fall; we ask for a fifth from 240 workers to 750
    of: {data: susy, variant: cvr-sync, metric: seconds, workers: 750}
    over: {workers: 240}
    at_most: 0.8
    needs: {profile: paper}
  millionsong-levels-out:
    says: On MillionSong, CVR-Sync's time levels out
    paper: levels out; we ask for less than a fifth from 240 workers to 750
    of: {data: millionsong, variant: cvr-sync, metric: seconds, workers: 750}
    over: {workers: 240}
    at_least: 0.8
    needs: {profile: paper}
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
    cluster: {per_row: 0.6e-6, per_nonzero: 0.2e-6, bandwidth: 2e8}
    data: {susy: {rows: 30000, features: 8}, millionsong: {rows: 15000, features: 4}}
    variants: {d-saga: {tune: [{period: 1}, {period: 10}, {period: 100}]}}
    sweeps: {cluster: {workers: [60, 240, 500, 750]}}
