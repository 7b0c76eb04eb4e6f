title: Mini-batch SVRG against SVRG
problem: {loss: logistic, lambda: 1/n, normalize: true}
data:
  rcv1: {rows: 1024}
variants:
  svrg: {label: SVRG, sampling: permutation}
  minibatch: {label: Mini-batch SVRG, sampling: permutation, tune: [{batch: 4}, {batch: 16}]}
panels:
  - {x: passes}
claims:
  no-free-lunch:
    says: Mini-batches do not spare a quarter of SVRG's passes
    of: {variant: minibatch, metric: passes}
    over: {variant: svrg}
    at_least: 0.75
