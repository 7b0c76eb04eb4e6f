"""Writes the small data files in this folder, and their sizes and optima to reference.tsv.

The data is made up. The optima come from SciPy, and share no code with the solvers.
Run it with Python 3, NumPy and SciPy: python3 testdata/small/generate.py
"""

import bz2
from pathlib import Path

import numpy as np
from scipy import linalg, optimize, special

HERE = Path(__file__).parent
rng = np.random.RandomState(1)  # Its stream is the same in every version of NumPy.
table = ["file\tloss\tnormalize\tlambda\trows\tfeatures\tnonzeros\toptimum"]


def write_svm(name, a, labels):
    """Writes every digit, so that the file holds exactly the numbers in a."""
    lines = [
        f"{label:g}" + "".join(f" {j + 1}:{float(v)!r}" for j, v in enumerate(row) if v) + "\n"
        for row, label in zip(a, labels)
    ]
    (HERE / name).write_text("".join(lines))


def record(name, loss, normalize, weight, a, optimum):
    cells = [name, loss, normalize, weight, *a.shape, np.count_nonzero(a), f"{optimum:.15g}"]
    table.append("\t".join(map(str, cells)))


def unit_rows(a):
    norms = linalg.norm(a, axis=1, keepdims=True)
    return a / np.where(norms == 0, 1, norms)


def logistic(a, labels, lam):
    """Returns the least mean of log(1 + exp(-b a·x)) + λ|x|²/2, at the root of its gradient."""
    ab = a * np.where(labels == labels.max(), 1, -1)[:, None]

    def gradient(x):
        return lam * x - ab.T @ special.expit(-ab @ x) / len(a)

    x = optimize.root(gradient, np.zeros(a.shape[1]), tol=1e-13).x
    assert linalg.norm(gradient(x)) ** 2 / (2 * lam) < 1e-16  # The gap, by strong convexity.
    return np.logaddexp(0, -ab @ x).mean() + lam * x @ x / 2


def ridge(a, labels, lam):
    """Returns the least mean of (a·x - b)²/2 + λ|x|²/2, from the normal equations."""
    n, d = a.shape
    x = linalg.solve(a.T @ a / n + lam * np.eye(d), a.T @ labels / n)
    return np.mean((a @ x - labels) ** 2) / 2 + lam * x @ x / 2


def vertex_cover(a, vertices):
    """Returns the least of (β|Ax - 1|²/2 + Σ(v + v²/2β) + Σs²)/n over vertices v and slacks s in [0, 1].

    As v + v²/2β is (v + β)²/2β less a constant, this is a bounded least-squares problem.
    """
    beta, n = 5, len(a)
    scale = np.sqrt(np.r_[np.full(vertices, 1 / beta), np.full(n, 2)])
    centre = np.r_[np.full(vertices, -beta), np.zeros(n)]
    matrix = np.vstack([np.sqrt(beta) * a, np.diag(scale)])
    target = np.r_[np.full(n, np.sqrt(beta)), scale * centre]
    x = optimize.lsq_linear(matrix, target, bounds=(0, 1), method="bvls", tol=1e-15).x
    v, s = x[:vertices], x[vertices:]
    return (beta * np.sum((a @ x - 1) ** 2) / 2 + v.sum() + v @ v / (2 * beta) + s @ s) / n


# Two overlapping classes, in rows full enough to be stored dense.
a = np.round(rng.normal(size=(200, 12)) / 2, 2) * (rng.rand(200, 12) < 0.7)
labels = np.where(a @ rng.normal(size=12) + rng.normal(size=200) / 2 > 0, 1, -1)
write_svm("classes.svm", a, labels)
(HERE / "classes.svm.bz2").write_bytes(bz2.compress((HERE / "classes.svm").read_bytes()))
record("classes.svm", "logistic", "no", "1/n", a, logistic(a, labels, 1 / 200))
record("classes.svm.bz2", "logistic", "yes", "1e-3", a, logistic(unit_rows(a), labels, 1e-3))

# Sparse word counts, with the labels 1 and 2 in order, and some empty rows.
a = rng.poisson(0.8 / np.arange(1, 81) ** 0.7, size=(400, 80))
a[::97] = 0
labels = np.where(a @ rng.normal(size=80) + rng.normal(size=400) > 0, 2, 1)
order = np.argsort(labels, kind="stable")
a, labels = a[order], labels[order]
write_svm("sorted.svm", a, labels)
record("sorted.svm", "logistic", "yes", "2/n", a, logistic(unit_rows(a), labels, 2 / 400))

# Regression on features whose sizes run from 1 to 100,000.
sizes = 10.0 ** np.arange(6)
a = np.round(rng.rand(150, 6) * sizes, 2)
labels = np.round(a @ (rng.normal(size=6) / sizes) + rng.normal(size=150), 2)
write_svm("unscaled.svm", a, labels)
record("unscaled.svm", "squared", "yes", "1e-3", a, ridge(unit_rows(a), labels, 1e-3))

# A path through 40 vertices, and arcs from any vertex to the first few.
arcs = [(v, v + 1) for v in range(39)] + [(rng.randint(8, 40), rng.randint(8)) for _ in range(60)]
(HERE / "graph.edges").write_text("".join(f"{u} {v}\n" for u, v in arcs))
a = np.hstack([np.zeros((len(arcs), 40)), -np.eye(len(arcs))])
for k, arc in enumerate(arcs):
    a[k, list(arc)] = 1
record("graph.edges", "vertex-cover", "no", "-", a, vertex_cover(a, 40))

(HERE / "reference.tsv").write_text("\n".join(table) + "\n")
