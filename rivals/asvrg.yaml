title: Reddi et al.'s own SVRG beside ours
notes: >
  Both codes take the same step, which is our default here, and epochs of 2n steps and one full gradient. Their first epoch is plain SGD,
  and each of their steps computes two gradients where we store one. Their lock covers writes only. It needs their code
  (docs/outside-solvers.md), and the two files beside this spec (docs/performance.md).

problem: {loss: logistic, lambda: 2/n, normalize: true}
stop: {gap: 1e-8, passes: 150, deadline: 30s}
data:
  newsgroups: {source: newsgroups.bz2, rows: 4000}
  mail-bigrams: {source: mail-bigrams.xz, rows: 750, max_features: 95000} # Cut alike, since part of each of their epochs is serial in the width.

variants:
  lock-free: &ours
    {label: "Ours, lock-free", style: blue, solver: svrg, update: lazy, writes: cas, sampling: uniform, epoch: 2, step: 0.05/L}
  locked: {<<: *ours, label: "Ours, lock on writes", style: vermilion, writes: lock}
  rwlock: {<<: *ours, label: "Ours, reader-writer lock", style: grey, writes: rwlock}
  their-lock-free: &theirs
    label: Theirs, lock-free
    style: sky
    command: ../bin/asvrg-rival
    default_step: 0.05/L
    step: 0.05/L
    parameters: {mode: LOCK_FREE, epoch: 2}
  their-locked: {<<: *theirs, label: "Theirs, lock on writes", style: orange, parameters: {mode: LOCKED}}

sweeps:
  measured: {threads: [1, 2, 4, 8, 16]}

columns: 2
panels:
  - {x: passes, threads: 1, variants: [lock-free, their-lock-free]}
  - {x: seconds, threads: 1}
  - {x: threads, y: speedup}

table: {columns: [passes, seconds, speedup]}

claims:
  same-passes:
    says: Our SVRG needs the same passes as theirs, within a fifth
    of: {variant: lock-free, metric: passes, threads: 1}
    over: {variant: their-lock-free}
    at_least: 0.8
    at_most: 1.25
    our_bound: true
  no-slower:
    says: On one thread, our lock-free SVRG is no slower than theirs
    of: {variant: lock-free, metric: seconds, threads: 1}
    over: {variant: their-lock-free}
    at_most: 1
  lock-free-scales: &scales
    says: Lock-free, our SVRG has at least four fifths of their speedup
    of: {variant: lock-free, metric: speedup, threads: max}
    over: {variant: their-lock-free}
    at_least: 0.8
    our_bound: true
  locked-scales:
    <<: *scales
    says: With a lock on writes, our SVRG has at least four fifths of their speedup
    of: {variant: locked}
    over: {variant: their-locked}
