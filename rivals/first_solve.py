"""Time a whole first `vrbench solve` against a whole `liblinear-train`, each to a gap of 1e-10.

    python3 first_solve.py VRBENCH FILE...

Both programs read the same plain LIBSVM file, which has the given file's rows at unit length, and write their
weights. vrbench starts with an empty cache. LIBLINEAR gets the faster of its two solvers, at the loosest tolerance
that reaches the gap.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

import numpy as np
from sklearn.datasets import load_svmlight_file
from sklearn.preprocessing import normalize

GAP, REPETITIONS = 1e-10, 5


def run(command, **options):
    start = time.perf_counter()
    output = subprocess.run(command, check=True, capture_output=True, **options).stdout
    return time.perf_counter() - start, output


def write(path, rows, signs):
    """Write LIBSVM text with six digits, as published files have."""
    with open(path, "w") as out:
        for i, sign in enumerate(signs):
            span = slice(rows.indptr[i], rows.indptr[i + 1])
            print(sign, *(f"{j + 1}:{v:.6g}" for j, v in zip(rows.indices[span], rows.data[span])), file=out)


def ours(vrbench, path, n_lambda, scratch):
    with tempfile.TemporaryDirectory() as cache:
        return run(
            [vrbench, "solve", path, "--solver", "auto", "--threads", "2", "--lambda", f"{n_lambda}/n",
             "--target", str(GAP), "--json", "--weights", f"{scratch}/weights"],
            env={**os.environ, "VRBENCH_CACHE": cache})


def objective(rows, signs, n_lambda, model):
    lines = open(model).read().splitlines()
    first_class = next(float(line.split()[1]) for line in lines if line.startswith("label "))
    x = first_class * np.array(lines[lines.index("w") + 1:], dtype=float)
    return np.logaddexp(0, -signs * (rows[:, :len(x)] @ x)).mean() + n_lambda / len(signs) / 2 * (x @ x)


def rivals(rows, signs, path, n_lambda, optimum, scratch):
    """Yield the command of each LIBLINEAR solver that reaches the gap, unless it is far slower than one before."""
    model, fastest = f"{scratch}/model", np.inf
    for solver, loosest in (("0", 3), ("7", 0)):
        for digits in np.arange(loosest, 10, 0.5):
            command = ["liblinear-train", "-q", "-s", solver, "-c", str(1 / n_lambda), "-e", str(10**-digits)]
            command += [path, model]
            seconds, _ = run(command)
            if seconds > 3 * fastest:
                break
            if objective(rows, signs, n_lambda, model) - optimum <= GAP:
                fastest = min(fastest, seconds)
                yield command
                break


def main(vrbench, *files):
    ratios = []
    print("data\tn·λ\tvrbench, s\tLIBLINEAR, s\ttimes faster")
    for file in files:
        with tempfile.TemporaryDirectory() as scratch:
            path = f"{scratch}/rows.svm"
            run([vrbench, "data", "write", file, path])
            rows, labels = load_svmlight_file(path)
            rows, signs = normalize(rows), np.where(labels == labels.max(), 1, -1)
            write(path, rows, signs)
            rows, signs = load_svmlight_file(path)
            for n_lambda in (1, 0.01):
                optimum = json.loads(ours(vrbench, path, n_lambda, scratch)[1])["optimum"]
                commands = list(rivals(rows, signs, path, n_lambda, optimum, scratch))
                rounds = [[ours(vrbench, path, n_lambda, scratch)[0]] + [run(c)[0] for c in commands]
                          for _ in range(REPETITIONS)]
                own, *others = (statistics.median(times) for times in zip(*rounds))
                row = f"{os.path.basename(file)}\t{n_lambda}\t{own:.3f}"
                if not others:
                    print(f"{row}\tmisses the gap")
                    continue
                ratios.append(min(others) / own)
                print(f"{row}\t{min(others):.3f}\t{ratios[-1]:.2f}", flush=True)
    print(f"geometric mean {statistics.geometric_mean(ratios):.2f}, least {min(ratios):.2f}")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
