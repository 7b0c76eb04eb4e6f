title: CentralVR on a cluster that grows uneven
notes: >
  In de-fig2 all workers are equally fast, so its time can hardly grow with them. Here 96 equal workers stand against 960 whose speeds lie
  evenly on a log scale, from the same speed down. Both profiles have the small problem and the scaled model of de-fig2's quick one.
assumes: >
  The cluster's seconds are modelled. We worked its cost of work back from two times that the paper quotes,
  and its network is our assumption.

stop: {gradient: 1e-5, passes: 200, deadline: 1m}
cluster: {per_row: 3e-3, per_nonzero: 1.3e-3, latency: 20e-6, per_message: 1e-6, bandwidth: 1.25e7}
draws: 6
figure_reps: 2
data:
  toy-logistic: {label: Toy logistic, loss: logistic, lambda: 2e-4, rows_per_worker: 50, features: 10}
  toy-ridge: {label: Toy ridge, loss: squared, lambda: 1e-4, rows_per_worker: 50, features: 10}

variants:
  cvr-sync: {label: CVR-Sync, style: wine, sampling: permutation}
  cvr-async: {label: CVR-Async, style: sky, sampling: permutation}

sweeps:
  even: {workers: [96, 960]}
  uneven: {workers: 960, spreads: [1, 1.25, 1.5, 2, 3, 4]}

panels:
  - {sweep: uneven, x: spread, y: seconds, over: &small {sweep: even, workers: 96}, line: 1.5}

claims:
  sync-stays-flat: &flat
    says: CVR-Sync's time stays flat as a small problem and its workers grow
    short: CentralVR's time stays flat as the cluster grows
    source: De and Goldstein, Section 6.2, Figure 2
    paper: nearly perfect linear scaling; we allow half as much time again
    of: {variant: cvr-sync, metric: seconds, workers: 960}
    over: *small
    along: uneven
    at_most: 1.5
    our_bound: true
  async-stays-flat: {<<: *flat, says: CVR-Async's time stays flat as a small problem and its workers grow, of: {variant: cvr-async}}
