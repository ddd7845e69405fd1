"""What drives a region's outlook: the season, the trend and the leading indicators."""

import math
from collections.abc import Iterator

from unitavg_cli.reports.bulletin.bulletin import Bulletin
from unitavg_cli.reports.bulletin.quantities import Entry
from unitavg_cli.reports.language import direction


def drivers(bulletin: Bulletin, row: int) -> Iterator[str]:
    """A sentence for the next period, and one for a year ahead."""
    say, measure, entries = bulletin.say, bulletin.measure, bulletin.entries(row)
    latest = entries[bulletin.latest].main.exact
    for entry in (entries[step] for step in bulletin.highlights):
        change = entry.main.change(latest)
        if change is None or math.isnan(entry.adjusted_change):
            continue
        parts = _parts(bulletin, entry, entry.main.exact - latest)
        # The first is the one that pushes hardest the way of the whole.
        names = sorted(parts, key=lambda name: parts[name], reverse=change >= 0)
        shown = {name: size for name in names if (size := entry.main.round(parts[name]))}
        sizes = ", ".join(
            f"{say(f'driver.{name}')} {say.change(size, measure, signed=True)}"
            for name, size in shown.items()
        )
        yield say.sentence(
            f"driver.{direction(change, up='rise', down='fall', level='level')}",
            subject=bulletin.subject(measure),
            change=say.change(abs(change), measure),
            when=say.when("until", entry.step.period),
            cause=say(f"driver.by_{names[0]}"),
            parts=f" ({sizes})" if len(shown) > 1 else "",
        )


def _parts(bulletin: Bulletin, entry: Entry, change: float) -> dict[str, float]:
    """They add up to the change."""
    season = change - entry.adjusted_change
    if bulletin.report.config.scenario:  # it overrules the indicators
        return {"season": season, "scenario": entry.adjusted_change}
    if math.isnan(entry.indicator_effect):
        return {"season": season, "trend": entry.adjusted_change}
    trend = entry.adjusted_change - entry.indicator_effect
    return {"season": season, "trend": trend, "indicators": entry.indicator_effect}
