title: Dense against sparse SVRG on text and URLs
origin: Mania et al. 2015, Figure 5
notes: >
  The paper states no λ and no steps: we take λ = 1/n and unit rows, and tune steps on one thread. The quick
  profile keeps rcv1's features, and cuts url's. A dense run that hits its deadline gives a lower bound on the ratio.

problem: {loss: logistic, lambda: 1/n, normalize: true}
stop: {gap: 1e-10, passes: 75, deadline: 3m, checks: 1}
data:
  rcv1-full: {label: Full rcv1}
  url:

variants:
  hogwild: {label: Hogwild!, style: green, solver: sgd, update: sparse, writes: cas, sampling: uniform, stop: {passes: 50}}
  dense: &svrg {label: Dense SVRG, style: blue, solver: svrg, update: dense, writes: cas, sampling: uniform, epoch: 2}
  kromagnon: {<<: *svrg, label: KroMagnon, style: black, update: sparse}

sweeps:
  measured: {threads: [1, 2, 4, 8, 16], tune_once: true}
  simulated: {threads: [1, 4, 16], tune_once: true, variants: [hogwild, kromagnon]}

columns: 2
panels:
  - {sweep: measured, x: seconds, y: normalised, threads: [1, max], log_x: true}
  - {sweep: measured, x: threads, y: speedup, to: [progress 0.999, progress 0.9999]}
  - {sweep: simulated, x: threads, y: work-speedup, to: [progress 0.999, progress 0.9999]}

claims:
  faster-than-dense:
    says: KroMagnon is at least 10 times faster than dense SVRG
    paper: 10 to 100 times
    of: {data: rcv1-full, variant: dense, metric: seconds, threads: 1, to: normalised 1e-2}
    over: {variant: kromagnon}
    at_least: 10
  speedup-like-hogwild:
    says: KroMagnon's speedup is like Hogwild!'s
    paper: comparable; we allow a factor of 2
    of: {variant: kromagnon, metric: speedup, threads: max, to: progress 0.999}
    over: {variant: hogwild}
    at_least: 0.5
    at_most: 2
    needs: {cpus: 2}

profiles:
  quick:
    stop: {deadline: 5s}
    data: {rcv1-full: {rows: 2000}, url: {rows: 1200, features: 100000}}
    variants: {dense: {stop: {deadline: 150ms}}}
  paper:
    variants: {dense: {stop: {deadline: 30s}}}
