title: Real text beside stand-ins of its shape
notes: >
  How far can a verdict on a stand-in be trusted? Each real set stands beside generated data with its rows, features and nonzeros,
  from the generator of the paper's set that is nearest in shape. Neither generator was fitted to these two sets. The methods are those of
  reddi-fig3 and mania-fig5. Put the two files beside this spec; docs/performance.md says what they are.

problem: {loss: logistic, lambda: 2/n, normalize: true}
stop: {gap: 1e-10, passes: 300, deadline: 5m, checks: 1}
data:
  newsgroups: {source: newsgroups.bz2}
  like-newsgroups: {label: Like newsgroups, source: rcv1-standin, rows: 15935, features: 62061, nonzeros: 80}
  mail-bigrams: {source: mail-bigrams.xz}
  like-mail-bigrams: {label: Like mail-bigrams, source: news20-standin, rows: 6046, features: 765699, nonzeros: 488}

variants:
  lock-free: &svrg {label: Lock-free SVRG, style: blue, solver: svrg, update: lazy, writes: cas, sampling: uniform, epoch: 2}
  locked: {<<: *svrg, label: Locked SVRG, style: vermilion, writes: rwlock}
  kromagnon: {<<: *svrg, label: KroMagnon, style: black, update: sparse}

sweeps:
  measured: {threads: [1, 2]}

panels:
  - {x: threads, y: speedup}
  - {x: passes, threads: 1}

table: {columns: [passes, seconds, speedup]}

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
