title: How much the step size matters
notes: No step is tuned here. A step that is too long diverges, and is marked at the top of its panel.

problem: {loss: logistic, lambda: 2/n, normalize: true}
stop: {gap: 1e-8, passes: 45, deadline: 5m, checks: 1}
data:
  rcv1:
  ijcnn1:

variants:
  svrg: {label: SVRG, style: blue, writes: cas, sampling: uniform, epoch: 2}
  sgd: {label: "SGD, constant step", style: green, writes: cas, sampling: uniform}

sweeps:
  simulated: {threads: [1, 32], steps: [0.0078125, 0.03125, 0.125, 0.25, 0.5, 1, 2, 8, 32]}

columns: 2
panels:
  - {x: step, y: passes, to: gap 1e-2, log_y: true}
  - {x: step, y: passes, to: gap 1e-8, log_y: true}

profiles:
  quick:
    stop: {deadline: 5s}
    data: {rcv1: {rows: 1500}, ijcnn1: {rows: 3000}}
