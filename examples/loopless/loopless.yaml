title: Loopless SVRG against SVRG
problem: {loss: logistic, lambda: 1/n, normalize: true}
data:
  rcv1: {rows: 1000}
variants:
  svrg: {label: SVRG, sampling: uniform}
  loopless: {label: Loopless SVRG, sampling: uniform}
sweeps:
  measured: {threads: [1, 2]}
  simulated: {threads: [1, 16]}
panels:
  - {sweep: measured, x: seconds}
  - {sweep: simulated, x: passes}
claims:
  as-good:
    says: Loopless SVRG needs at most three times SVRG's passes
    of: {sweep: simulated, variant: loopless, metric: passes}
    over: {variant: svrg}
    at_most: 3
