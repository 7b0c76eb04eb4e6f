title: Real text beside stand-ins of its shape
notes: >
  How far can a verdict on a stand-in be trusted? Each real set stands beside generated data with its rows, features and nonzeros,
  from the generator of the paper's set that is nearest in shape. Their topics were fitted with these two sets in view, and their word frequencies
  were not. The methods are those of reddi-fig3, reddi-fig4 and mania-fig5. Put the two files beside this spec; docs/performance.md says what they are.

problem: {loss: logistic, lambda: 2/n, normalize: true}
stop: {gap: 1e-10, passes: 300, deadline: 5m, checks: 1}
data:
  newsgroups: {source: newsgroups.bz2, holdout: 0.2}
  like-newsgroups: {label: Like newsgroups, source: rcv1-standin, holdout: 0.2, rows: 15935, features: 62061, nonzeros: 80}
  mail-bigrams: {source: mail-bigrams.xz, holdout: 0.2}
  like-mail-bigrams: {label: Like mail-bigrams, source: news20-standin, holdout: 0.2, rows: 6046, features: 765699, nonzeros: 488}

variants:
  lock-free: &svrg {label: Lock-free SVRG, style: blue, solver: svrg, update: lazy, writes: cas, sampling: uniform, epoch: 2}
  locked: {<<: *svrg, label: Locked SVRG, style: vermilion, writes: rwlock}
  kromagnon: {<<: *svrg, label: KroMagnon, style: black, update: sparse}
  sgd: {label: "SGD, constant step", style: green, update: sparse, writes: cas, sampling: uniform, tune_from: 0.008, stop: {passes: 54}}

sweeps:
  measured: {threads: [1, 2]}

panels:
  - {x: threads, y: speedup, variants: [lock-free, locked, kromagnon]}
  - {x: passes, threads: 1}

table: {columns: [passes, final-error, test-error], threads: 1}

claims:
  passes-newsgroups: &passes
    says: Lock-free SVRG needs the same passes on the stand-in as on the real set, within a fifth
    of: {data: like-newsgroups, variant: lock-free, metric: passes, threads: 1}
    over: {data: newsgroups}
    at_least: 0.8
    at_most: 1.25
    our_bound: true
  passes-mail-bigrams: {<<: *passes, of: {data: like-mail-bigrams}, over: {data: mail-bigrams}}
  speedup-newsgroups: &speedup
    <<: *passes
    says: Lock-free SVRG has the same speedup on the stand-in as on the real set, within a fifth
    of: {metric: speedup, threads: 2}
  speedup-mail-bigrams: {<<: *speedup, of: {data: like-mail-bigrams}, over: {data: mail-bigrams}}
  sgd-newsgroups: &sgd
    <<: *passes
    says: SGD ends as low on the stand-in as on the real set, within a factor of 2
    of: {variant: sgd, metric: final-error}
    at_least: 0.5
    at_most: 2
  sgd-mail-bigrams: {<<: *sgd, of: {data: like-mail-bigrams}, over: {data: mail-bigrams}}
