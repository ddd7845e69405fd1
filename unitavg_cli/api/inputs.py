"""Estimates as Python users hold them: arrays, dicts by unit, or statsmodels results."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from unitavg_cli.errors import InputError, listing
from unitavg_cli.estimation.given import given_fits
from unitavg_cli.numerics.arrays import Floats, triangle
from unitavg_cli.numerics.fits import Fits, LinearFits


def as_fits(estimates: Any, covariances: Any) -> tuple[list[Hashable], Fits]:
    """The units' keys, and their fits in that order."""
    by_unit = _by_unit(estimates, "estimates")
    results = (
        list(by_unit.values()) if all(hasattr(e, "cov_params") for e in by_unit.values()) else []
    )
    if covariances is not None:
        matrices = _by_unit(covariances, "covariances")
        in_order = isinstance(estimates, pd.DataFrame) and isinstance(
            covariances, np.ndarray | list
        )
        if in_order and len(matrices) == len(by_unit):
            matrices = dict(zip(by_unit, matrices.values(), strict=True))
    elif results:
        matrices = {unit: result.cov_params() for unit, result in by_unit.items()}
    else:
        raise InputError("Pass covariances too. Only statsmodels results carry their own.")
    for lacking, what in (
        (by_unit.keys() - matrices, "covariance"),
        (matrices.keys() - by_unit, "estimate"),
    ):
        if lacking:
            raise InputError(
                f"Unit {listing(sorted(map(repr, lacking)))} has no {what}. Give each unit both."
            )

    vectors = {unit: e.params if results else e for unit, e in by_unit.items()}
    first = next(iter(vectors.values()))
    names = first.index if isinstance(first, pd.Series) else None
    fits = given_fits(
        [f"Unit {unit!r}" for unit in by_unit],
        [np.atleast_1d(_numbers(unit, vectors[unit], names)) for unit in by_unit],
        [np.atleast_2d(_numbers(unit, matrices[unit], names)) for unit in by_unit],
        np.array([getattr(e, "nobs", np.nan) for e in by_unit.values()], dtype=float),
    )
    return list(by_unit), _with_samples(fits, results, names)


def _by_unit(given: Any, what: str) -> dict[Hashable, Any]:
    try:
        if isinstance(given, pd.DataFrame):
            pairs = list(given.iterrows())
        else:
            pairs = list(
                given.items() if isinstance(given, Mapping | pd.Series) else enumerate(given)
            )
    except TypeError:
        pairs = []
    if not pairs or len(dict(pairs)) < len(pairs):
        raise InputError(f"{what}: expected an array or a dict with one entry for each unit.")
    return dict(pairs)


def _numbers(unit: Hashable, values: Any, names: "pd.Index[Any] | None") -> Floats:
    """Named parameters are put in the first unit's order."""
    try:
        if names is not None and isinstance(values, pd.Series | pd.DataFrame):
            if set(values.index) != set(names):
                raise ValueError(f"its parameters are {list(values.index)}, not {list(names)}")
            values = values.loc[names] if values.ndim == 1 else values.loc[names][names]
        return np.asarray(values, dtype=float)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"Unit {unit!r}: {error}. Give every unit the same parameters, as numbers."
        ) from None


def _with_samples(fits: Fits, results: list[Any], names: "pd.Index[Any] | None") -> Fits:
    """OLS results hold their samples, which the AIC weights need."""
    if not results or any(type(result.model).__name__ != "OLS" for result in results):
        return fits
    orders = [
        slice(None) if names is None else pd.Index(r.model.exog_names).get_indexer(names)
        for r in results
    ]
    roots = [triangle(r.model.exog[:, order]) for r, order in zip(results, orders, strict=True)]
    return LinearFits(
        **vars(fits), root=np.array(roots), residual_sum=np.array([r.ssr for r in results])
    )
