"""The long tables: one row for each forecast or weight."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from unitavg_cli.core.arrays import Ints, Mask
from unitavg_cli.engine.cutoffs import Loans
from unitavg_cli.engine.rolling import Run
from unitavg_cli.panel.panel import Panel
from unitavg_cli.results.outlook import Outlook

OTHERS = "(others)"


def coded(codes: Ints, labels: Iterable[Any], *, ordered: bool = False) -> "pd.Series[str]":
    """Text that repeats on millions of rows is stored once."""
    return pd.Series(pd.Categorical.from_codes(codes, pd.Index(list(labels)), ordered))


def stack(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, ignore_index=True)


def period_labels(panel: Panel) -> list[str]:
    """The panel's periods, and those that a forecast can reach."""
    return list(pd.period_range(panel.periods[0], panel.periods[-1] + 12).astype(str))


def backtest(outlooks: list[Outlook], panel: Panel) -> pd.DataFrame:
    return stack(
        _rows(outlook, panel, np.broadcast_to(outlook.scored, outlook.forecast.shape))
        for outlook in outlooks
    )


def forecasts(outlooks: list[Outlook], panel: Panel) -> pd.DataFrame:
    frame = stack(
        _rows(o, panel, ~np.isnan(o.forecast) & (o.cutoffs == o.cutoffs[-1])) for o in outlooks
    )
    frame = frame.drop(columns="actual").astype(
        dict.fromkeys(["unit", "cutoff", "period", "scheme"], str)
    )
    frame.insert(1, "name", frame["unit"].map(panel.units.names))
    return frame


def weights(runs: list[Run], panel: Panel) -> pd.DataFrame:
    frames = []
    for run in runs:
        frame = loan_rows(run.loans, list(run.forecasts), panel.units.ids)
        frame.insert(1, "cutoff", coded(np.zeros(len(frame), int), [str(panel.periods[-1])]))
        frame.insert(2, "horizon", run.horizon)
        frame.insert(3, "window", run.window)
        frames.append(frame)
    return stack(frames)


def loan_rows(loans: list[Loans], schemes: list[str], ids: Iterable[str]) -> pd.DataFrame:
    """unit, scheme, lender, weight."""
    labels = [*ids, OTHERS]
    none = np.zeros(0, int)
    loans = sorted(loans, key=lambda part: schemes.index(part.scheme))
    positions = [np.full(len(part.weights), schemes.index(part.scheme)) for part in loans]
    lenders = np.concatenate([none, *(part.lenders for part in loans)])
    return pd.DataFrame(
        {
            "unit": coded(np.concatenate([none, *(part.targets for part in loans)]), labels),
            "scheme": coded(np.concatenate([none, *positions]), schemes),
            "lender": coded(lenders % len(labels), labels),
            "weight": np.concatenate([np.zeros(0), *(part.weights for part in loans)]),
        }
    )


def _rows(outlook: Outlook, panel: Panel, chosen: Mask) -> pd.DataFrame:
    scheme, unit, step = np.nonzero(chosen)
    cutoff, periods = outlook.cutoffs[step], period_labels(panel)
    return pd.DataFrame(
        {
            "unit": coded(unit, panel.units.ids),
            "cutoff": coded(cutoff, periods, ordered=True),
            "period": coded(cutoff + outlook.horizon, periods, ordered=True),
            "horizon": outlook.horizon,
            "window": outlook.window,
            "scheme": coded(scheme, outlook.schemes),
            "forecast": outlook.forecast[chosen],
            "actual": outlook.actual[unit, step],
        }
        | {name: bound[chosen] for name, bound in outlook.bounds.items()}
    )
