title: The machine's model against real threads
notes: >
  Each point is one variant on one number of threads, and lies on the diagonal if the model is right. The model's constants come
  from probes and one-thread runs, and never from these cells. Every run takes the same passes, so the speedups
  are of steps per second.

problem: {loss: logistic, lambda: 1/n, normalize: true}
stop: {gap: 1e-11, passes: 6, deadline: 30s}
reps: 2
no_benchmarks: true
data:
  text: {label: rcv1, source: rcv1-standin}
  uniform: {label: Mania's synthetic rows, source: mania-logistic, rows: 300000}
  url: {source: url-standin, rows: 50000, features: 200000}
  narrow: {label: "rcv1, narrow", source: rcv1-standin, rows: 10000, features: 4667}

variants:
  cas: &svrg {label: cas, style: black, solver: svrg, update: sparse, writes: cas, sampling: uniform, epoch: 2, step: 0.1/L}
  racy: {<<: *svrg, label: racy, style: blue, writes: racy}
  lock: {<<: *svrg, label: lock, style: vermilion, writes: lock}
  rwlock: {<<: *svrg, label: rwlock, style: orange, writes: rwlock}
  replica: {<<: *svrg, label: replica, style: teal, writes: replica}
  lazy: {<<: *svrg, label: "lazy, cas", style: indigo, update: lazy, step: default}
  saga: {label: "SAGA, cas", style: green, update: sparse, writes: cas, sampling: uniform, step: 0.1/L, stop: {passes: 4}}
  dense-racy: {<<: *svrg, label: "dense, racy", style: sky, update: dense, writes: racy}
  dense-lock: {<<: *svrg, label: "dense, lock", style: wine, update: dense, writes: lock}

sweeps:
  sparse: {threads: &all [1, 2, 4, 8, 16, 32, 64, 128], data: [text, uniform, url], variants: [cas, racy, lock, rwlock, replica, lazy, saga]}
  dense: {threads: *all, data: narrow, variants: [dense-racy, dense-lock]}
  padded: {threads: *all, data: [text, uniform], variants: [racy, lock, rwlock], step_costs: 20, stop: {passes: 3}}
  sparse-model: {like: sparse}
  dense-model: {like: dense}
  padded-model: {like: padded}

columns: 3
panels:
  - {sweep: sparse-model, x: measured_speedup, y: speedup}
  - {sweep: dense-model, x: measured_speedup, y: speedup}
  - {sweep: padded-model, x: measured_speedup, y: speedup}

profiles:
  quick:
    between_reps: 1
    stop: {deadline: 5s}
    data: {text: {rows: 3500}, uniform: {rows: 14000}, url: {rows: 1500, features: 20000}, narrow: {rows: 3000}}
