"""Give a result the ids of the frame that it came from, and periods that can be compared."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from unitavg_cli.reading.cells.grid import as_text
from unitavg_cli.results.tables import Forecast, backtest_parts, small_tables

_IDS, _PERIODS = ("unit", "lender"), ("cutoff", "period", "first", "last")


def with_own_types(result: Forecast, frame: pd.DataFrame) -> Forecast:
    ids, frequency = (
        _own_ids(frame, set(result.history.columns[:-1])),
        pd.PeriodIndex(result.history.index).freqstr,
    )
    convert = partial(_converted, ids=ids, frequency=frequency)
    tables: dict[str, Any] = {name: convert(table) for name, table in small_tables(result).items()}
    return replace(
        result,
        **tables,
        history=result.history.rename(columns=ids),
        _backtest_parts=partial(_converted_parts, result, convert),
    )


def _own_ids(frame: pd.DataFrame, units: set[str]) -> dict[str, Any]:
    """From each unit's id as text to the label that the frame has for it."""
    axes = (frame.columns, frame.index)
    places = [axis.get_level_values(n) for axis in axes for n in range(axis.nlevels)]
    columns = [pd.Index(column) for _, column in frame.items()]
    # A plain index and a column of values may hold the same numbers, but never in another type.
    for labels in (places[0], *columns, *places[1:]):
        found = {as_text(label): label for label in labels.unique().tolist()}
        if found.keys() >= units:
            return found
    return {}


def _converted(table: pd.DataFrame, ids: dict[str, Any], frequency: str) -> pd.DataFrame:
    table = table.copy()
    for name in table.columns.intersection([*_IDS, *_PERIODS]):
        codes, labels = pd.factorize(table[name])
        own = (
            pd.Index([ids.get(label, label) for label in labels])
            if name in _IDS
            else pd.PeriodIndex(list(labels), freq=frequency)
        )
        table[name] = own.take(codes)
    return table


def _converted_parts(
    result: Forecast, convert: Callable[[pd.DataFrame], pd.DataFrame]
) -> Iterator[pd.DataFrame]:
    return map(convert, backtest_parts(result))
