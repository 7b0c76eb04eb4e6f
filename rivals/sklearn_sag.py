"""scikit-learn's SAG and SAGA as an outside solver of vrbench; see docs/outside-solvers.md.

Its budgets are passes. The parameter "solver" is sag or saga. The second takes an L1 term.
"""

import sys
import time
import warnings

try:
    import numpy as np
    import scipy.sparse
    import sklearn
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import LogisticRegression
except ImportError as error:
    sys.exit(f"{sys.executable} cannot load scikit-learn (on Debian, install python3-sklearn): {error}")

warnings.simplefilter("ignore", ConvergenceWarning)  # Every fit ends at max_iter on purpose.
sklearn.set_config(assume_finite=True)  # Checking the input is part of loading it.
requests, replies = sys.stdin.buffer, sys.stdout.buffer


def read(dtype, count):
    return np.frombuffer(requests.read(count * np.dtype(dtype).itemsize), dtype).copy()


header = dict(line.decode().rstrip("\n").split(" ", 1) for line in iter(requests.readline, b"\n"))
solver = header.pop("parameter.solver", "saga")
for key, want in {"vrbench": "1", "loss": "logistic", "budgets": "passes", "threads": "1"}.items():
    if header.get(key) != want:
        sys.exit(f"this adapter needs {key}: {want}")
if solver not in ("sag", "saga") or any(key.startswith("parameter.") for key in header):
    sys.exit("this adapter's one parameter is solver, which is sag or saga")

rows, features, nonzeros = (int(header[key]) for key in ("rows", "features", "nonzeros"))
labels = read("<f8", rows)
offsets = read("<i8", rows + 1)
indices = read("<i4", nonzeros)
x = scipy.sparse.csr_matrix((read("<f8", nonzeros), indices, offsets), shape=(rows, features))
if header["storage"] == "dense":
    x = x.toarray()
ridge, l1 = float(header["lambda"]), float(header.get("l1", 0))
penalty = {"l1_ratio": l1 / (ridge + l1)} if l1 else {}
if l1 and LogisticRegression().get_params().get("penalty") == "l2":  # Before 1.8, l1_ratio alone is ignored.
    penalty["penalty"] = "elasticnet"
if solver == "saga" and l1:
    print("takes l1")
print("ready 1 scikit-learn", sklearn.__version__, flush=True)

for request in requests:
    if not request.startswith(b"run"):
        break
    # With this C, scikit-learn's objective is ours over λ + l1.
    model = LogisticRegression(
        C=1 / ((ridge + l1) * rows),
        fit_intercept=False,
        solver=solver,
        tol=0,
        max_iter=int(request.split()[1]),
        random_state=int(header["seed"]) % 2**32,
        **penalty,
    )
    start = time.perf_counter()
    model.fit(x, labels)
    seconds = time.perf_counter() - start
    replies.write(f"report {seconds} {model.n_iter_[0]} {features}\n".encode())
    replies.write(model.coef_[0].astype("<f8").tobytes())
    replies.flush()
