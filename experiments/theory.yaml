title: Measured factors beside the theorems' bounds
notes: >
  Each theorem bounds the factor by which an epoch shrinks some error, in expectation. For Reddi et al.'s Theorem 2 and Zhao and Li's
  that is the gap, and the suite's own SVRG runs. The other three bound a Lyapunov function, and run as their proofs have them: with a whole
  stored point for each row and, for De and Goldstein, a table that is frozen within an epoch. The bounds say something only
  on a well-conditioned problem with short steps. The free constants are chosen to make each as tight as it can be.

problem: {loss: logistic, normalize: true}
stop: {gap: 1e-10, passes: 300}
draws: 6
data:
  mild: {label: "Toy logistic, λ = 0.1", source: toy-logistic, rows: 200, features: 10, lambda: 0.1}
  strong: {label: "Toy logistic, λ = 1", source: toy-logistic, rows: 50, features: 10, lambda: 1}

variants:
  svrg: &svrg {label: "Reddi 2: SVRG", style: blue, solver: svrg, update: dense, writes: cas, sampling: uniform, snapshot: random, epoch: 4, step: 0.03/L, theorem: reddi-2}
  hsag: &hsag {<<: *svrg, label: "Reddi 1: HSAG", style: purple, solver: hsag, epoch: 8, snapshot_decay: 4, step: 0.0625/L, theorem: reddi-1, as_analysed: true}
  async-hsag: {<<: *hsag, label: "Reddi 3: HSAG", style: sky, step: 0.015/L, theorem: reddi-3}
  asysvrg: {label: "Zhao 1: AsySVRG", style: vermilion, solver: svrg, update: dense, writes: racy, sampling: uniform, epoch: 8, step: 0.006/L, theorem: zhao-1}
  centralvr: {label: "De 1: CentralVR", style: wine, update: dense, sampling: uniform, step: 0.19/L, theorem: de-1, as_analysed: true}

sweeps:
  serial: {mode: simulated, threads: 1, data: mild, variants: [svrg, hsag, asysvrg]}
  delayed: {mode: simulated, threads: 4, round_robin: true, data: mild, variants: [svrg, async-hsag, asysvrg]}
  frozen: {mode: simulated, threads: 1, data: strong, variants: centralvr}

panels:
  - {sweep: serial, x: variant, y: [contraction, bound], log_y: true}
  - {sweep: delayed, x: variant, y: [contraction, bound], log_y: true}
  - {sweep: frozen, x: variant, y: [contraction, bound], log_y: true}

claims:
  reddi-1:
    says: An epoch of serial HSAG shrinks f − f* + G/γ by the factor θ
    short: the theorems' rates are met
    source: Reddi et al., Section 2.1, Theorem 1
    of: {sweep: serial, variant: hsag, metric: contraction}
    over: {metric: bound}
    at_most: 1
  reddi-2:
    says: An epoch of asynchronous SVRG shrinks the gap by the factor θₛ
    short: the theorems' rates are met
    source: Reddi et al., Section 3.1, Theorem 2
    of: {sweep: delayed, variant: svrg, metric: contraction}
    over: {metric: bound}
    at_most: 1
  reddi-3:
    says: An epoch of asynchronous HSAG shrinks f − f* + G/γₐ by the factor θₐ
    short: the theorems' rates are met
    source: Reddi et al., Section 3.1, Theorem 3
    of: {sweep: delayed, variant: async-hsag, metric: contraction}
    over: {metric: bound}
    at_most: 1
  zhao-1:
    says: An epoch of lock-free AsySVRG shrinks the gap by the factor c₁^M + c₂/(1 − c₁)
    short: the theorem's rate is met
    source: Zhao and Li, Convergence Analysis, Theorem 1
    of: {sweep: delayed, variant: asysvrg, metric: contraction}
    over: {metric: bound}
    at_most: 1
  de-1:
    says: An epoch of CentralVR shrinks ‖x − x*‖² + c·(mean gap) by the factor α
    short: the theorem's rate is met
    source: De and Goldstein, Section 3, Theorem 1
    of: {sweep: frozen, variant: centralvr, metric: contraction}
    over: {metric: bound}
    at_most: 1
