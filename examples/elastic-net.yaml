title: The elastic net, with a fifth of the rows held out
problem: {loss: logistic, lambda: 1/n, l1: 0.2/n, normalize: true}
stop: {gap: 1e-10, passes: 60, checks: 1}
data:
  rcv1: {rows: 10000, holdout: 0.2}
variants:
  svrg: {label: Prox-SVRG}
  saga: {label: ProxASAGA}
  sgd: {label: Proximal SGD, decay: sqrt}
sweeps:
  simulated: {threads: 8}
columns: 3
panels:
  - {x: passes, y: gap}
  - {x: passes, y: test-loss, max_x: 12, y_range: [0.6, auto]}
  - {x: passes, y: test-error, max_x: 12, y_range: [0.25, auto]}
table: {columns: [passes, final-error, test-loss, test-error]}
claims:
  sgd-predicts-as-well:
    says: Proximal SGD's test error is within a twentieth of Prox-SVRG's
    of: {variant: sgd, metric: test-error}
    over: {variant: svrg}
    at_most: 1.05
