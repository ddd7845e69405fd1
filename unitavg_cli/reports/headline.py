"""The result in a few plain sentences."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from unitavg_cli.reports.bulletin import Bulletin
from unitavg_cli.results.drivers import AVERAGE, VALUE


def title(bulletin: Bulletin) -> str:
    kind = "german" if bulletin.report.panel.of_unemployment else "other"
    return f"{bulletin.say(f'title.{kind}')}: {bulletin.region_name}"


def banners(bulletin: Bulletin) -> list[str]:
    """What a reader must know before any number."""
    report, say = bulletin.report, bulletin.say
    found = [say("title.synthetic")] * report.panel.provenance.synthetic
    if scenario := report.config.scenario:
        measure = scenario.measure or bulletin.measure
        given = [*scenario.annual.items(), *scenario.monthly.items()]
        path = [f"{say.period(period)}: {say.amount(value, measure)}" for period, value in given]
        found.append(say("title.conditional", path="; ".join(path[:3] + ["…"] * (len(path) > 3))))
    if report.result.scenario is not None:
        found[-1] = " ".join([found[-1], *_implied(bulletin, report.result.scenario)])
    return found


def _implied(bulletin: Bulletin, path: pd.DataFrame) -> Iterator[str]:
    """Of the periods that are not given themselves: the first, and a given year's or the last."""
    say, measure = bulletin.say, path["measure"].iloc[0]
    free, averaged = path.index[path["given"] != VALUE], path.index[path["given"] == AVERAGE]
    if len(free):
        rows = path.loc[sorted({free[0], averaged[-1] if len(averaged) else free[-1]})]
        implied = [
            say("title.implied_value", value=say.amount(value, measure), period=say.period(period))
            for value, period in zip(rows["implied"], rows["period"], strict=True)
        ]
        own = [say.amount(value, measure) for value in rows["unconditional"]]
        joint = say("title.and")
        yield say("title.implied", implied=joint.join(implied), own=joint.join(own))
    if not path["plausible"].all():
        yield say("title.implausible")


def sentences(bulletin: Bulletin) -> list[str]:
    say, rows = bulletin.say, bulletin.of_focus(bulletin.monthly)
    if rows.empty or pd.isna(rows["forecast"].iloc[0]):
        following = bulletin.report.panel.periods[-1] + bulletin.report.main_case[1]
        cause = (
            "unsettled"
            if bulletin.report.totals.unsettled[bulletin.report.focus.row]
            else "withheld"
        )
        return [say(f"headline.{cause}", period=say.period(following))]
    first = rows.iloc[0]
    has_seasons = bulletin.report.panel.season > 1
    remark = bulletin.full_remark(first["remark"])
    return [
        *_next_period(bulletin, first),
        *(
            _annual(bulletin, year)
            for _, year in bulletin.of_focus(bulletin.annual).iterrows()
            if has_seasons
        ),
        *[say("headline.remark", remark=remark)] * bool(remark),
    ]


def _next_period(bulletin: Bulletin, row: "pd.Series[Any]") -> Iterator[str]:
    say, measure, panel = bulletin.say, bulletin.measure, bulletin.report.panel
    value, period = say.amount(row["forecast"], measure), say.period(row["period"])
    if not panel.of_unemployment:
        yield say("headline.other", value=value, period=period)
    elif measure == "count" and pd.notna(row["rate"]):
        yield say(
            "headline.count_and_rate",
            value=value,
            period=period,
            rate=say.amount(row["rate"], "rate"),
        )
    else:
        yield say(f"headline.{measure}", value=value, period=period)

    def direction(change: float, words: tuple[str, str, str]) -> str:
        shown = round(change, say.digits(measure))
        return f"headline.{words[0] if shown > 0 else words[1] if shown < 0 else words[2]}"

    if pd.notna(change := row["forecast"] - row["year_ago"]):
        size = say.change(abs(change), measure)
        if measure == "count" and row["year_ago"]:
            size += f" ({say.share(abs(change) / row['year_ago'], 1)})"
        key = direction(change, ("more", "less", "same"))
        yield say(key, change=size, a_year_ago=say("headline.a_year_ago"))
    if pd.notna(change := row["adjusted_change"]) and panel.season > 1:
        key = direction(change, ("rises", "falls", "stays"))
        yield say(
            key, change=say.change(abs(change), measure), period=say.period(panel.periods[-1])
        )
    if row["lo_80"] < row["hi_80"]:
        yield say(
            "headline.bounds",
            low=say.amount(row["lo_80"], measure),
            high=say.amount(row["hi_80"], measure),
            period=period,
        )


def _annual(bulletin: Bulletin, row: "pd.Series[Any]") -> str:
    say, measure = bulletin.say, bulletin.measure
    low, high, value, before = (
        say.amount(row[name], measure) for name in ("lo_80", "hi_80", "forecast", "previous_year")
    )
    bounds = previous = ""
    if pd.notna(row["previous_year"]):
        previous = say("headline.annual_previous", value=before, year=row["year"] - 1)
    if row["lo_80"] < row["hi_80"]:
        bounds = say("headline.annual_bounds", low=low, high=high)
    elif bulletin.report.config.scenario and row["lo_80"] == row["hi_80"]:
        return say("headline.annual_given", year=row["year"], value=value, previous=previous)
    return say("headline.annual", year=row["year"], value=value, bounds=bounds, previous=previous)
