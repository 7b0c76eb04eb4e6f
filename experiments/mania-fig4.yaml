title: Dense against sparse SVRG on vertex cover
origin: Mania et al. 2015, Figure 4
notes: >
  The paper states no β and no steps: we take β = 5 and tune steps on one thread. A row is an arc. A dense step
  writes every vertex and every arc's slack, so dense runs hit their deadline and give a lower bound on the ratio.

problem: {loss: vertex-cover}
stop: {gap: 1e-10, passes: 75, deadline: 15s, checks: 1}
data:
  wordassociation-2011:
  eswiki-2013:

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
    says: KroMagnon is at least 1000 times faster than dense SVRG
    paper: 1000 to 10,000 times
    of: {data: wordassociation-2011, variant: dense, metric: seconds, threads: 1, to: normalised 1e-2}
    over: {variant: kromagnon}
    at_least: 1000
  cheaper-steps:
    says: A step of KroMagnon is at least 1000 times cheaper than a dense one
    paper: 1000 to 10,000 times, in time to an objective value
    of: {data: wordassociation-2011, variant: dense, metric: seconds-per-step, threads: 1}
    over: {variant: kromagnon}
    at_least: 1000
  kromagnon-speedup:
    says: KroMagnon's speedup on eswiki-2013 reaches about 5
    paper: up to 5; we ask for 4
    of: {data: eswiki-2013, variant: kromagnon, metric: speedup, threads: max, to: progress 0.999}
    at_least: 4
    needs: {cpus: 16, profile: paper}
  hogwild-speedup:
    says: Hogwild!'s speedup on eswiki-2013 reaches about 8
    paper: up to 8; we ask for 6.4
    of: {data: eswiki-2013, variant: hogwild, metric: speedup, threads: max, to: progress 0.999}
    at_least: 6.4
    needs: {cpus: 16, profile: paper}

profiles:
  quick:
    stop: {deadline: 5s}
    data: {eswiki-2013: {rows: 23000, features: 970}}
    variants: {dense: {stop: {deadline: 100ms}}}
    sweeps: {simulated: {threads: [1, 16]}}
