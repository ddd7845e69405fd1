"""Keep every published forecast, and score it once its outcome is known.

`archive/2019-12_v1.csv` is the first vintage of the forecast from that cutoff. Files are only ever
added. Each has the columns of forecasts.csv, then `basis` and `format`.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from unitavg_cli.csv_files import write_csv
from unitavg_cli.errors import InputError
from unitavg_cli.notes import Notes
from unitavg_cli.panel.panel import Panel
from unitavg_cli.results.predictions import BOUNDS
from unitavg_cli.results.scores import covers
from unitavg_cli.timeseries.intervals import LEVELS

FORMAT = 1
_NAME = re.compile(r"(\d{4}(?:-\d\d|Q\d)?)_v(\d+)\.csv")
_KEYS = ["unit", "name", "cutoff", "period", "horizon", "window", "scheme"]


def archive_forecasts(
    forecasts: pd.DataFrame, panel: Panel, folder: Path, staging: Path, notes: Notes
) -> None:
    """Stage a new vintage, if the forecast differs from the last one, and the track record."""
    vintages = {
        (found[1], int(found[2])): path
        for path in (folder / "archive").glob("*.csv")
        if (found := _NAME.fullmatch(path.name))
    }
    cutoff = str(panel.periods[-1])
    last = max((number for period, number in vintages if period == cutoff), default=0)
    draft = staging / "archive" / f"{cutoff}_v{last + 1}.csv"
    draft.parent.mkdir()
    write_csv(forecasts.assign(basis=_basis(panel), format=FORMAT), draft)
    if last and draft.read_bytes() == vintages[cutoff, last].read_bytes():
        draft.unlink()
    else:
        vintages[cutoff, last + 1] = draft
        if last:
            notes.notice(f"The forecast from {cutoff} has changed: archived as vintage {last + 1}.")

    record = pd.concat(
        _scored(path, number, panel) for (_, number), path in sorted(vintages.items())
    )
    panel.provenance.mark(record)
    write_csv(record, staging / "track_record.csv")


def _basis(panel: Panel) -> str:
    """Only outcomes on the same basis can score a forecast."""
    origin = panel.provenance
    return " ".join(
        ["synthetic"] * origin.synthetic + ["adjusted"] * origin.adjusted + [panel.measure]
    )


def _scored(path: Path, vintage: int, panel: Panel) -> pd.DataFrame:
    numbers = ["forecast", *BOUNDS]
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        if newer := set(table["format"]) - {str(FORMAT)}:
            raise InputError(
                f"{path}: has format {newer.pop()}, and this unitavg reads format {FORMAT}. "
                "Upgrade unitavg."
            )
        table = table.loc[table["basis"] == _basis(panel), _KEYS + numbers]
        table[numbers] = table[numbers].replace("", "nan").astype(float)
    except InputError:
        raise
    except (KeyError, ValueError) as error:
        raise InputError(
            f"{path}: no longer a forecast archive ({error}). Restore it, or move it away."
        ) from None

    units = panel.units.ids.get_indexer(pd.Index(table["unit"]))
    times = panel.periods.astype(str).get_indexer(pd.Index(table["period"]))
    actual = np.where((units >= 0) & (times >= 0), panel.values[units, times], np.nan)
    table.insert(3, "vintage", vintage)
    table["actual"], table["error"] = actual, table["forecast"] - actual
    for level in LEVELS:
        low, high = (table[f"{side}_{level}"].to_numpy() for side in ("lo", "hi"))
        table[f"within_{level}"] = pd.Series(covers(low, actual, high), table.index).astype("Int8")
    return table[~np.isnan(actual)]
