"""Run by authors.py, in the environment that has the authors' package."""

import sys
import time

import numpy as np
from unit_averaging import InlineFocusFunction, OptimalUnitAverager, SteinUnitAverager

given, found = dict(np.load(sys.argv[1])), {}
for name, averager in (("fixed_n", OptimalUnitAverager), ("stein", SteinUnitAverager)):
    start, found[name] = time.perf_counter(), []
    for target, row in zip(given["targets"], given["latest"], strict=True):
        focus = InlineFocusFunction(lambda theta, row=row: theta @ row, lambda _, row=row: row)
        fitted = averager(focus, given["coefficients"], given["covariances"])
        fitted.fit(int(target))
        found[name].append(fitted.weights)
    found[f"{name}_seconds"] = time.perf_counter() - start
np.savez(sys.argv[1], **found)
