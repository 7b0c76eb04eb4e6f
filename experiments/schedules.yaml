title: One update, five schedules
notes: >
  GD, SAG, SAGA, SVRG and HSAG as schedules of Algorithm 1 of Reddi et al., on one thread. "Stored" is what a schedule must
  keep. Here a gradient is one number and all schedules cache it, so their measured memory hardly differs.

problem: {loss: logistic, lambda: 2/n, normalize: true}
stop: {gap: 1e-10, passes: 100, deadline: 5m}
draws: 3
data:
  rcv1:
  ijcnn1:

variants:
  gd: {label: GD, style: grey, tune_from: 16}
  sag: {label: SAG, style: olive, sampling: uniform}
  saga: {label: SAGA, style: orange, sampling: uniform}
  hsag-75: &hsag {label: "HSAG, S = 75%", style: teal, solver: hsag, saga_share: 0.75, sampling: uniform, epoch: 2}
  hsag-50: {<<: *hsag, label: HSAG, style: purple, saga_share: 0.5}
  hsag-25: {<<: *hsag, label: "HSAG, S = 25%", style: sky, saga_share: 0.25}
  svrg: {label: SVRG, style: blue, sampling: uniform, epoch: 2}

columns: 2
panels:
  - {x: passes, max_x: 50}
  - {x: variant, y: seconds}
table: {columns: [seconds, passes, stored, memory]}

profiles:
  quick:
    stop: {deadline: 5s}
    data: {rcv1: {rows: 8000, features: 18668, max_features: 18668}, ijcnn1: {rows: 15000}}
