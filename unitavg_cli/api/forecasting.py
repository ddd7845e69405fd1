"""`forecast`: the command's work, without its files."""

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import pandas as pd

from unitavg_cli.api.frames import with_own_types
from unitavg_cli.config.document import Document
from unitavg_cli.config.forecast import ForecastConfig
from unitavg_cli.config.panel import Measure
from unitavg_cli.config.validation import validate
from unitavg_cli.errors import InputError, UnitavgWarning
from unitavg_cli.notes import Notes
from unitavg_cli.panel.assemble import panel_of
from unitavg_cli.panel.panel import Panel
from unitavg_cli.parallel import Workers
from unitavg_cli.reading.dataset import read_dataset
from unitavg_cli.results.forecast import run_forecast
from unitavg_cli.results.tables import Forecast

Config = str | os.PathLike[str] | Mapping[str, Any]
_ANY_REGIONS = {"extends": "monthly", "panel": {"register": None}}
SPARE_ROWS = 2  # beyond the coefficients, that the shortest window has


def forecast(
    config: Config | pd.DataFrame | None = None,
    data: pd.DataFrame | None = None,
    *,
    horizons: int | Iterable[int] | None = None,
    measure: Measure | None = None,
    level: float | Iterable[float] | None = None,
) -> Forecast:
    """Forecast a panel, and backtest the forecast. Nothing is written.

    Give a frame alone for the recommended forecast of any regions. Its results keep your ids'
    type and have `pandas.Period`s. With a config, ids and periods are text, as in the CSV files.

    Args:
        config: A frame; or a config's path, a shipped config's name, or a mapping with its keys.
        data: A frame that takes the place of the config's `panel.data`. A frame may be wide, with
            a column for each region, or long, like statsforecast's `unique_id`, `ds`, `y`.
        horizons: How many periods ahead, each from 1 to 18. By default the config's; for a frame
            alone, every period of a year.
        measure: `"count"` (summed, and modelled in logs), `"rate"` or `"other"`. By default it is
            told from the headings and the values.
        level: Further levels of bounds, in per cent, beside 80 and 95. `level=50` adds the columns
            `lo_50` and `hi_50`.

    Returns:
        The tables of the run, with its notices and warnings.

    Raises:
        InputError: The config or the data cannot be used.

    Warns:
        UnitavgWarning: For each thing that the results lack.

    Examples:
        >>> import numpy as np, pandas as pd, unitavg
        >>> months = pd.period_range("2020-01", periods=60, freq="M")
        >>> steps = np.random.default_rng(1).normal(0, 0.1, (60, 3))
        >>> rates = pd.DataFrame(6 + steps.cumsum(axis=0), months, ["north", "south", "west"])
        >>> result = unitavg.forecast(rates, horizons=[1, 2, 3])
        >>> result.published.loc[0, ["unit", "period"]].tolist()
        ['north', Period('2025-01', 'M')]
    """
    if isinstance(config, pd.DataFrame) and data is None:
        config, data = None, config
    if not isinstance(data, pd.DataFrame) and (data is not None or config is None):
        raise InputError(f"data: got {type(data).__name__}, expected a pandas DataFrame.")
    if not isinstance(config, str | os.PathLike | Mapping | None):
        raise InputError(
            f"config: got {type(config).__name__}, expected a DataFrame, a path or a dict."
        )
    levels = _levels(level)
    document, notes = Document.open(_ANY_REGIONS if config is None else config), Notes()
    if horizons is not None:
        steps = pd.Series(list(horizons) if isinstance(horizons, Iterable) else [horizons])
        document.set("horizons", steps.tolist(), "forecast()")
    if measure:
        document.set("panel.measure", measure, "forecast()")
    if data is not None:
        document.set("panel.data", None, "forecast()")

    try:
        settings = validate(document, ForecastConfig)
        with document.locating():
            dataset = read_dataset(settings.panel, notes, data, settings.indicators, settings.as_of)
            panel = panel_of(dataset, settings, notes)
            if config is None:
                settings = _fitted_to(panel, settings, horizons is None)
            result = run_forecast(panel, settings, notes, Workers(), levels)
    except InputError as error:
        raise InputError(_in_python(str(error))) from None
    for messages in (notes.notices, notes.warnings):
        messages[:] = map(_in_python, messages)
    for message in notes.warnings:
        warnings.warn(message, UnitavgWarning, stacklevel=2)
    return with_own_types(result, data) if config is None and data is not None else result


def _levels(given: Any) -> list[float]:
    is_many = isinstance(given, Iterable) and not isinstance(given, str)
    levels = [] if given is None else list(given) if is_many else [given]
    for level in levels:
        if not isinstance(level, Real) or isinstance(level, bool) or not 1 <= float(level) < 100:
            raise InputError(
                f"level: got {level!r}, expected per cent from 1 to under 100, like 90."
            )
    return list(map(float, levels))


def _fitted_to(panel: Panel, settings: ForecastConfig, default_horizons: bool) -> ForecastConfig:
    """The shipped model, without the terms that need a register, and with a window that fits."""
    horizons = list(range(1, panel.season + 1)) if default_horizons else settings.horizons
    terms = [term for term in settings.model if term.of in ("own", "average")]
    rows = len(panel.periods) - panel.season - 1 - max(horizons)
    window = max(min(settings.minimum_window, 2 * rows // 3), len(terms) + SPARE_ROWS)
    return settings.model_copy(
        update={"horizons": horizons, "model": terms, "minimum_window": window}
    )


def _in_python(message: str) -> str:
    """With this function's arguments in place of the command line's options."""
    return re.sub(r"--set panel\.measure=(\w+)", r'measure="\1"', message)
