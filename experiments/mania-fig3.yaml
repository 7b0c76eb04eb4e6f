title: Dense against sparse SVRG on synthetic regression
origin: Mania et al. 2015, Figure 3
lead: 3
notes: >
  The paper states no λ and no steps: we take λ = 1/n and unit rows, and tune steps on one thread. Its 50 epochs with a snapshot
  every two are 75 passes of SVRG. With compare-and-swap, dense SVRG is too slow to follow to the end. So its time is that of a step
  times the number of steps, which a run without a clock counts. The quick profile counts them on a narrow problem with the published n/d.
  The paper's compare-and-swap costs a dense step far more than a sparse one, so the claim is tested with plain writes too.

problem: {lambda: 1/n, normalize: true}
stop: {gap: 1e-10, passes: 75, deadline: 1m, checks: 1}
draws: 6
data:
  linear: {label: Linear regression, source: mania-linear, loss: squared}
  logistic: {label: Logistic regression, source: mania-logistic, loss: logistic}
  linear-narrow: {label: "Linear, narrow", source: mania-linear, loss: squared, rows: 300000, features: 1000}
  logistic-narrow: {label: "Logistic, narrow", source: mania-logistic, loss: logistic, rows: 300000, features: 1000}

variants:
  hogwild: {label: Hogwild!, style: green, solver: sgd, update: sparse, writes: cas, sampling: uniform, stop: {passes: 50}}
  dense: &svrg {label: Dense SVRG, style: blue, solver: svrg, update: dense, writes: cas, sampling: uniform, epoch: 2}
  kromagnon: {<<: *svrg, label: KroMagnon, style: black, update: sparse}
  dense-plain: {<<: *svrg, label: "Dense, plain", style: sky, writes: racy}
  sparse-plain: {<<: *svrg, label: "Sparse, plain", style: grey, update: sparse, writes: racy}

sweeps:
  measured: {threads: [1, 2, 4, 8, 16], tune_once: true, data: [linear, logistic], variants: [hogwild, dense, kromagnon]}
  serial: {threads: 1, data: [linear, logistic], variants: [dense, kromagnon, dense-plain, sparse-plain], tune_once: true}
  simulated: {threads: [1, 16], tune_once: true, data: [linear-narrow, logistic-narrow], variants: [hogwild, dense, kromagnon], stop: {deadline: 5m}}

panels:
  - {sweep: measured, x: seconds, y: normalised, threads: [1, max], log_x: true}
  - {sweep: measured, x: threads, y: speedup, to: progress 0.999}
  - {sweep: measured, x: threads, y: speedup, to: progress 0.9999, extra: true}
  - {sweep: measured, x: threads, y: speedup-over-best, to: normalised 1e-3, title: over the best one-thread variant, extra: true}
  - {sweep: measured, x: threads, y: seconds, to: normalised 1e-3, log_y: true, extra: true}
  - {sweep: measured, x: threads, y: [step-seconds, gradient-seconds, setup-seconds], variants: [hogwild, kromagnon], extra: true}
  - {sweep: serial, x: variant, y: seconds-per-step, log_y: true, extra: true}
  - {sweep: simulated, x: threads, y: work-speedup, to: progress 0.999, extra: true}

claims:
  faster-than-dense: &faster
    says: With atomic writes, KroMagnon is at least 10 times faster than dense SVRG
    short: KroMagnon is 10 to 100 times faster than dense SVRG
    source: Mania et al., Section 6, Figure 3
    paper: one to two orders of magnitude
    data: linear
    of: {variant: dense, metric: seconds-per-step, threads: 1, to: normalised 1e-4}
    over: {variant: kromagnon}
    times: {of: {sweep: simulated, data: linear-narrow, variant: dense, metric: steps}, over: {variant: kromagnon}}
    across: [{to: normalised 1e-2}, {to: normalised 1e-6}]
    at_least: 10
    paper_range: [10, 100]
  faster-than-dense-logistic:
    <<: *faster
    data: logistic
    times: {of: {data: logistic-narrow}}
  faster-with-plain-writes: &plain
    says: With plain writes, sparse SVRG is at least 10 times faster than dense
    short: KroMagnon is 10 to 100 times faster than dense SVRG
    source: Mania et al., Section 6, Figure 3
    paper: one to two orders of magnitude; it does not say how its dense SVRG writes
    paper_range: [10, 100]
    data: linear
    of: {sweep: serial, variant: dense-plain, metric: seconds-per-step, to: normalised 1e-4}
    over: {variant: sparse-plain}
    times: {of: {sweep: simulated, data: linear-narrow, variant: dense, metric: steps, threads: 1}, over: {variant: kromagnon}}
    at_least: 10
    needs: {all_rows: true} # With few rows the data stays in the cache, and a sparse step costs far less.
  faster-with-plain-writes-logistic: {<<: *plain, data: logistic, times: {of: {data: logistic-narrow}}}
  one-beats-sixteen: &sixteen
    says: KroMagnon on 1 thread is faster than dense SVRG on 16
    short: one sparse thread beats 16 dense
    source: Mania et al., Section 6
    paper: faster
    data: linear
    of: {variant: dense, metric: seconds-per-step, threads: max, to: normalised 1e-4}
    over: {variant: kromagnon, threads: 1}
    times: {of: {sweep: simulated, data: linear-narrow, metric: steps, threads: 16}, over: {variant: kromagnon, threads: 1}}
    at_least: 1
    needs: {cpus: 16}
  one-beats-sixteen-logistic: {<<: *sixteen, data: logistic, times: {of: {data: logistic-narrow}}}
  lower-than-hogwild:
    says: Both forms of SVRG end lower than Hogwild!
    short: SVRG ends lower than Hogwild!
    source: Mania et al., Figure 3
    paper: better objective values
    of: {sweep: simulated, variant: hogwild, metric: final-error, threads: 16}
    over: [{variant: dense}, {variant: kromagnon}]
    at_least: 1
  similar-optima:
    says: KroMagnon and dense SVRG both end at the lowest objective that any run reached
    short: dense SVRG and KroMagnon reach one optimum
    source: Mania et al., Section 6
    paper: similar optima; we take its 99.99%
    of: {sweep: simulated, variant: kromagnon, metric: final-normalised, threads: 16}
    across: {variant: dense}
    at_most: 1e-4
    our_bound: true
  dense-scales-better:
    says: Dense SVRG scales better than KroMagnon
    short: dense SVRG scales better
    source: Mania et al., Section 6, Speedups
    paper: better speedup scaling
    of: {variant: dense, metric: speedup, threads: max, to: progress 0.999}
    over: {variant: kromagnon}
    at_least: 1
    on_fewer: {at_least: 1}
    needs: {cpus: 16}

profiles:
  quick:
    between_reps: 1
    figure_reps: 4
    stop: {deadline: 10s}
    data:
      linear: {rows: 20000}
      logistic: {rows: 20000}
      linear-narrow: {rows: 30000, features: 100}
      logistic-narrow: {rows: 30000, features: 100}
    variants: {hogwild: {tune_from: 0.004}, dense: {stop: {deadline: 80ms}}, dense-plain: {stop: {deadline: 80ms}}}
  paper:
    figure_reps: 2
    draws: 1
    stop: {deadline: 5m} # A speedup needs whole runs of the sparse methods.
    sweeps:
      simulated: {data: [linear, logistic], stop: {deadline: 30m}}
    claims:
      faster-than-dense: &linear {times: {of: {data: linear}}}
      faster-with-plain-writes: *linear
      one-beats-sixteen: {times: {of: {data: linear, to: progress 0.9999}}} # That needs no other run's lowest value.
      faster-than-dense-logistic: &logistic {times: {of: {data: logistic}}}
      faster-with-plain-writes-logistic: *logistic
      one-beats-sixteen-logistic: {times: {of: {data: logistic, to: progress 0.9999}}}
    variants: # Many rows call for short steps.
      hogwild: {tune_from: 0.0005}
      dense: {tune_from: 0.016, stop: {deadline: 15s}}
      dense-plain: {tune_from: 0.016, stop: {deadline: 15s}}
      kromagnon: {tune_from: 0.008}
      sparse-plain: {tune_from: 0.008}
