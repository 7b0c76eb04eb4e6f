title: Lock-free SVRG against lock-free SGD
origin: Reddi et al. 2015, Figure 4
lead: 1
notes: >
  The decaying step is η·√(σ/(t+σ)), with both η and σ tuned. The quick profile keeps n·λ, and cuts rows and features
  alike, but url's rows more. The spec step-sensitivity tests what the paper says of steps and threads.

problem: {loss: logistic, lambda: 2/n, normalize: true}
stop: {gap: 1e-10, passes: 54, deadline: 5m, checks: 1}
draws: 6
data:
  rcv1:
  real-sim:
  news20:
  url:
  newsgroups:
  w8a:

variants:
  svrg: {label: Lock-free SVRG, style: blue, update: lazy, writes: cas, sampling: uniform, epoch: 2}
  constant: &sgd {label: "SGD, constant step", style: green, solver: sgd, update: sparse, writes: cas, sampling: uniform, tune_from: 0.008}
  decaying:
    <<: *sgd
    label: SGD, decaying step
    style: purple
    decay: sqrt
    tune_from: 0.5
    tune: [{decay_scale: 0.001}, {decay_scale: 0.03}, {decay_scale: 1}]

sweeps:
  measured: {threads: 10}

panels:
  - {x: seconds, threads: max, data: [rcv1, real-sim, news20, url]}
  - {x: seconds, threads: max, data: [newsgroups, w8a], extra: true}

claims:
  svrg-beats-sgd:
    says: SVRG is faster than SGD with either step
    short: SVRG beats SGD
    source: Reddi et al., Section 4, Figure 4
    paper: outperforms both
    of: {variant: svrg, metric: seconds, to: gap 1e-6}
    over: [{variant: constant}, {variant: decaying}]
    across: [{to: gap 1e-4}, {to: gap 1e-8}]
    at_most: 1
  decaying-beats-constant:
    says: SGD ends lower with a decaying step than with a constant one
    short: a decaying step beats a constant one
    source: Reddi et al., Section 4, Figure 4
    paper: decaying outperforms constant in all cases
    of: {variant: decaying, metric: final-error}
    over: {variant: constant}
    at_most: 1

profiles:
  quick:
    stop: {deadline: 10s, passes: 36}
    data:
      rcv1: {rows: 4000, features: 9334, max_features: 9334}
      real-sim: {rows: 9000, features: 2609, max_features: 2609}
      news20: {rows: 1000, features: 67773, max_features: 67773}
      url: {rows: 1500, features: 25000, max_features: 25000}
      newsgroups: {rows: 4000}
      w8a: {rows: 10000}
  paper:
    figure_reps: 2
    draws: 1
    stop: {deadline: 30m}
    variants: {svrg: {stop: {passes: 300}}} # It is then a cell of reddi-fig3.
