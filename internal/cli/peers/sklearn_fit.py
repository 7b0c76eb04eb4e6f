"""Reads a matrix, then answers each line "solver passes" with the seconds and the weights of a fit."""

import sys
import time
import warnings

import numpy as np
import scipy.sparse
import sklearn
from sklearn.linear_model import LogisticRegression

warnings.simplefilter("ignore")  # Every fit ends at max_iter on purpose.
sklearn.set_config(assume_finite=True)  # Checking the input is part of loading it.
requests, replies = sys.stdin.buffer, sys.stdout.buffer
print(sklearn.__version__, flush=True)


def read(dtype, count):
    return np.frombuffer(requests.read(count * np.dtype(dtype).itemsize), dtype).copy()


rows, cols, offset_count, index_count, value_count = map(int, requests.readline().split())
labels = read(np.float64, rows)
offsets = read(np.int64, offset_count)
indices = read(np.int32, index_count)
values = read(np.float64, value_count)
if offset_count:
    x = scipy.sparse.csr_matrix((values, indices, offsets.astype(np.int32)), shape=(rows, cols))
else:
    x = values.reshape(rows, cols)

for request in requests:
    solver, passes = request.decode().split()
    model = LogisticRegression(C=1, fit_intercept=False, solver=solver, tol=0, max_iter=int(passes), random_state=1)
    start = time.perf_counter()
    model.fit(x, labels)
    seconds = time.perf_counter() - start
    replies.write(np.concatenate([[seconds], model.coef_[0]]).tobytes())
    replies.flush()
