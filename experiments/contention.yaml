title: When lock-free pays on this machine
notes: >
  Sparse SVRG under every write policy, as features' frequencies go from uniform to skewed. A policy pays where its
  curve falls below one thread with plain writes, which is "racy" at 1. Replicas are ours, not a paper's.

problem: {loss: logistic, lambda: 1/n, normalize: true}
stop: {gap: 1e-8, passes: 100, deadline: 5m}
draws: 3
data:
  uniform: &rows {label: Uniform features, source: zipf, skew: 0, rows: 500000, features: 1000000, nonzeros: 20}
  mild: {<<: *rows, label: Skew 0.6, skew: 0.6}
  strong: {<<: *rows, label: Skew 0.9, skew: 0.9}
  extreme: {<<: *rows, label: Skew 1.2, skew: 1.2}

variants:
  cas: &svrg {label: cas, style: black, solver: svrg, update: sparse, writes: cas}
  racy: {<<: *svrg, label: racy, style: blue, writes: racy}
  lock: {<<: *svrg, label: lock, style: vermilion, writes: lock}
  rwlock: {<<: *svrg, label: rwlock, style: orange, writes: rwlock}
  replica: {<<: *svrg, label: replica, style: teal, writes: replica}

sweeps:
  measured: {threads: [1, 2, 4, 8, 16, 32]}

panels:
  - {x: threads, y: seconds, log_x: true}

claims:
  lock-free-pays:
    says: Lock-free threads are faster than one thread
    of: {variant: racy, metric: seconds, threads: max}
    over: {threads: 1}
    at_most: 1
    needs: {cpus: 2}

profiles:
  quick:
    between_reps: 1
    figure_reps: 4
    stop: {deadline: 5s, gap: 1e-5}
    data:
      uniform: &small {rows: 25000, features: 50000}
      mild: *small
      strong: *small
      extreme: *small
    sweeps: {measured: {data: [uniform, strong]}}
    claims: {lock-free-pays: {of: {threads: 2}}} # These problems are too small to share among more.
