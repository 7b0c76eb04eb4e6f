title: CentralVR against SVRG and SAGA on one worker
origin: De and Goldstein 2016, Figure 1
lead: 4
notes: >
  An SVRG step counts as two gradients, as in the paper. Its CentralVR visits the rows in a permutation, while SVRG and SAGA
  as published draw them with replacement; two controls give all three the same sampling. SVRG's epoch of 2n steps
  follows from the paper's Table 1, and a third control halves it. The paper states
  no preprocessing: standardising MillionSong's features and centring its labels is our choice.

stop: {gradient: 1e-8, passes: 200, deadline: 1m, checks: 2}
draws: 6
tunings: 6
data:
  toy-logistic: {label: Toy logistic, loss: logistic, lambda: 2e-4}
  toy-ridge: {label: Toy ridge, loss: squared, lambda: 1e-4}
  ijcnn1: {loss: logistic, lambda: 2e-4, tunings: 2}
  millionsong: {label: MillionSong, loss: squared, lambda: 1e-4, standardize: true, tunings: 1}

variants:
  centralvr: &cvr {label: CentralVR, style: wine, solver: centralvr, update: dense, sampling: permutation}
  svrg: &svrg {label: SVRG, style: blue, solver: svrg, update: dense, sampling: uniform, epoch: 2}
  saga: &saga {label: SAGA, style: orange, solver: saga, update: dense, sampling: uniform}
  centralvr-uniform: {<<: *cvr, label: "CentralVR, uniform", style: purple, sampling: uniform}
  svrg-permuted: {<<: *svrg, label: "SVRG, permuted", style: sky, sampling: permutation}
  saga-permuted: {<<: *saga, label: "SAGA, permuted", style: olive, sampling: permutation}
  svrg-short: {<<: *svrg, label: "SVRG, epoch n", style: indigo, epoch: 1}

sweeps:
  simulated: {threads: 1} # Gradients need no clock.

panels:
  - {x: gradients, variants: [centralvr, svrg, saga]}
  - {x: gradients, variants: [centralvr-uniform, svrg, saga], title: all uniform, extra: true}
  - {x: gradients, variants: [centralvr, svrg-permuted, saga-permuted], title: all permuted, extra: true}
  - {x: gradients, variants: [centralvr, svrg, svrg-short], title: SVRG's epoch, extra: true}

claims:
  third-of-svrg: &third
    says: CentralVR needs under a third of SVRG's gradients
    source: De and Goldstein, Section 6.1, Figure 1
    paper: less than one third, at no stated accuracy
    of: {variant: centralvr, metric: gradients}
    over: {variant: svrg}
    across: [{to: gradient 1e-4}, {to: gradient 1e-6}]
    at_most: 0.3333
  third-of-saga:
    <<: *third
    says: CentralVR needs under a third of SAGA's gradients
    over: {variant: saga}
    needs: {all_rows: true} # On a part of MillionSong the verdict is not that of the whole.
  short-epoch:
    says: If SVRG's epoch is n steps and not 2n, CentralVR needs under a third of its gradients
    of: {variant: centralvr, metric: gradients}
    over: {variant: svrg-short}
    at_most: 0.3333
  all-uniform:
    says: With all three sampling uniformly, CentralVR needs under a third of the others' gradients
    of: {variant: centralvr-uniform, metric: gradients}
    over: [{variant: svrg}, {variant: saga}]
    at_most: 0.3333
  all-permuted:
    says: With all three permuting, CentralVR needs under a third of the others' gradients
    of: {variant: centralvr, metric: gradients}
    over: [{variant: svrg-permuted}, {variant: saga-permuted}]
    at_most: 0.3333

profiles:
  quick:
    stop: {deadline: 10s}
    data: {millionsong: {rows: 10000}}
  paper:
    figure_reps: 2
    data: {millionsong: {draws: 1}}
