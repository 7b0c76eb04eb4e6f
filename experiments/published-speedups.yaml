title: The machine's model against published speedups
notes: >
  We had neither machine. Their constants are our estimates for Xeons of about 2014, written down before any run and never fitted. One
  socket has a latency of 60 ns and ten moves under way, at PASSCoDe's own 5 ns a nonzero. Four sockets have 250 ns, and Scala is
  taken as 20 times slower than C. Our dual solver refuses plain writes, which lose its invariant, so SGD stands in for that curve: it makes the
  same accesses. PASSCoDe timed a fixed number of sweeps. Leblond et al.'s figures are read from their plots.

problem: {loss: logistic, lambda: 1/n, normalize: true}
stop: {gap: 1e-5, passes: 60, deadline: 10m, checks: 2}
reps: 1
data:
  rcv1-full: {label: Full rcv1}
  url:

variants:
  atomic: {label: "Dual ascent, atomic", style: purple, solver: sdca, writes: cas, step: default}
  wild: {label: "SGD, plain writes", style: sky, solver: sgd, update: sparse, writes: racy, step: default}
  asaga: {label: ASAGA, style: green, solver: saga, update: sparse, writes: cas, sampling: uniform}
  kromagnon: {label: KroMagnon, style: black, solver: svrg, update: sparse, writes: cas, sampling: uniform, epoch: 2}

machine_models:
  one-socket:
    {per_row: 40e-9, per_nonzero: 5e-9, per_coordinate: 0.5e-9, per_atomic: 6e-9, gradient_nonzero: 5e-9, per_feature: 2e-9,
     latency: 60e-9, read_line: 6e-9, write_line: 6e-9, atomic_line: 30e-9, sweep_line: 6e-9, contested_line: 6e-9, contested_atomic: 30e-9}
  four-sockets:
    {per_row: 800e-9, per_nonzero: 100e-9, per_coordinate: 10e-9, per_atomic: 8e-9, gradient_nonzero: 100e-9, per_feature: 2e-9,
     latency: 250e-9, read_line: 25e-9, write_line: 25e-9, atomic_line: 125e-9, sweep_line: 25e-9, contested_line: 25e-9, contested_atomic: 125e-9}

sweeps:
  passcode: {machine_model: one-socket, threads: [1, 2, 4, 10], data: rcv1-full, variants: [atomic, wild], stop: {gap: 1e-11, passes: 3}}
  leblond: {machine_model: four-sockets, threads: [1, 5, 10, 20], variants: [asaga, kromagnon]}

published:
  - &hsieh {source: "Hsieh, Yu and Dhillon 2015, Table 1", sweep: passcode, data: rcv1-full, variant: atomic, threads: [2, 4, 10], speedups: [1.75, 3.20, 6.91]}
  - {<<: *hsieh, variant: wild, speedups: [1.90, 3.50, 7.43]}
  - &leblond {source: "Leblond, Pedregosa and Lacoste-Julien 2018", sweep: leblond, data: rcv1-full, variant: asaga, threads: [5, 10, 20], speedups: [2.9, 5.2, 8.0]}
  - {<<: *leblond, variant: kromagnon, speedups: [3.8, 6.5, 8.8]}
  - {<<: *leblond, data: url, speedups: [3.4, 4.4, 6.4]}
  - {<<: *leblond, data: url, variant: kromagnon, speedups: [3.0, 3.7, 6.0]}

panels:
  - {sweep: passcode, x: threads, y: [speedup, published-speedup], title: C++ on one socket}
  - {sweep: leblond, x: threads, y: [speedup, published-speedup], title: Scala on four sockets}

profiles:
  quick:
    stop: {deadline: 20s}
    data: {rcv1-full: {rows: 15000}, url: {rows: 6000, features: 18000, max_features: 18000}}
