title: Dense against sparse SVRG on text and URLs
origin: Mania et al. 2015, Figure 5
notes: >
  The paper states no λ and no steps: we take λ = 1/n and unit rows, and tune steps for each number of threads,
  since on url one thread's step diverges on eight. On rcv1, dense SVRG's time is that of a step times the number of steps,
  which a run without a clock counts. On url there is only the bound that the deadline gives, and the paper could not run it either.
  The quick profile keeps rcv1's features, cuts url's, and counts the steps on a narrow stand-in with rcv1's n/d.

problem: {loss: logistic, lambda: 1/n, normalize: true}
stop: {gap: 1e-10, passes: 75, deadline: 3m, checks: 1}
draws: 6
data:
  rcv1-full: {label: Full rcv1}
  url:
  narrow: {label: "Full rcv1, narrow", source: rcv1-full-standin, rows: 73850, features: 5000}
  newsgroups:
  w8a:

variants:
  hogwild: {label: Hogwild!, style: green, solver: sgd, update: sparse, writes: cas, sampling: uniform, stop: {passes: 50}}
  dense: &svrg {label: Dense SVRG, style: blue, solver: svrg, update: dense, writes: cas, sampling: uniform, epoch: 2}
  kromagnon: {<<: *svrg, label: KroMagnon, style: black, update: sparse}
  dense-plain: {<<: *svrg, label: "Dense, plain", style: sky, writes: racy}
  sparse-plain: {<<: *svrg, label: "Sparse, plain", style: grey, update: sparse, writes: racy}

sweeps:
  measured: {threads: [1, 2, 4, 8, 16], data: &sets [rcv1-full, url], variants: [hogwild, dense, kromagnon]}
  serial: {threads: 1, data: *sets, variants: [dense, kromagnon, dense-plain, sparse-plain]}
  steps: {mode: simulated, threads: 1, data: narrow, variants: [dense, kromagnon], stop: {gap: 1e-8, deadline: 5m}}
  real: {mode: simulated, threads: 16, data: [newsgroups, w8a], variants: [hogwild, dense, kromagnon], stop: {deadline: 5m}}

panels:
  - {sweep: measured, x: seconds, y: normalised, threads: [1, max], log_x: true}
  - {sweep: measured, x: threads, y: speedup, to: progress 0.999}
  - {sweep: measured, x: threads, y: speedup, to: progress 0.9999, extra: true}
  - {sweep: measured, x: threads, y: speedup-over-best, to: normalised 1e-3, title: over the best one-thread variant, extra: true}
  - {sweep: measured, x: threads, y: seconds, to: normalised 1e-3, log_y: true, extra: true}
  - {sweep: measured, x: threads, y: [step-seconds, gradient-seconds, setup-seconds], variants: [hogwild, kromagnon], extra: true}
  - {sweep: serial, x: variant, y: seconds-per-step, log_y: true, extra: true}
  - {sweep: real, x: passes, extra: true}

claims:
  faster-than-dense:
    says: With atomic writes, KroMagnon is at least 10 times faster than dense SVRG
    short: KroMagnon is 10 to 100 times faster than dense SVRG
    source: Mania et al., Section 6, Figure 5
    paper: one to two orders of magnitude
    of: {data: rcv1-full, variant: dense, metric: seconds-per-step, threads: 1, to: normalised 1e-4}
    over: {variant: kromagnon}
    times: &steps {of: {sweep: steps, data: narrow, variant: dense, metric: steps}, over: {variant: kromagnon}}
    across: [{to: normalised 1e-2}, {to: normalised 1e-6}]
    at_least: 10
    paper_range: [10, 100]
  faster-with-plain-writes:
    says: With plain writes, sparse SVRG is at least 10 times faster than dense
    short: KroMagnon is 10 to 100 times faster than dense SVRG
    source: Mania et al., Section 6, Figure 5
    paper: one to two orders of magnitude; it does not say how its dense SVRG writes
    paper_range: [10, 100]
    of: {sweep: serial, data: rcv1-full, variant: dense-plain, metric: seconds-per-step, to: normalised 1e-4}
    over: {variant: sparse-plain}
    times: *steps
    at_least: 10
  lower-than-hogwild:
    says: Both forms of SVRG end lower than Hogwild!
    short: SVRG ends lower than Hogwild!
    source: Mania et al., Figure 3
    paper: better objective values
    of: {sweep: real, variant: hogwild, metric: final-error}
    over: [{variant: dense}, {variant: kromagnon}]
    at_least: 1
  similar-optima:
    says: KroMagnon and dense SVRG both end at the lowest objective that any run reached
    short: dense SVRG and KroMagnon reach one optimum
    source: Mania et al., Section 6
    paper: similar optima; we take its 99.99%
    of: {sweep: real, variant: kromagnon, metric: final-normalised}
    across: {variant: dense}
    at_most: 1e-4
    our_bound: true
  speedup-like-hogwild:
    says: KroMagnon's speedup is like Hogwild!'s
    short: KroMagnon scales like Hogwild!
    source: Mania et al., Section 6, Speedups, Figure 5
    paper: comparable; we allow a factor of 2, and on fewer threads a quarter
    of: {variant: kromagnon, metric: speedup, threads: max, to: progress 0.999}
    over: {variant: hogwild}
    at_least: 0.5
    at_most: 2
    on_fewer: {at_least: 0.8, at_most: 1.25}
    our_bound: true
    needs: {cpus: 16}

profiles:
  quick:
    between_reps: 1
    figure_reps: 4
    stop: {deadline: 10s}
    data:
      rcv1-full: {rows: 4000}
      url: {rows: 1500, features: 60000, max_features: 60000}
      narrow: {rows: 11816, features: 800}
      newsgroups: {rows: 1500, max_features: 5842}
      w8a: {rows: 5000}
    variants: {hogwild: {tune_from: 0.016}, dense: {stop: {deadline: 60ms}}, dense-plain: {stop: {deadline: 60ms}}}
  paper:
    figure_reps: 2
    draws: 1
    stop: {deadline: 30m} # A speedup needs whole runs of the sparse methods.
    sweeps:
      steps: {data: rcv1-full, stop: {deadline: 30m}}
    claims:
      faster-than-dense: &whole {times: {of: {data: rcv1-full}}}
      faster-with-plain-writes: *whole
    variants: {dense: {stop: {deadline: 30s}}, dense-plain: {stop: {deadline: 30s}}}
