title: SVRG against SGD
problem: {loss: logistic, lambda: 1/n, normalize: true}
stop: {passes: 40}
data:
  rcv1-standin: {label: rcv1, rows: 500}
variants:
  svrg:
  sgd:
sweeps:
  simulated: {threads: [1, 8]}
claims:
  lower:
    says: SVRG ends lower than SGD
    of: {variant: svrg, metric: final-error}
    over: {variant: sgd}
    at_most: 1
