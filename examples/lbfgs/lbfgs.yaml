title: L-BFGS against gradient descent and SVRG
problem: {loss: logistic, lambda: 1/n, normalize: true}
data:
  rcv1: {rows: 1000}
variants:
  lbfgs: {label: L-BFGS}
  gd: {label: Gradient descent, step: default}
  svrg: {label: SVRG}
sweeps:
  measured: {threads: 1}
  threaded: {threads: [1, 2], variants: lbfgs}
panels:
  - {x: passes}
  - {x: seconds, sweep: threaded}
claims:
  beats-descent:
    says: L-BFGS needs fewer passes than gradient descent
    of: {variant: lbfgs, metric: passes}
    over: {variant: gd}
    at_most: 1
