title: PASSCoDe on a support vector machine
origin: Hsieh, Yu and Dhillon 2015
notes: >-
  LIBLINEAR is optional: `make rivals` builds its adapter, and without that the rest runs alone.
  Wild loses writes, so it may end short of the optimum, and is shown as it ends.
problem: {loss: hinge, lambda: 1/n, normalize: true}
stop: {gap: 1e-4, passes: 100}
data:
  rcv1: {holdout: 0.2}
  news20: {holdout: 0.2}
variants:
  atomic: {label: PASSCoDe-Atomic, solver: sdca, writes: cas, damping: none}
  wild: {label: PASSCoDe-Wild, solver: sdca, writes: racy, damping: none}
  liblinear: {label: LIBLINEAR, command: ../bin/liblinear-rival, budgets: tolerance, threads: 1}
sweeps:
  measured: {threads: [1, 2, 4, 10]}
panels:
  - {x: seconds, y: gap, threads: max}
  - {x: seconds, y: test-error, threads: max}
  - {x: threads, y: seconds, extra: true}
table: {by: data, threads: max, columns: [seconds, test-error]}
claims:
  wild-predicts-as-well:
    says: Wild's held-out error is within a twentieth of Atomic's
    of: {variant: wild, metric: test-error, threads: max}
    over: {variant: atomic}
    at_most: 1.05
    our_bound: true
  wild-steps-faster:
    says: A step of Wild is faster than one of Atomic
    of: {variant: wild, metric: seconds-per-step, threads: max}
    over: {variant: atomic}
    at_most: 1
profiles:
  quick:
    data:
      rcv1: {rows: 5000}
      news20: {rows: 1000, features: 100000, max_features: 100000}
