title: Dense against sparse SVRG on synthetic regression
origin: Mania et al. 2015, Figure 3
notes: >
  The paper states no λ and no steps: we take λ = 1/n and unit rows, and tune steps on one thread. Its 50 epochs with a snapshot
  every two are 75 passes of SVRG. The quick profile cuts rows and keeps d, on which the ratio of dense to
  sparse depends. A dense run that hits its deadline gives a lower bound on that ratio.

problem: {lambda: 1/n, normalize: true}
stop: {gap: 1e-10, passes: 75, deadline: 1m, checks: 1}
data:
  linear: {label: Linear regression, source: mania-linear, loss: squared}
  logistic: {label: Logistic regression, source: mania-logistic, loss: logistic}

variants:
  hogwild: {label: Hogwild!, style: green, solver: sgd, update: sparse, writes: cas, sampling: uniform, stop: {passes: 50}}
  dense: &svrg {label: Dense SVRG, style: blue, solver: svrg, update: dense, writes: cas, sampling: uniform, epoch: 2}
  kromagnon: {<<: *svrg, label: KroMagnon, style: black, update: sparse}

sweeps:
  measured: {threads: [1, 2, 4, 8, 16], tune_once: true}
  simulated: {threads: [1, 4, 16], tune_once: true}

columns: 2
panels:
  - {sweep: measured, x: seconds, y: normalised, threads: [1, max], log_x: true}
  - {sweep: measured, x: threads, y: speedup, to: [progress 0.999, progress 0.9999]}
  - {sweep: simulated, x: threads, y: work-speedup, to: [progress 0.999, progress 0.9999]}

claims:
  faster-than-dense:
    says: KroMagnon is at least 10 times faster than dense SVRG
    paper: 10 to 100 times
    of: {variant: dense, metric: seconds, threads: 1, to: normalised 1e-2}
    over: {variant: kromagnon}
    at_least: 10
  one-beats-sixteen:
    says: KroMagnon on 1 thread is faster than dense SVRG on 16
    paper: faster
    of: {variant: dense, metric: seconds, threads: max, to: normalised 1e-2}
    over: {variant: kromagnon, threads: 1}
    at_least: 1
    needs: {cpus: 16}
  lower-than-hogwild:
    says: Both forms of SVRG end lower than Hogwild!
    paper: a lower objective
    of: {sweep: simulated, variant: hogwild, metric: final-error, threads: 16}
    over: [{variant: dense}, {variant: kromagnon}]
    at_least: 1
  dense-scales-better:
    says: Dense SVRG scales better than KroMagnon
    paper: a higher speedup
    of: {variant: dense, metric: speedup, threads: max, to: progress 0.999}
    over: {variant: kromagnon}
    at_least: 1
    needs: {cpus: 2}

profiles:
  quick:
    stop: {deadline: 5s}
    data: {linear: {rows: 5000}, logistic: {rows: 5000}}
    variants: {dense: {stop: {deadline: 300ms}}}
    sweeps: {simulated: {stop: {deadline: 5s}}}
  paper:
    variants: # Many rows call for short steps.
      hogwild: {tune_from: 0.0005}
      dense: {tune_from: 0.016, stop: {deadline: 15s}}
      kromagnon: {tune_from: 0.008}
