title: SAGA in Python beside the built-in one
problem: {loss: logistic, normalize: true}
data:
  zipf: {rows: 200, features: 20}
variants:
  mine: {label: My SAGA, command: [python3, saga.py], default_step: 0.25/L}
  saga: {label: SAGA}
panels:
  - {x: passes}
  - {x: seconds}
claims:
  as-good:
    says: My SAGA takes at most twice the passes of the built-in one
    of: {variant: mine, metric: passes}
    over: {variant: saga}
    at_most: 2
