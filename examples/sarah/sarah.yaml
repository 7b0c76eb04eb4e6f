title: SARAH+ against SVRG
problem: {loss: logistic, lambda: 1/n, normalize: true}
stop: {gap: 1e-10, passes: 200}
data:
  ijcnn1: {rows: 3000}
variants:
  svrg: {label: SVRG, sampling: uniform}
  sarah: {label: SARAH+, tune: [{gamma: 0.25}, {gamma: 0.03}, {gamma: 0.004}]}
panels:
  - {x: gradients}
claims:
  as-good:
    says: SARAH+ needs at most twice SVRG's gradients
    of: {variant: sarah, metric: gradients}
    over: {variant: svrg}
    at_most: 2
