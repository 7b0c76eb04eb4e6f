title: Distributed methods on growing data
origin: De and Goldstein 2016, Figure 2
notes: >
  The model's cost of work follows from the paper's times: about 17 passes over 5000 × 1000 values in 15 s, and about 22 over
  6667 × 18 in 5 s. Those are upper bounds and the network is our assumption, so the extra panels show where another cost of work
  turns the verdicts. τ and EASGD's form are chosen at the least number of workers. The quick profile has a hundredth of the rows
  and of the features. It scales the model, D-SAGA's τ and the messages of the two methods that send one every few steps,
  so that every method's pass takes as long as at full size.
assumes: >
  The cluster's seconds are modelled. We worked its cost of work back from two times that the paper quotes,
  and its network is our assumption. Only the ratio of the two can turn a verdict.

stop: {gradient: 1e-5, passes: 100, modelled_seconds: 30, deadline: 10m}
cluster: {per_row: 30e-6, per_nonzero: 0.13e-6, latency: 20e-6, per_message: 1e-6, bandwidth: 1.25e9, svrg_gradients: 2}
draws: 6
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
  d-svrg-cached: {label: "D-SVRG, charged one gradient", style: grey, solver: d-svrg, sampling: uniform, svrg_gradients: 1}
  d-saga-often: {label: "D-SAGA, τ a fifth of a shard", style: olive, solver: d-saga, sampling: uniform, period: 1000}
  d-saga-seldom: {label: "D-SAGA, τ two shards", style: purple, solver: d-saga, sampling: uniform, period: 10000}

sweeps:
  cluster: {workers: [96, 192, 480, 960], variants: [cvr-sync, cvr-async, d-svrg, d-svrg-cached, d-saga, easgd, ps-svrg]}
  periods: {workers: 192, variants: [d-saga-often, d-saga-seldom], stop: {modelled_seconds: 80}}
  cheaper: {workers: [96, 480, 960], variants: cvr-async, compute_factors: [0.01, 0.03, 0.1, 1]}
  sync-cheaper: {workers: [96, 480, 960], variants: cvr-sync, compute_factors: 0.001}
  periods-cheaper: {workers: 192, variants: [d-saga-often, d-saga-seldom], compute_factors: [0.01, 0.1], stop: {modelled_seconds: 80}}
  dearer: {workers: 192, variants: [cvr-sync, cvr-async, d-svrg, d-saga, ps-svrg], compute_factors: [1, 3, 10]}

panels:
  - {x: seconds, workers: 192, variants: &papers [cvr-sync, cvr-async, d-svrg, d-saga, easgd, ps-svrg]}
  - {x: workers, y: seconds, log_x: true, variants: *papers}
  - {x: seconds, workers: 192, variants: &charged [cvr-sync, d-svrg, d-svrg-cached], extra: true}
  - {x: workers, y: seconds, log_x: true, variants: *charged, extra: true}
  - {sweep: cheaper, x: compute_factor, y: seconds, workers: max, over: {workers: min}, line: 1.5, log_y: true, extra: true}
  - {sweep: dearer, x: compute_factor, y: seconds, variants: [cvr-sync, cvr-async, d-svrg, d-saga], over: {variant: ps-svrg}, line: 1, extra: true}

claims:
  sync-stays-flat: &flat
    says: CVR-Sync's time stays flat as data and workers grow
    short: CentralVR's time stays flat as the cluster grows
    source: De and Goldstein, Section 6.2, Figure 2
    paper: nearly perfect linear scaling; we allow half as much time again
    of: {variant: cvr-sync, metric: seconds, workers: max}
    over: {workers: min}
    at_most: 1.5
    our_bound: true
    along: sync-cheaper
    needs: {workers: 192}
  async-stays-flat: {<<: *flat, says: CVR-Async's time stays flat as data and workers grow, of: {variant: cvr-async}, along: cheaper}
  sync-beats-established: &beats
    says: CVR-Sync is faster than EASGD and parameter-server SVRG
    short: the paper's methods beat or match EASGD and parameter-server SVRG
    source: De and Goldstein, Section 6.2, Figure 2
    paper: superior rates of convergence in almost all cases, on 192 workers
    of: {variant: cvr-sync, metric: seconds, workers: 192}
    over: [{variant: easgd}, {variant: ps-svrg}]
    along: dearer
    at_most: 1
  async-beats-established: {<<: *beats, says: CVR-Async is faster than EASGD and parameter-server SVRG, of: {variant: cvr-async}}
  d-svrg-beats-established: {<<: *beats, says: D-SVRG is faster than EASGD and parameter-server SVRG, of: {variant: d-svrg}}
  d-saga-beats-established: {<<: *beats, says: D-SAGA is faster than EASGD and parameter-server SVRG, of: {variant: d-saga}}
  d-saga-slows:
    says: D-SAGA is slower at τ = 10000 than at 1000
    short: D-SAGA slows at a long period
    source: De and Goldstein, Section 6.2
    paper: slows down significantly; we ask for a fifth
    of: {sweep: periods, variant: d-saga-seldom, metric: seconds}
    over: {variant: d-saga-often}
    along: periods-cheaper
    at_least: 1.2
    our_bound: true
  sync-beats-d-svrg: &ours
    says: CVR-Sync is faster than D-SVRG, if an SVRG step costs two gradients
    of: {variant: cvr-sync, metric: seconds, workers: max}
    over: {variant: d-svrg}
    at_most: 1
    needs: {profile: paper} # On small shards, CVR-Sync's lead differs from that at the published size.
  sync-beats-cached-d-svrg:
    <<: *ours
    says: CVR-Sync is faster than D-SVRG, if an SVRG step costs one gradient
    over: {variant: d-svrg-cached}

profiles:
  quick:
    stop: {deadline: 20s}
    cluster: {per_row: 3e-3, per_nonzero: 1.3e-3, bandwidth: 1.25e7}
    data:
      toy-logistic: {rows_per_worker: 50, features: 10}
      toy-ridge: {rows_per_worker: 50, features: 10}
    variants:
      d-saga: {tune_from: 2, tune: [{period: 1}, {period: 10}, {period: 100}]}
      easgd: {message_factor: 100, tune_from: 0.25}
      ps-svrg: {message_factor: 100}
      d-saga-often: {period: 10}
      d-saga-seldom: {period: 100}
    sweeps:
      cluster: {workers: [96, 192, 960]}
      cheaper: {workers: [96, 960]}
      dearer: {compute_factors: [1, 10]}
      sync-cheaper: {omit: true}
      periods-cheaper: {omit: true}
  paper:
    figure_reps: 2
    draws: 1
    claims: {sync-beats-d-svrg: &fewer {of: {workers: 192}}, sync-beats-cached-d-svrg: *fewer} # Where the paper compares them.
