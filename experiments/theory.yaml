title: Measured rates beside the theorems' bounds
notes: >
  The settings meet each theorem's conditions, which takes a large λ, short steps and, for Reddi et al., a randomly
  chosen snapshot. Their Theorems 1 and 3 and De and Goldstein's bound a sum of the gap and other terms; we show the
  gap's mean factor per epoch. The free constants are chosen to make each bound as tight as it can be.

problem: {loss: logistic, lambda: 0.01, normalize: true}
stop: {gap: 1e-12, passes: 120}
data:
  sparse: {label: Sparse rows, source: zipf, skew: 0, rows: 2000, features: 100, nonzeros: 5}

variants:
  svrg: &svrg {label: "SVRG, Theorem 2", style: blue, solver: svrg, update: dense, writes: cas, sampling: uniform, snapshot: random, epoch: 2, step: 0.05/L, theorem: reddi-2}
  hsag: &hsag {<<: *svrg, label: "HSAG, Theorem 1", style: purple, solver: hsag, epoch: 8, snapshot_decay: 4, step: 0.0625/L, theorem: reddi-1}
  async-hsag: {<<: *hsag, label: "HSAG, Theorem 3", style: sky, step: 0.015/L, theorem: reddi-3}
  centralvr: {label: "CentralVR, Theorem 1", style: wine, update: dense, sampling: uniform, step: 0.015/L, theorem: de-1}

sweeps:
  serial: {mode: simulated, threads: 1}
  delayed: {mode: simulated, threads: 4, variants: [svrg, async-hsag]}

panels:
  - {sweep: serial, x: variant, y: [rate, bound], log_y: true}
  - {sweep: delayed, x: variant, y: [rate, bound], log_y: true}

claims:
  reddi-1:
    says: Serial HSAG meets the bound of Reddi et al.'s Theorem 1
    paper: a factor of at most θ in an epoch
    of: {sweep: serial, variant: hsag, metric: rate}
    over: {metric: bound}
    at_most: 1
  reddi-2:
    says: Asynchronous SVRG meets the bound of their Theorem 2
    paper: a factor of at most θ in an epoch
    of: {sweep: delayed, variant: svrg, metric: rate}
    over: {metric: bound}
    at_most: 1
  reddi-3:
    says: Asynchronous HSAG meets the bound of their Theorem 3
    paper: a factor of at most θ in an epoch
    of: {sweep: delayed, variant: async-hsag, metric: rate}
    over: {metric: bound}
    at_most: 1
  de-1:
    says: CentralVR meets the bound of De and Goldstein's Theorem 1
    paper: a factor of at most α in an epoch
    of: {sweep: serial, variant: centralvr, metric: rate}
    over: {metric: bound}
    at_most: 1
