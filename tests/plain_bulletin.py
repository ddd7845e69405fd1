"""The bulletin a second time, from the CSV files in plain pandas, with none of the package's code.

A text is compared by its facts: its numbers, periods and words of direction, in their order.
"""

import calendar
import math
import re
from functools import cache

import numpy as np
import pandas as pd

UP, DOWN, LEVEL = "up", "down", "level"
WORDS = {
    UP: "more|rise|raised|higher|mehr|steigt|Anstieg|angehoben|höhere?",
    DOWN: "less|fall|lowered|lower|weniger|sinkt|Rückgang|gesenkt|niedrigere?",
    LEVEL: "the same|hardly change|stays|etwa so (?:viel|hoch)|nahezu unverändert|kaum|bleibt bei",
    "largest": "Largest|Stärkster",
    "smallest": "Smallest|Schwächster",
    "a year ago": "a year earlier|ein Jahr zuvor",
    "adjusted": "Seasonally adjusted|Saisonbereinigt",
    "season": "season|Saisonbewegung|Saison",
    "trend": "trend|Trend",
    "indicators": "leading indicators|Frühindikatoren",
    "equally": "equally|gleichen Teilen",
    "outcome": "actual figure|Ist-Wert(?= für)",
    "model": "the new data|den neuen Daten",
    "count": "number of unemployed|Zahl der Arbeitslosen",
    "rate": "unemployment rate|Arbeitslosenquote",
    "average": "On average|Jahresdurchschnitt",
}
GERMAN = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
MONTHS = {
    name[:3]: n
    for names in (calendar.month_name[1:], GERMAN.split())
    for n, name in enumerate(names, 1)
}
UNITS = {"%": " %", "per cent": " %", "Prozent": " %", "percentage points": " pp"}
UNITS["Prozentpunkte"] = " pp"
FACT = re.compile(
    rf"\b(?P<month>{'|'.join(MONTHS)})[a-z]*\.? (?P<year>\d{{4}})"
    rf"|(?P<number>[+−]?\d(?:[\d.,]*\d)?)(?:[ -](?P<unit>{'|'.join(sorted(UNITS)[::-1])}))?"
    rf"|\b(?P<word>{'|'.join(WORDS.values())})\b"
)
SCHEMES = ["recommended", "no_change", "last_years_change"]


def in_english(text, language):
    """Only its numbers and spaces change."""
    text = text.replace("\xa0", " ")
    swap = str.maketrans(",.", ".,")
    return (
        re.sub(r"(?<=\d)[.,](?=\d)", lambda m: m[0].translate(swap), text)
        if language == "de"
        else text
    )


def facts(text, language):
    found = []
    for fact in FACT.finditer(in_english(text, language)):
        if fact["month"]:
            found.append(f"{fact['year']}-{MONTHS[fact['month']]:02}")
        elif fact["number"]:
            found.append(fact["number"] + UNITS.get(fact["unit"], ""))
        else:
            found.append(
                next(
                    k
                    for k, words in WORDS.items()
                    if re.match(rf"({words})\b", fact["word"] + " für")
                )
            )
    return found


def step_of(width, finest):
    """The rule: the largest power of ten that fits ten times into the 80 % range."""
    step = finest
    while 10 * step * 10 <= width:
        step *= 10
    return step


def to(value, step):
    return math.copysign(math.floor(abs(value) / step + 0.5), value) * step


def written(value, step, signed=False):
    if np.isnan(value):
        return "–"
    value = to(value, step)
    sign = "−" if value < 0 else "+" if signed and value > 0 else ""
    return f"{sign}{abs(value):,.{max(0, round(-math.log10(step)))}f}"


def as_published(row):
    """The forecast of a count in a row of a CSV file."""
    return written(row["forecast"], step_of(row["hi_80"] - row["lo_80"], 1))


def way(change):
    return UP if change > 1e-9 else DOWN if change < -1e-9 else LEVEL


class Figure:
    """A count or a rate of one region in one month or year, with the values before it."""

    def __init__(self, measure, value, low, high, before, year_ago):
        self.measure, self.value, self.low, self.high = measure, value, low, high
        self.before, self.year_ago = before, year_ago
        self.width = np.nan_to_num(high - low)
        self.step = step_of(self.width, 1 if measure == "count" else 0.1)
        self.has_range = self.width > 0 and to(low, self.step) != to(high, self.step)

    def amount(self, value=None):
        value = self.value if value is None else value
        return written(value, self.step) + (" %" if self.measure == "rate" else "")

    def change(self, since):
        if np.isnan(since):
            return np.nan
        if self.measure == "count":
            return to(self.value - since, self.step)
        return to(self.value, self.step) - to(since, self.step)

    def size(self, change, signed=False):
        """In a sentence."""
        text = written(change if signed else abs(change), self.step, signed)
        return text + (" pp" if self.measure == "rate" else "")

    @property
    def percent(self):
        """On the year, and its step."""
        percent = 100 * (self.value / self.year_ago - 1) if self.change(self.year_ago) else 0
        return percent, step_of(100 * self.width / self.year_ago, 0.1)

    @property
    def year_change(self):
        return to(*self.percent) if self.measure == "count" else self.change(self.year_ago)

    @property
    def range_cell(self):
        return (
            f"{written(self.low, self.step)} – {self.amount(self.high)}" if self.has_range else "–"
        )

    @property
    def before_cell(self):
        return written(self.change(self.before), self.step, signed=True)

    @property
    def year_cell(self):
        if self.measure == "count":
            return written(*self.percent, signed=True) + " %"
        return written(self.year_change, self.step, signed=True)

    def compared(self, since, label, *, in_percent=False):
        change = self.change(since)
        if way(change) == LEVEL:
            return [LEVEL, label]
        found = [self.size(change)]
        if in_percent and self.measure == "count" and to(*self.percent):
            found.append(written(abs(self.percent[0]), self.percent[1]) + " %")
        return [*found, way(change), label]


class Plain:
    """A region goes by its level and its id, or by its name if it is no unit.

    `actual` has a frame for the count and one for the rate: a row a month, a column a region.
    """

    def __init__(self, folder, actual, measure="count"):
        self.folder, self.actual, self.measure = folder, actual, measure
        self.figure = cache(self._figure)
        self.other = "rate" if measure == "count" else "count"
        self.months = self._read("forecasts.csv", "aggregates.csv", index="period")
        self.years = self._read("annual.csv", index="year")
        self.tested = self._read("region_scores.csv", index="horizon", schemes=SCHEMES)
        records = "track_record.csv", "track_record_aggregates.csv"
        self.scored = self._read(*records, index="horizon", schemes=SCHEMES)
        self.latest = pd.Period(self.months["national", "national"]["cutoff"].iloc[0])
        self.next = self.latest + 1
        self.all_years = list(self.years["national", "national"].index)
        self.ahead = [pd.Period(period) for period in self.months["national", "national"].index]
        parts = [f"{part}/{self.latest - 1}_v1.csv" for part in ("archive", "archive_aggregates")]
        self.last = self._read(*parts, index="period") if (folder / parts[0]).exists() else {}

    def _read(self, *names, index, schemes=("recommended",)):
        tables = (pd.read_csv(self.folder / name, dtype={"unit": str}) for name in names)
        table = pd.concat([t.assign(level=t.get("level", "unit")) for t in tables])
        if "scheme" in table:
            table = table[table["scheme"].isin(schemes)]
        labels = table["unit"].where(table["level"] == "unit", table["name"]).to_numpy()
        groups = table.set_index(index).groupby([table["level"].to_numpy(), labels])
        return dict(list(groups))

    def _figure(self, region, period, measure=None):
        """Of a month, or of a year if `period` is a number."""
        measure, is_year = measure or self.measure, isinstance(period, int)
        past, ahead = self.actual[measure][region], (self.years if is_year else self.months)[region]

        def row(period):
            key = period if is_year else str(period)
            if key in ahead.index:
                return [ahead.at[key, measure + end] for end in ("", "_lo_80", "_hi_80")]
            known = past[f"{key}-01" : f"{key}-12"].mean() if is_year else past[key]
            return [known, np.nan, np.nan]

        year_ago = period - (1 if is_year else 12)
        return Figure(measure, *row(period), row(period - 1)[0], row(year_ago)[0])

    def actual_sentence(self, region):
        main, other = (self.figure(region, self.latest, m) for m in (self.measure, self.other))
        return [str(self.latest), self.measure, main.amount(), self.other, other.amount()]

    def lead(self, region, language):
        value, when = self.figure(region, self.next).amount(), str(self.next)
        return [self.measure, value, when] if language == "en" else [self.measure, when, value]

    def details(self, region, language):
        """German puts the period before the number, and English after it."""
        now, when = self.figure(region, self.next), str(self.next)
        is_english = language == "en"
        record = self.tested[region].query("scheme == 'recommended'").loc[1]
        found = self._changes(region, self.measure)
        if now.has_range:
            found += ["80 %", self.measure, when, now.amount(now.low), now.amount(now.high)]
            found.append(f"{100 * record['coverage_80']:.0f} %")

        adjusted = to(self.months[region].at[when, "adjusted_change"], now.step)
        size = [now.size(adjusted)] if adjusted else []
        if is_english:
            found += ["adjusted", self.measure, way(adjusted), *size, when]
        elif adjusted:
            found += ["adjusted", way(adjusted), self.measure, when, *size]
        else:
            found += ["adjusted", self.measure, when, LEVEL]

        other = self.figure(region, self.next, self.other).amount()
        found += [self.other, other, when] if is_english else [self.other, when, other]
        found += self._changes(region, self.other)
        for year in self.all_years:
            mean = self.figure(region, year)
            found += ["average", str(year), self.measure, mean.amount()]
            if mean.has_range:
                found += ["80 %", mean.amount(mean.low), mean.amount(mean.high)]
            found += mean.compared(mean.year_ago, str(year - 1), in_percent=True)
        for period in (self.next, self.latest + 12):
            found += self._drivers(region, period)
        return found

    def _changes(self, region, measure):
        now = self.figure(region, self.next, measure)
        on_year = now.compared(now.year_ago, "a year ago", in_percent=True)
        return now.compared(now.before, str(self.latest)) + on_year

    def _drivers(self, region, period):
        now, row = self.figure(region, period), self.months[region].loc[str(period)]
        change, effect = now.change(row["latest"]), np.nan_to_num(row["indicator_effect"])
        whole = row["forecast"] - row["latest"]
        season = whole - row["adjusted_change"] if period == self.next else 0
        parts = pd.Series(
            {"season": season, "indicators": effect, "trend": whole - season - effect}
        )
        parts = parts[parts != 0].sort_values(ascending=way(change) == DOWN)
        sizes = parts.map(lambda size: to(size, now.step))
        shown = sizes[sizes != 0]
        listed = [fact for name, size in shown.items() for fact in (name, now.size(size, True))]
        if len(shown) < 2 or way(shown.sum()) != way(change):
            listed = []
        if way(change) == LEVEL:
            return [str(period), self.measure, LEVEL, *listed]
        tied = list(shown.index[shown == sizes.iloc[0]])
        causes = ["equally", *tied] if len(tied) > 1 else [parts.index[0]]
        return [way(change), now.size(change), str(period), *causes, *listed]

    def revisions(self, region, language):
        if not self.last:
            return []
        last, latest = self.last[region], self.figure(region, self.latest)
        start = last.loc[str(self.latest)]
        then = Figure(self.measure, *start[["forecast", "lo_80", "hi_80"]], np.nan, np.nan)
        found = [str(self.latest), then.amount(), latest.amount()]
        for period in (self.next, self.latest + 12):
            now, before = self.figure(region, period), last.loc[str(period)]
            change = to(now.value, now.step) - to(before["forecast"], now.step)
            if way(change) == LEVEL:
                found += [str(period), LEVEL, now.amount()]
                continue
            told = [way(change), now.size(change)][:: 1 if language == "en" else -1]
            found += [str(period), *told, now.amount(before["forecast"]), now.amount()]
            effect = self.months[region].at[str(period), "indicator_effect"]
            parts = {
                "outcome": latest.value - start["forecast"],
                "indicators": effect - (before["indicator_effect"] - start["indicator_effect"]),
            }
            parts["model"] = now.value - before["forecast"] - np.nansum(list(parts.values()))
            cause = (pd.Series(parts) * np.sign(change)).idxmax()
            found += [cause, *([str(self.latest)] if cause == "outcome" else []), way(change)]
        return found

    def largest_revisions(self, regions):
        lines = []
        for region in regions:
            now, then = (
                self.figure(region, self.next),
                self.last[region].at[str(self.next), "forecast"],
            )
            if way(change := to(now.value, now.step) - to(then, now.step)) != LEVEL:
                size = abs(now.value - then) / (then if self.measure == "count" else 1)
                lines.append(
                    (size, region, [now.amount(then), now.amount(), now.size(change, True)])
                )
        return [line[1:] for line in sorted(lines, reverse=True)[:5]]

    def extremes(self, regions, period):
        """The facts of a line of the comparison, and the regions that it names."""
        figures = {region: self.figure(region, period) for region in regions}

        def rank(region):
            figure = figures[region]
            exact = figure.value - figure.year_ago
            exact /= figure.year_ago if self.measure == "count" else 1
            return round(figure.year_change, 6), exact

        def sizes(named):
            unit = " pp" if self.measure == "rate" else ""
            return [figures[region].year_cell + unit for region in named]

        ranked = sorted(regions, key=rank, reverse=True)
        if len(ranked) <= 4:
            return sizes(ranked), ranked
        rises = [region for region in ranked if rank(region)[0] > 0]
        falls = [region for region in ranked[::-1] if rank(region)[0] < 0]
        ends = [("largest", UP, rises[:3]), ("largest", DOWN, falls[:3])]
        if len(rises) == len(ranked):
            ends[1] = "smallest", UP, rises[::-1][:3]
        elif len(falls) == len(ranked):
            ends = [ends[1], ("smallest", DOWN, falls[::-1][:3])]
        found = [f for size, to_, named in ends if named for f in (size, to_, *sizes(named))]
        return found, [region for *_, named in ends for region in named]

    def counted(self, regions, period, language):
        """How many of them rise and fall."""
        ways = [way(self.figure(region, period).year_change) for region in regions]
        rises, falls, whole = str(ways.count(UP)), str(ways.count(DOWN)), str(len(ways))
        if len(ways) <= 4:
            return []
        if whole in (rises, falls):
            return [ways[0], whole][:: 1 if language == "en" else -1]
        found = []
        for direction, count in ((UP, rises), (DOWN, falls)):
            if count != "0":
                numbers = [count] if found else [count, whole]
                found += [direction, *numbers] if language == "en" else [*numbers, direction]
        return found

    def period_line(self, region, period):
        """The cells of a table of months or years."""
        main, other = (self.figure(region, period, m) for m in (self.measure, self.other))
        on_month = [] if isinstance(period, int) else [main.before_cell]
        cells = [main.amount(), main.range_cell, *on_month, main.year_cell]
        return [*cells, other.amount(), other.year_cell]

    def region_line(self, region, period):
        """The cells of a table of regions."""
        known = self.all_years[0] - 1 if isinstance(period, int) else self.latest
        main, other = (self.figure(region, period, m) for m in (self.measure, self.other))
        actual = self.figure(region, known).amount()
        return [actual, main.amount(), main.range_cell, main.year_cell, other.amount()]

    def record(self, regions):
        """The tables of the published forecasts, if there are any, and of the test forecasts."""
        tables = []
        if self.last:
            scored = pd.concat(self.scored[region] for region in regions)
            scored = scored.assign(mae=scored["error"].abs(), coverage_80=scored["within_80"])
            tables.append(self._errors(scored, lambda rows: rows["cutoff"].nunique()))
        tested = pd.concat(self.tested[region] for region in regions)
        return [*tables, self._errors(tested, lambda rows: rows["cutoffs"].max())]

    def _errors(self, table, cases):
        lines, digits = [], 0 if self.measure == "count" else 2
        for horizon, rows in table.groupby("horizon"):
            errors = rows.groupby("scheme")["mae"].mean()[SCHEMES]
            own = rows[rows["scheme"] == "recommended"]
            held = f"{100 * own['coverage_80'].mean():.0f} %"
            lines.append(
                [str(horizon), *(f"{e:,.{digits}f}" for e in errors), held, str(cases(own))]
            )
        return lines
