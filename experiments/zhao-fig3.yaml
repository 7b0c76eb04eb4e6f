title: Speedup of AsySVRG, locked and lock-free
origin: Zhao and Li 2016, Figure 3

problem: {loss: logistic, lambda: 1e-4, normalize: true}
data:
  rcv1:
  real-sim:
  news20:
  epsilon:

stop: {gap: 1e-4, passes: 90, deadline: 5m, checks: 2}

variants:
  asysvrg: &svrg {label: AsySVRG, style: blue, solver: svrg, update: dense, writes: racy, sampling: uniform, epoch: 2}
  asysvrg-lock: {<<: *svrg, label: AsySVRG-lock, style: vermilion, writes: lock}

sweeps:
  measured: {threads: [1, 2, 4, 6, 8, 10]}
  simulated: {threads: [1, 2, 5, 10]}

panels:
  - {sweep: measured, x: threads, y: speedup}
  - {sweep: simulated, x: threads, y: work-speedup}

claims:
  near-linear:
    says: Lock-free AsySVRG's speedup is nearly linear up to 10 threads
    paper: almost linear; we ask for 70%
    of: {variant: asysvrg, metric: efficiency, threads: max}
    at_least: 0.7
    needs: {cpus: 10}
  lock-is-worse:
    says: Locked AsySVRG scales much worse than lock-free
    paper: much worse; we ask for a factor of 1.5
    of: {variant: asysvrg, metric: speedup, threads: max}
    over: {variant: asysvrg-lock}
    at_least: 1.5
    needs: {cpus: 10}
  delay-adds-little-work:
    says: Delay and lost writes add little work to AsySVRG
    paper: almost linear; we ask for 7 of 10
    of: {sweep: simulated, variant: asysvrg, metric: work-speedup, threads: 10}
    at_least: 7

profiles:
  quick:
    stop: {deadline: 5s}
    data:
      rcv1: {rows: 2000, features: 2400}
      real-sim: {rows: 2000, features: 2400}
      news20: {rows: 1000, features: 5000, nonzeros: 200}
      epsilon: {rows: 4000, features: 200}
