title: Locked against lock-free SVRG
origin: Reddi et al. 2015, Figure 3
notes: >
  The paper's regulariser ‖x‖²/n is λ = 2/n here. Both variants take the same steps when threads are
  simulated, so one stands for both. The quick profile cuts rows, and the features of the two widest sets.

problem: {loss: logistic, lambda: 2/n, normalize: true}
stop: {gap: 1e-10, passes: 300, deadline: 5m}
data:
  rcv1:
  real-sim:
  news20:
  url:

variants:
  lock-free: &svrg {label: Lock-free SVRG, style: blue, solver: svrg, update: lazy, writes: cas, sampling: uniform, epoch: 2}
  locked: {<<: *svrg, label: Locked SVRG, style: vermilion, writes: rwlock}

sweeps:
  measured: {threads: [1, 2, 4, 6, 8, 10]}
  simulated: {threads: [1, 2, 5, 10], variants: lock-free}

panels:
  - {sweep: measured, x: threads, y: speedup}
  - {sweep: simulated, x: threads, y: work-speedup}

claims:
  lock-free-scales-better:
    says: Lock-free SVRG scales better than locked SVRG
    paper: a higher speedup on every data set
    of: {variant: lock-free, metric: speedup, threads: max}
    over: {variant: locked}
    at_least: 1
    needs: {cpus: 2}
  rcv1-scales-worst:
    says: rcv1 scales worst
    paper: the lowest speedup of the four
    of: {data: rcv1, variant: lock-free, metric: speedup, threads: max}
    over: [{data: real-sim}, {data: news20}, {data: url}]
    at_most: 1
    needs: {cpus: 10, profile: paper, real_data: true}
  delay-adds-little-work:
    says: Delay adds little work to asynchronous SVRG
    paper: nearly linear speedup, by Theorem 2; we ask for 8 of 10
    of: {sweep: simulated, variant: lock-free, metric: work-speedup, threads: 10}
    at_least: 8

profiles:
  quick:
    stop: {deadline: 5s}
    data: {rcv1: {rows: 2400}, real-sim: {rows: 3400}, news20: {rows: 400, features: 80000}, url: {rows: 1500, features: 80000}}
