title: How much the step size and the threads matter
notes: >
  The first two rows tune nothing. A step that is too long diverges, and is marked at the top of its panel. The last row keeps
  the step that is best on one thread. Real threads' delays reach far above their number, so it goes on to 1000.
  The quick profile keeps n·λ and n/d.

problem: {loss: logistic, lambda: 2/n, normalize: true}
stop: {gap: 1e-8, passes: 45, deadline: 5m, checks: 1}
draws: 6
data:
  rcv1:
  ijcnn1: {papers_own: false}
  newsgroups:
  w8a:

variants:
  lazy: {label: "SVRG, lazy update", style: blue, solver: svrg, update: lazy, writes: cas, sampling: uniform, epoch: 2}
  svrg: {label: "SVRG, sparse update", style: black, update: sparse, writes: cas, sampling: uniform, epoch: 2}
  sgd: {label: "SGD, constant step", style: green, update: sparse, writes: cas, sampling: uniform}

sweeps:
  simulated:
    threads: 10
    steps: [0.0009765625, 0.001953125, 0.00390625, 0.0078125, 0.015625, 0.03125, 0.0625, 0.125, 0.25, 0.5, 1, 2, 4, 8]
  threads: {mode: simulated, threads: [1, 10, 100, 1000], data: [rcv1, newsgroups, w8a], tune_once: true, stop: {checks: 4}}
  measured: {threads: [1, 10], data: rcv1, variants: [lazy, sgd], tune_once: true}

columns: 2
panels:
  - &loose {x: step, y: passes, to: gap 1e-2, log_y: true, data: [rcv1, ijcnn1]}
  - &tight {<<: *loose, to: gap 1e-8}
  - &passes {sweep: threads, x: threads, y: passes, to: gap 1e-2, log_x: true, data: rcv1}
  - &error {sweep: threads, x: threads, y: final-error, log_x: true, log_y: true, data: rcv1}
  - {<<: *loose, data: &real [newsgroups, w8a], extra: true}
  - {<<: *tight, data: *real, extra: true}
  - {<<: *passes, data: *real, extra: true}
  - {<<: *error, data: *real, extra: true}

claims:
  less-sensitive-to-step:
    says: SVRG reaches a given gap with a wider span of steps than SGD
    short: SVRG is less sensitive to its step
    source: Reddi et al., Section 4
    paper: much less sensitive to the step size; we ask for twice the span
    of: {variant: lazy, metric: step-span, to: gap 1e-2}
    over: {variant: sgd}
    across: [{to: gap 1e-3}, {to: gap 1e-4}]
    at_least: 2
    our_bound: true
  more-robust-to-threads:
    says: More threads cost SVRG less extra work than they cost SGD
    short: threads cost SVRG less work than SGD
    source: Reddi et al., Section 4
    paper: more robust to increasing threads; we ask for a tenth
    of: {sweep: measured, data: rcv1, variant: lazy, metric: work-speedup, threads: max, to: gap 1e-2}
    over: {variant: sgd}
    at_least: 1.1
    our_bound: true
    needs: {cpus: 10, profile: paper}
  more-robust-to-delay:
    says: A thousand simulated threads cost SVRG less extra work than they cost SGD
    short: threads cost SVRG less work than SGD
    source: Reddi et al., Section 4
    paper: more robust to increasing threads; we ask for a tenth, at delays as long as real threads have had
    of: {sweep: threads, variant: lazy, metric: work-speedup, threads: 1000, to: gap 1e-2}
    over: {variant: sgd}
    at_least: 1.1
    our_bound: true
    needs: {all_rows: true} # On a small sample, a delay of 1000 steps is much of a pass.

profiles:
  quick:
    stop: {deadline: 10s}
    data: {rcv1: {rows: 3000, features: 7000, max_features: 7000}, ijcnn1: {rows: 3000}, newsgroups: {rows: 2000}, w8a: {rows: 3000}}
  paper:
    sweeps:
      simulated: # With many rows and few features, far shorter steps still work.
        steps: [0.000030517578125, 0.00006103515625, 0.0001220703125, 0.000244140625, 0.00048828125, 0.0009765625, 0.001953125,
          0.00390625, 0.0078125, 0.015625, 0.03125, 0.0625, 0.125, 0.25, 0.5, 1, 2, 4, 8]
