"""Check the settings against the panel, and cut the work into cutoff_batches of cutoffs."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from unitavg_cli.averaging.schemes import BaseScheme, LargeN
from unitavg_cli.config.forecast import ForecastConfig, Window
from unitavg_cli.engine.cutoffs import CutoffBatch, Method
from unitavg_cli.engine.regressors import Design
from unitavg_cli.errors import SettingError, listing, suggestion
from unitavg_cli.panel.units import Units

AnyScheme = TypeVar("AnyScheme", bound=BaseScheme)

BATCH_CUTOFFS = 24  # cutoffs per task


def with_priors(schemes: Sequence[AnyScheme], units: Units) -> list[AnyScheme]:
    """The schemes, with their prior sets checked and listed units turned into ids."""
    checked = []
    for index, scheme in enumerate(schemes):
        key = f"schemes.{index}"
        if isinstance(scheme, LargeN):
            if scheme.same is not None and scheme.same not in units.table:
                hint = suggestion(scheme.same, units.table.columns)
                raise SettingError(key, f"the register has no column '{scheme.same}'. {hint}")
            if scheme.nearest and units.location is None:
                raise SettingError(key, "'nearest' needs a register with lon and lat. Name one.")
            if scheme.units:
                ids = [units.ids[units.find(label, key)] for label in scheme.units]
                scheme = scheme.model_copy(update={"units": ids})
        checked.append(scheme)
    return checked


def cutoff_batches(
    design: Design, window: Window, method: Method, config: ForecastConfig
) -> list[CutoffBatch]:
    """From the first cutoff at which a window is full to the data's end."""
    _, length, size = design.samples.shape
    key, needed = (
        ("minimum_window", config.minimum_window) if window == "expanding" else ("windows", window)
    )
    if needed < size:
        raise SettingError(
            key, f"{needed} rows cannot fit {size - 1} coefficients. Use at least {size}."
        )
    complete = design.usable_rows
    if len(complete) < needed:
        raise SettingError(
            key,
            f"a window of {needed} is longer than the data: {length} periods leave "
            f"{len(complete)} regression rows at horizon {design.horizon}. "
            "Use a shorter window or more data.",
        )
    if unknown := list(np.array(design.names)[np.isnan(design.samples[:, -1, :-1]).all(axis=0)]):
        raise SettingError(
            "model",
            f"no unit has the latest value of {listing(unknown)}, so none can be forecast. "
            "Use a longer lag for a series that comes late, or an earlier --as-of.",
        )
    tasks = []
    for first in range(complete[needed - 1] + design.horizon, length, BATCH_CUTOFFS):
        end = min(first + BATCH_CUTOFFS, length)
        start = 0 if window == "expanding" else first - design.horizon + 1 - window
        samples = design.samples[:, max(start, complete[0]) : end]
        tasks.append(
            CutoffBatch(method, samples, end - first, window, needed, design.horizon, end == length)
        )
    return tasks
