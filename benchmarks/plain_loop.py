"""The paper's equations, written the plain way with statsmodels and quadprog.

It shares no code with unitavg: the benchmarks time it, and the tests take it as the truth.
"""

import math

import numpy as np
import statsmodels.api as sm
from quadprog import solve_qp


def on_simplex(matrix):
    """argmin w'Mw over the simplex."""
    size = len(matrix)
    constraints = np.column_stack([np.ones(size), np.eye(size)])
    scaled = matrix / matrix.diagonal().mean()
    weights = solve_qp(scaled, np.zeros(size), constraints, np.eye(size + 1)[0], 1)[0]
    return np.where(weights > 1e-13, weights, 0)


def fixed_n(bias, variance):
    return on_simplex(np.outer(bias, bias) + np.diag(variance))


def large_n(bias, variance, free):
    free = sorted(set(free))
    if len(free) == len(bias):
        return fixed_n(bias, variance)
    chosen = fixed_n(np.append(bias[free], bias.mean()), np.append(variance[free], 0))
    weights = np.full(len(bias), chosen[-1] / (len(bias) - len(free)))
    weights[free] = chosen[:-1]
    return weights


def stacked(fits):
    """Coefficients, covariances and error variances of statsmodels results."""
    columns = zip(*((fit.params, fit.cov_params(), fit.scale) for fit in fits), strict=True)
    return tuple(np.array(column) for column in columns)


def all_weights(estimates, own, target, gradient):
    """The six schemes for one target, whose own statsmodels result is `own`."""
    coefficients, covariances, scales = estimates
    units = len(coefficients)
    bias = (coefficients - coefficients[target]) @ gradient
    variance = covariances @ gradient @ gradient
    agnostic = fixed_n(bias, variance)
    top = np.lexsort((np.abs(bias), -agnostic))[: math.ceil(units / 10)]
    residuals = own.model.endog[:, None] - own.model.exog @ coefficients.T
    likelihood = -own.nobs / 2 * np.log(scales) - (residuals**2).sum(axis=0) / (2 * scales)
    relative = np.exp(likelihood - likelihood.max())
    return {
        "individual": np.eye(1, units, target)[0],
        "fixed_n": agnostic,
        "stein": large_n(bias, variance, [target]),
        "top_units": large_n(bias, variance, [target, *top]),
        "mean_group": np.full(units, 1 / units),
        "aic": relative / relative.sum(),
    }


def forecasts(outcomes, regressors, window, cutoff):
    """One step ahead of `cutoff`, by scheme. `regressors` is (N, T, p), known at each period."""
    rows = np.arange(cutoff - window, cutoff)
    fits = [sm.OLS(y[rows + 1], x[rows]).fit() for y, x in zip(outcomes, regressors, strict=True)]
    estimates, found = stacked(fits), {}
    for target, own in enumerate(fits):
        latest = regressors[target, cutoff]
        for scheme, weights in all_weights(estimates, own, target, latest).items():
            found.setdefault(scheme, []).append(weights @ estimates[0] @ latest)
    return found
