"""Focus parameters: smooth functions μ of a unit's coefficients."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from unitavg_cli.numerics.arrays import Floats

Link = Literal["ols", "logit", "probit", "poisson"]


class Focus(Protocol):
    """The focus of m targets."""

    def values(self, coefficients: Floats) -> Floats:
        """μ(θ_j) for coefficients (..., N, p), broadcastable to (..., m, N)."""

    def gradient(self, own: Floats) -> Floats:
        """The gradient (..., m, p) at the targets' own coefficients (..., m, p)."""


@dataclass(frozen=True)
class Index:
    """g(x'θ): a coefficient, a linear combination, or the conditional mean at x."""

    point: Floats  # (..., m, p), or (1, p) for all targets
    link: Link = "ols"

    def values(self, coefficients: Floats) -> Floats:
        return _mean_and_slope(self.point @ coefficients.mT, self.link)[0]

    def gradient(self, own: Floats) -> Floats:
        index = (self.point * own).sum(axis=-1, keepdims=True)
        return _mean_and_slope(index, self.link)[1] * self.point


@dataclass(frozen=True)
class LongRun:
    """β / (1 − λ), where β and λ are sums of the coefficients that two 0-1 vectors (p,) mark."""

    effect: Floats
    persistence: Floats

    def values(self, coefficients: Floats) -> Floats:
        return (coefficients @ self.effect / (1 - coefficients @ self.persistence))[..., None, :]

    def gradient(self, own: Floats) -> Floats:
        decay = (1 - own @ self.persistence)[..., None]
        return self.effect / decay + self.persistence * (own @ self.effect)[..., None] / decay**2


def numerical_gradient(function: Callable[[Floats], float], at: Floats, scale: Floats) -> Floats:
    """Central differences, with steps in proportion to each coefficient or its `scale`."""
    size = np.maximum(np.abs(at), scale)
    steps = 6e-6 * np.where(size > 0, size, 1)  # the cube root of the machine precision
    return np.array([function(at + step) - function(at - step) for step in np.diag(steps)]) / (
        2 * steps
    )


def _mean_and_slope(index: Floats, link: Link) -> tuple[Floats, Floats]:
    if link == "ols":
        return index, np.ones_like(index)
    if link == "poisson":
        return np.exp(index), np.exp(index)
    from scipy.special import expit, ndtr

    if link == "logit":
        return expit(index), expit(index) * expit(-index)
    return ndtr(index), np.exp(-(index**2) / 2) / np.sqrt(2 * np.pi)
