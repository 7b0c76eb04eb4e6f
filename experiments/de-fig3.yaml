title: Distributed methods on a fixed data set
origin: De and Goldstein 2016, Figure 3
notes: >
  The model is that of de-fig2. The paper states no preprocessing: standardising the features and centring MillionSong's labels
  is our choice. τ and EASGD's form are chosen at the least number of workers. The quick profile shrinks rows and features,
  and slows the model as SUSY shrinks, by 167 times. Where time stops falling depends on the true sizes, so it cannot test that.
assumes: >
  The cluster's seconds are modelled. We worked its cost of work back from two times that the paper quotes,
  and its network is our assumption. Only the ratio of the two can turn a verdict.

problem: {standardize: true}
stop: {gradient: 1e-5, passes: 100, modelled_seconds: 40, deadline: 10m}
cluster: {per_row: 30e-6, per_nonzero: 0.13e-6, latency: 20e-6, per_message: 1e-6, bandwidth: 1.25e9, svrg_gradients: 2}
draws: 6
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
  d-svrg-cached: {label: "D-SVRG, charged one gradient", style: grey, solver: d-svrg, sampling: uniform, svrg_gradients: 1}

sweeps:
  cluster: {workers: [60, 120, 240, 500, 750]}
  dearer: {workers: 500, variants: [cvr-sync, cvr-async, d-svrg, d-saga, ps-svrg], compute_factors: [3, 10]}
  cheaper: {workers: [240, 750], variants: cvr-sync, compute_factors: [0.001, 0.003, 0.01, 0.03, 0.1]}

panels:
  - {x: seconds, log_x: true, data: susy, workers: 500, variants: &papers [cvr-sync, cvr-async, d-svrg, d-saga, easgd, ps-svrg]}
  - {x: seconds, log_x: true, data: millionsong, workers: 240, variants: *papers}
  - {x: workers, y: seconds, log_x: true, log_y: true, variants: *papers}
  - {x: seconds, data: susy, workers: 500, variants: &charged [cvr-sync, d-svrg, d-svrg-cached], extra: true}
  - {x: seconds, data: millionsong, workers: 240, variants: *charged, extra: true}
  - {x: workers, y: seconds, log_x: true, log_y: true, variants: *charged, extra: true}
  - {sweep: cheaper, x: compute_factor, y: seconds, workers: 750, over: {workers: 240}, line: 0.8, extra: true}

claims:
  susy-keeps-falling:
    says: On SUSY, CVR-Sync's time keeps falling as workers are added
    short: time keeps falling on SUSY
    source: De and Goldstein, Section 6.2, Figure 3
    paper: a consistent decrease; we ask for a fifth from 240 workers to 750
    of: {data: susy, variant: cvr-sync, metric: seconds, workers: 750}
    over: {workers: 240}
    along: cheaper
    at_most: 0.8
    our_bound: true
    needs: {profile: paper}
  millionsong-levels-out:
    says: On MillionSong, CVR-Sync's time levels out
    short: time levels out on MillionSong
    source: De and Goldstein, Section 6.2, Figure 3
    paper: levels out; we ask for less than a fifth from 240 workers to 750
    of: {data: millionsong, variant: cvr-sync, metric: seconds, workers: 750}
    over: {workers: 240}
    along: cheaper
    at_least: 0.8
    our_bound: true
    needs: {profile: paper}
  sync-beats-established: &beats
    says: CVR-Sync beats or matches EASGD and parameter-server SVRG
    short: the paper's methods beat or match EASGD and parameter-server SVRG
    source: De and Goldstein, Section 6.2, Figure 3
    paper: outperform or remain competitive, on 500 workers (SUSY) and 240; we allow half as much time again
    of: {variant: cvr-sync, metric: seconds, workers: 500}
    over: [{variant: easgd}, {variant: ps-svrg}]
    across: {workers: 240}
    along: dearer
    at_most: 1.5
    our_bound: true
  async-beats-established: {<<: *beats, says: CVR-Async beats or matches EASGD and parameter-server SVRG, of: {variant: cvr-async}}
  d-svrg-beats-established: {<<: *beats, says: D-SVRG beats or matches EASGD and parameter-server SVRG, of: {variant: d-svrg}}
  d-saga-beats-established: {<<: *beats, says: D-SAGA beats or matches EASGD and parameter-server SVRG, of: {variant: d-saga}}
  sync-beats-d-saga:
    says: CVR-Sync is faster than D-SAGA
    of: {variant: cvr-sync, metric: seconds, workers: 500}
    over: {variant: d-saga}
    across: {workers: 240}
    at_most: 1
  sync-beats-d-svrg: &ours
    says: CVR-Sync is faster than D-SVRG, if an SVRG step costs two gradients
    of: {variant: cvr-sync, metric: seconds, workers: max}
    over: {variant: d-svrg}
    at_most: 1
    needs: {profile: paper} # On few features, CVR-Sync's lead differs from that at the published size.
  sync-beats-cached-d-svrg:
    <<: *ours
    says: CVR-Sync is faster than D-SVRG, if an SVRG step costs one gradient
    over: {variant: d-svrg-cached}

profiles:
  quick:
    stop: {deadline: 20s, passes: 60}
    cluster: {per_row: 5e-3, per_nonzero: 100e-6, bandwidth: 2.8e8}
    data: {susy: {rows: 30000, features: 4, max_features: 4}, millionsong: {rows: 15000, features: 4, max_features: 4}}
    variants:
      cvr-sync: &longer {tune_from: 1}
      cvr-async: *longer
      d-svrg: &longest {tune_from: 2}
      d-svrg-cached: *longest
      d-saga: {tune_from: 4, tune: [{period: 1}, {period: 10}, {period: 100}]}
      easgd: {message_factor: 167, tune_from: 0.5}
      ps-svrg: {message_factor: 167}
    sweeps: {cluster: {workers: [60, 240, 500, 750]}, cheaper: {omit: true}, dearer: {omit: true}}
  paper:
    figure_reps: 2
    draws: 1
