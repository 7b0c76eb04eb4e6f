title: Lock-free SVRG against lock-free SGD
origin: Reddi et al. 2015, Figure 4
notes: The decaying step is η·√(σ/(t+σ)), with both η and σ tuned.

problem: {loss: logistic, lambda: 2/n, normalize: true}
stop: {gap: 1e-10, passes: 54, deadline: 5m, checks: 1}
data:
  rcv1:
  real-sim:
  news20:
  url:

variants:
  svrg: {label: Lock-free SVRG, style: blue, update: lazy, writes: cas, sampling: uniform, epoch: 2}
  constant: &sgd {label: "SGD, constant step", style: green, solver: sgd, update: sparse, writes: cas, sampling: uniform}
  decaying:
    <<: *sgd
    label: SGD, decaying step
    style: purple
    decay: sqrt
    tune: [{decay_scale: 0.001}, {decay_scale: 0.01}, {decay_scale: 0.1}, {decay_scale: 1}]

sweeps:
  measured: {threads: 10}

panels:
  - {x: seconds, threads: max}

claims:
  svrg-beats-sgd:
    says: SVRG is faster than SGD with either step
    paper: outperforms both
    of: {variant: svrg, metric: seconds, to: gap 1e-6}
    over: [{variant: constant}, {variant: decaying}]
    at_most: 1
  decaying-beats-constant:
    says: SGD ends lower with a decaying step than with a constant one
    paper: decaying is better
    of: {variant: decaying, metric: final-error}
    over: {variant: constant}
    at_most: 1

profiles:
  quick:
    stop: {deadline: 5s}
    data: {rcv1: {rows: 1400}, real-sim: {rows: 2000}, news20: {rows: 250, features: 50000}, url: {rows: 900, features: 50000}}
