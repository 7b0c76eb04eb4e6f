title: SVRG and SDCA beside LIBLINEAR and scikit-learn
notes: Build the LIBLINEAR adapter first, with `make rivals`.
problem: {loss: logistic, normalize: true}
data:
  text: {source: rcv1-standin, rows: 4000, label: "rcv1, λ = 1/n"}
  text-weak: {source: rcv1-standin, rows: 4000, lambda: 0.1/n, label: "rcv1, λ = 0.1/n"}
  short: {source: zipf, rows: 10000, label: "zipf, λ = 1/n"}
  short-weak: {source: zipf, rows: 10000, lambda: 0.1/n, label: "zipf, λ = 0.1/n"}
variants:
  svrg: {label: SVRG}
  sdca: {label: SDCA}
  liblinear-s0: {label: LIBLINEAR -s 0, command: ../bin/liblinear-rival, budgets: tolerance, parameters: {type: 0}}
  liblinear-s7: {label: LIBLINEAR -s 7, command: ../bin/liblinear-rival, budgets: tolerance, parameters: {type: 7}}
  sklearn-sag: &sklearn
    label: scikit-learn SAG
    command: [/usr/bin/python3, sklearn_sag.py]
    budgets: passes
    parameters: {solver: sag}
  sklearn-saga: {<<: *sklearn, label: scikit-learn SAGA, parameters: {solver: saga}}
sweeps:
  measured: {step: default}
panels:
  - {x: tau, y: seconds}
