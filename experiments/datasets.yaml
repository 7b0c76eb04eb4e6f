title: The data sets
origin: Zhao and Li 2016, Table 1; Mania et al. 2015, Table 1
notes: >
  All is counted from the loaded data. Δ is the largest share of rows that have one feature. The conflict degree is
  the mean number of other rows with which a row shares a feature, from a sample of 256 rows. A graph has a row for each arc.

problem: {lambda: 1e-4}
data:
  rcv1:
  real-sim:
  news20:
  epsilon:
  mania-linear: {label: Synthetic, loss: squared, lambda: 1/n}
  rcv1-full: {label: Full rcv1, lambda: 1/n}
  url: {lambda: 1/n}
  eswiki-2013: {loss: vertex-cover}
  wordassociation-2011: {loss: vertex-cover}

table: {}

profiles:
  quick:
    data:
      news20: {rows: 2000}
      epsilon: {rows: 1000}
      mania-linear: {rows: 100000}
      rcv1-full: {rows: 30000}
      url: {rows: 10000}
      eswiki-2013: {rows: 230000, features: 9700}
