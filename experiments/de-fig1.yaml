title: CentralVR against SVRG and SAGA on one worker
origin: De and Goldstein 2016, Figure 1
notes: >
  An SVRG step counts as two gradients, as in the paper. The paper states no preprocessing: standardising
  MillionSong's features and centring its labels is our choice.

stop: {gradient: 1e-8, passes: 200, deadline: 1m, checks: 1}
data:
  toy-logistic: {label: Toy logistic, loss: logistic, lambda: 2e-4}
  toy-ridge: {label: Toy ridge, loss: squared, lambda: 1e-4}
  ijcnn1: {loss: logistic, lambda: 2e-4}
  millionsong: {label: MillionSong, loss: squared, lambda: 1e-4, standardize: true}

variants:
  centralvr: {label: CentralVR, style: wine, update: dense, sampling: permutation}
  svrg: {label: SVRG, style: blue, update: dense, sampling: uniform, epoch: 2}
  saga: {label: SAGA, style: orange, update: dense, sampling: uniform}

panels:
  - {x: gradients}

claims:
  third-of-svrg:
    says: CentralVR needs under a third of SVRG's gradients
    paper: less than 1/3
    of: {variant: centralvr, metric: gradients}
    over: {variant: svrg}
    at_most: 0.3333
  third-of-saga:
    says: CentralVR needs under a third of SAGA's gradients
    paper: less than 1/3
    of: {variant: centralvr, metric: gradients}
    over: {variant: saga}
    at_most: 0.3333

profiles:
  quick:
    stop: {deadline: 5s}
    data: {millionsong: {rows: 15000}}
