title: The papers' methods beside later ones
notes: >
  Performance profiles over several kinds of data at two values of λ: the share of the problems that a method solves
  within a factor τ of the fastest in its panel. ASAGA (Leblond and others, 2017) is SAGA with the sparse update and
  compare-and-swap. The accelerated methods, Newton-CG, split writes and auto are ours, and no paper's.
  A method without a step is the same under tuned and default steps. The quick profile's data is narrow, so every step
  writes where another thread does. That is the worst case for the papers' asynchronous methods, which are meant for wide, sparse data.

problem: {loss: logistic, normalize: true}
stop: {gap: 1e-10, passes: 1000, deadline: 5m}
columns: 2
data:
  rcv1: &rcv1 {source: rcv1, lambda: 1/n}
  rcv1-weak: {<<: *rcv1, lambda: 0.01/n}
  real-sim: &real-sim {source: real-sim, lambda: 1/n}
  real-sim-weak: {<<: *real-sim, lambda: 0.01/n}
  ijcnn1: &ijcnn1 {source: ijcnn1, lambda: 1/n}
  ijcnn1-weak: {<<: *ijcnn1, lambda: 0.01/n}
  epsilon: &epsilon {source: epsilon, lambda: 1/n, rows: 40000}
  epsilon-weak: {<<: *epsilon, lambda: 0.01/n}

variants: # On one thread, split writes are plain ones.
  svrg: {label: SVRG, style: blue}
  saga: {label: SAGA, style: orange}
  centralvr: {label: CentralVR, style: wine}
  hsag: {label: HSAG, style: purple}
  reddi: {label: Reddi's SVRG, style: indigo, solver: svrg, update: lazy, writes: cas, epoch: 2, sampling: uniform}
  zhao: {label: Zhao's AsySVRG, style: sky, solver: svrg, update: dense, writes: racy, epoch: 2, sampling: uniform}
  kromagnon: {label: KroMagnon, style: black, solver: svrg, update: sparse, writes: cas, epoch: 2, sampling: uniform}
  asaga: {label: ASAGA, style: green, solver: saga, update: sparse, writes: cas, sampling: uniform}
  acc-svrg: {label: Accelerated SVRG, style: olive, writes: split}
  acc-sdca: {label: Accelerated SDCA, style: teal, writes: split}
  newton: {label: Newton-CG, style: grey}
  auto: {label: auto, style: vermilion}

sweeps:
  serial-tuned: &serial
    step: tuned
    threads: 1
    variants: [svrg, saga, centralvr, hsag, acc-svrg, acc-sdca, newton, auto]
  serial-default: {<<: *serial, step: default}
  parallel-tuned: &parallel
    step: tuned
    threads: [2, 8]
    variants: [reddi, zhao, kromagnon, asaga, acc-svrg, acc-sdca, newton, auto]
  parallel-default: {<<: *parallel, step: default}

panels: # Each has auto as a yardstick.
  - {x: tau, y: seconds, sweep: serial-tuned, variants: &serial-papers [svrg, saga, centralvr, hsag, auto], title: tuned steps}
  - {x: tau, y: seconds, sweep: serial-tuned, variants: &later [acc-svrg, acc-sdca, newton, auto], title: tuned steps}
  - {x: tau, y: seconds, sweep: parallel-tuned, threads: max, variants: &parallel-papers [reddi, zhao, kromagnon, asaga, auto], title: tuned steps}
  - {x: tau, y: seconds, sweep: parallel-tuned, threads: max, variants: *later, title: tuned steps}
  - {x: tau, y: seconds, sweep: serial-default, variants: *serial-papers, title: default steps, extra: true}
  - {x: tau, y: seconds, sweep: serial-default, variants: *later, title: default steps, extra: true}
  - {x: tau, y: seconds, sweep: parallel-default, threads: max, variants: *parallel-papers, title: default steps, extra: true}
  - {x: tau, y: seconds, sweep: parallel-default, threads: max, variants: *later, title: default steps, extra: true}

profiles:
  quick:
    reps: 1
    no_benchmarks: true
    stop: {gap: 1e-6, passes: 300, deadline: 1s}
    data:
      rcv1: &small-rcv1 {rows: 1000, features: 2400, max_features: 2400}
      rcv1-weak: *small-rcv1
      ijcnn1: &small-ijcnn1 {rows: 2000}
      ijcnn1-weak: *small-ijcnn1
      epsilon: &small-epsilon {rows: 600, features: 60, max_features: 60}
      epsilon-weak: *small-epsilon
    sweeps:
      serial-tuned: &fewer {data: [rcv1, rcv1-weak, ijcnn1, ijcnn1-weak, epsilon, epsilon-weak]}
      serial-default: *fewer
      parallel-tuned: *fewer
      parallel-default: *fewer
