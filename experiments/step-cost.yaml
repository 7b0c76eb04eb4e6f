title: Speedup against the cost of a step
notes: >
  Each step is padded with private work, as it would be in a slower language: half in its read, and half in its write. The traffic
  between cores stays the same, so a dear step hides it. A padded run explains a speedup, and is no baseline. Every run takes the
  same three passes.

problem: {loss: logistic, lambda: 1/n, normalize: true}
stop: {gap: 1e-11, passes: 3, deadline: 1m}
no_benchmarks: true
data:
  rcv1:
  uniform: {label: Mania's synthetic rows, source: mania-logistic, rows: 300000}

variants:
  cas: &svrg {label: cas, style: black, solver: svrg, update: sparse, writes: cas, sampling: uniform, epoch: 2, step: 0.1/L}
  racy: {<<: *svrg, label: racy, style: blue, writes: racy}
  lock: {<<: *svrg, label: lock, style: vermilion, writes: lock}
  rwlock: {<<: *svrg, label: rwlock, style: orange, writes: rwlock}
  replica: {<<: *svrg, label: replica, style: teal, writes: replica}

sweeps:
  measured: {threads: [1, 16], step_costs: [0, 20, 80]}

panels:
  - {x: step_cost, y: speedup, threads: max, to: progress 0.999}

profiles:
  quick:
    reps: 2
    stop: {deadline: 5s}
    data: {rcv1: {rows: 2000}, uniform: {rows: 6000}}
