title: Three solvers on the squared hinge loss
problem: {loss: squared-hinge, lambda: 10/n, normalize: true}
data:
  rcv1: {rows: 1000}
variants:
  svrg: {label: SVRG}
  saga: {label: SAGA}
  sdca: {label: SDCA}
claims:
  dual-wins:
    says: SDCA needs no more passes than SVRG
    of: {variant: sdca, metric: passes}
    over: {variant: svrg}
    at_most: 1
