"""What has changed since the last forecast, and how earlier ones fared."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from unitavg_cli.config.panel import Measure
from unitavg_cli.hierarchy.groups import UNIT
from unitavg_cli.reports.bulletin import Bulletin
from unitavg_cli.reports.data import some_horizons
from unitavg_cli.reports.tables import TextTable

REVISIONS = 5


def revisions(bulletin: Bulletin) -> tuple[list[str], list[TextTable]]:
    say, measure, table = bulletin.say, bulletin.measure, _archived(bulletin)
    last = table[(table["scheme"] == bulletin.report.scheme) & table["is_previous"]]
    if last.empty:
        archived = bulletin.report.archived
        return [
            say("revision.none" if archived is None or archived.empty else "revision.other")
        ], []
    texts = [
        say(
            "revision.outcome",
            period=say.period(row["period"]),
            then=say.amount(row["forecast"], measure),
            now=say.amount(row["actual"], measure),
        )
        for _, row in bulletin.of_focus(last).dropna(subset="actual")[-1:].iterrows()
    ]
    both = bulletin.monthly.merge(
        last[["row", "period", "forecast"]], on=["row", "period"], suffixes=("", "_then")
    )
    both = both[both["period"] == both["period"].min()].dropna(subset=["forecast", "forecast_then"])
    both["change"] = both["forecast"] - both["forecast_then"]
    texts += [_revision(bulletin, row) for _, row in bulletin.of_focus(both).iterrows()]

    units = both[both["level"] == UNIT]
    if units.empty:
        return texts or [say("revision.none")], []
    size = units["change"].abs() / (units["forecast_then"] if measure == "count" else 1)
    rows = [
        [
            f"{row['name']} ({row['remark']})" if row["remark"] else row["name"],
            *(say.amount(row[name], measure) for name in ("forecast_then", "forecast")),
            say.change(row["change"], measure, signed=True),
        ]
        for _, row in units.loc[size.nlargest(REVISIONS).index].iterrows()
    ]
    title = say(
        "revision.largest",
        period=say.period(units["period"].iloc[0]),
        cutoff=say.period(last["cutoff"].iloc[0]),
    )
    header = [say(f"column.{name}") for name in ("region", "then", "now", "difference")]
    return texts, [TextTable(title, header, rows)]


def _revision(bulletin: Bulletin, row: "pd.Series[Any]") -> str:
    say, measure = bulletin.say, bulletin.measure
    shown = round(row["change"], say.digits(measure))
    return say(
        f"revision.{'raised' if shown > 0 else 'lowered' if shown < 0 else 'kept'}",
        period=say.period(row["period"]),
        change=say.change(abs(row["change"]), measure),
        then=say.amount(row["forecast_then"], measure),
        now=say.amount(row["forecast"], measure),
    )


def published_record(bulletin: Bulletin) -> Iterator[TextTable]:
    """Of the region itself, and of its units."""
    table = _archived(bulletin).dropna(subset="actual")
    table = table.assign(mae=table["error"].abs(), coverage_80=table["within_80"].astype(float))
    for name, rows in _scopes(bulletin, bulletin.of_focus(table), table[table["level"] == UNIT]):
        scores = rows.groupby(["horizon", "scheme"], as_index=False).agg(
            mae=("mae", "mean"), coverage_80=("coverage_80", "mean"), cutoffs=("cutoff", "nunique")
        )
        yield _scores(bulletin, bulletin.say("record.published", region=name), scores)


def backtest_record(bulletin: Bulletin) -> Iterator[TextTable]:
    """Of the region's level and of the units, then of all levels, over the whole panel."""
    report = bulletin.report
    table = report.result.coverage[report.result.coverage["window"] == report.main_case[0]]
    for level in dict.fromkeys([report.totals.regions["level"][report.focus.row], UNIT]):
        rows = table[table["level"] == level]
        name = bulletin.say("record.mean_of", level=report.level_name(level))
        if (rows["scheme"] == report.scheme).any():
            region = bulletin.region_name if level == "national" else name
            yield _scores(bulletin, bulletin.say("record.backtest_table", region=region), rows)
    horizon = report.main_case[1]
    nearest = table[table["horizon"] == horizon]
    if report.panel.units.levels and (nearest["scheme"] == report.scheme).any():
        title = bulletin.say("record.by_level", ahead=bulletin.say("column.ahead"), horizon=horizon)
        yield _scores(bulletin, title, nearest, by="level")


def _scopes(
    bulletin: Bulletin, own: pd.DataFrame, units: pd.DataFrame
) -> Iterator[tuple[str, pd.DataFrame]]:
    parts = bulletin.say("record.mean_of", level=bulletin.report.level_name())
    for name, rows in ((bulletin.region_name, own), (parts, units)):
        if (rows["scheme"] == bulletin.report.scheme).any():
            yield name, rows


def _scores(bulletin: Bulletin, title: str, scores: pd.DataFrame, by: str = "horizon") -> TextTable:
    report, say = bulletin.report, bulletin.say
    naive = {
        s.title: say(f"naive.{s.name}")
        for s in report.config.schemes
        if s.title in report.config.baselines
    }
    errors = scores.pivot(index=by, columns="scheme", values="mae").reindex(
        columns=[report.scheme, *naive]
    )
    own = scores[scores["scheme"] == report.scheme].set_index(by)
    measure: Measure = bulletin.measure
    digits = say.digits(measure) + (measure == "rate")
    if by == "horizon":
        labels: dict[Any, str] = {h: str(h) for h in some_horizons(own.index.to_series())}
    else:
        labels = {
            level: report.level_name(level)
            for level in sorted(own.index, key=lambda level: level == UNIT)
        }
    rows = [
        [
            label,
            str(own["cutoffs"][key]),
            *(say.number(error, digits) for error in errors.loc[[key]].to_numpy()[0]),
            say.share(own["coverage_80"][key]),
        ]
        for key, label in labels.items()
    ]
    header = [
        say("column.ahead" if by == "horizon" else "column.level"),
        say("column.scored"),
        say("column.published"),
        *naive.values(),
        say("column.coverage"),
    ]
    return TextTable(title, header, rows)


def _archived(bulletin: Bulletin) -> pd.DataFrame:
    """Of the region and its parts, with the last vintage of each cutoff only."""
    report, table = bulletin.report, bulletin.report.archived
    if table is None or table.empty:
        columns = [
            "row",
            "level",
            "scheme",
            "cutoff",
            "actual",
            "error",
            "within_80",
            "is_previous",
        ]
        return pd.DataFrame(columns=columns)
    is_last = table["vintage"] == table.groupby("cutoff")["vintage"].transform("max")
    in_window = table["window"] == str(report.main_case[0])
    return table[is_last & in_window & table["row"].isin(bulletin.regions.index)]
