"""A made-up Germany, served as the BA's API serves the real one, and saved as its workbooks are."""

import json
from copy import deepcopy
from datetime import datetime

import numpy as np
import pandas as pd
import xlsxwriter
from support import DISTRICTS, KREISE

MONTHS = ["Januar", "Februar", "März", "April", "Mai", "Juni", "Juli", "August", "September",
          "Oktober", "November", "Dezember"]  # fmt: skip
HANAU, MAIN_KINZIG = "06415", "06435"
MERGERS = {  # the old ids, by the new id and name: two keep an old id
    ("251", "Lüneburger Heide"): ["221", "251"],
    ("331", "Detmold-Paderborn"): ["331", "373"],
    ("549", "Rhein-Wied-Westerwald"): ["535", "547"],
    ("999", "Reutlingen - Balingen"): ["614", "664"],
}
LAST = pd.Period(pd.Timestamp.now(), "M") - 1
FOOTER = "© Statistik der Bundesagentur für Arbeit\n"


class Regions:
    """Exact counts and labour forces, with a row for each region. By default to last month."""

    def __init__(self, register, months=40, last=LAST):
        random = np.random.default_rng(len(register))
        periods = pd.period_range(end=last, periods=months, freq="M")
        size = len(register), months
        season = np.outer(random.uniform(0.03, 0.1, size[0]), np.cos(periods.month * np.pi / 6))
        rates = random.uniform(3, 10, (size[0], 1)) * np.exp(
            season + random.normal(0, 0.01, size).cumsum(axis=1)
        )
        base = (periods.year - (periods.month < 5) - last.year).to_numpy()
        self.force = pd.DataFrame(
            np.outer(register["labour_force"], 1.005**base), register.index, periods
        ).round()
        self.counts = (self.force * rates / 100).round()
        self.names = dict(register["name"])
        self.of_kreise = "kind" in register

    def merge(self, old, new, name):
        self.counts, self.force = (
            frame.rename(dict.fromkeys(old, new)).groupby(level=0).sum()
            for frame in (self.counts, self.force)
        )
        self.names = {id_: text for id_, text in self.names.items() if id_ not in old} | {new: name}
        return self

    def split(self, old, new, name):
        for frame, share in ((self.counts, 0.35), (self.force, 0.23)):
            frame.loc[new] = (frame.loc[old] * share).round()
            frame.loc[old] -= frame.loc[new]
        self.names[new] = name
        return self

    def without(self, id_):
        """A copy, in which no other region has taken over its counts."""
        rest = deepcopy(self)
        rest.counts, rest.force = self.counts.drop(id_), self.force.drop(id_)
        del rest.names[id_]
        return rest

    @property
    def rates(self):
        return (100 * self.counts / self.force).round(1)

    @property
    def rounded(self):
        return (self.counts / 10).round() * 10

    def rate_of(self, ids, month=LAST):
        return 100 * self.counts.loc[ids, month].sum() / self.force.loc[ids, month].sum()

    def urls(self, id_):
        name = self.names[id_]
        if self.of_kreise:
            return (
                f"/api/EckwerteZeitreiheALO?Kreis={name}",
                f"/api/EckwerteTabelleALOKr?Kreis={name}",
            )
        key = "Agentur für Arbeit"
        return (
            f"/api/EckwerteZeitreiheALO?{key}={name}",
            f"/api/EckwerteTabelleALOAA?{key}=AA {name}",
        )

    def publish(self, server, month=LAST):
        key, pad = ("Kreis", "000") if self.of_kreise else ("Agentur für Arbeit", "")
        entries = [
            {"formValues": {"Filtername": key, "DESC": name, "BA_SCHL": id_ + pad}}
            for id_, name in self.names.items()
        ]
        server.replies = {
            "/regions.js": f"var lists = {json.dumps({'a': entries, 'b': entries})};".encode()
        }
        counts, rates = self.rounded.loc[:, month::-1], self.rates[[month, month - 1, month - 12]]
        labels = [f"{MONTHS[period.month - 1]} {period.year}" for period in counts.columns]
        for id_, series, latest in zip(
            counts.index, counts.to_numpy(), rates.to_numpy(), strict=True
        ):
            title = f"\ufeffArbeitslosigkeit\n{key}:; {self.names[id_]}\n"
            title += "Rechtskreis:; SGB III, SGB II\n\n"
            rows = "".join(
                f"{label};{count:.0f};x\n" for label, count in zip(labels, series, strict=True)
            )
            quoted = ";".join(f"{rate:.1f}".replace(".", ",") for rate in latest)
            tables = (
                f"Berichtsmonat;Arbeitslose;Unterbeschäftigung\n{rows}",
                f"Ausgewählte Merkmale;{labels[0]};{labels[1]};{labels[12]};"
                f"Veränderung {labels[0]} in %;\n"
                f"Arbeitslosenquote (bezogen auf alle zivilen Erwerbspersonen);{quoted};-;\n"
                "im Rechtskreis SGB III;1,0;1,0;1,0;-;\n"
                "Unterbeschäftigungsquote;20,0;20,0;20,0;-;\n",
            )
            server.replies |= {
                url: (title + table + FOOTER).encode()
                for url, table in zip(self.urls(id_), tables, strict=True)
            }
        return self

    def save_workbooks(self, folder, month=LAST, measures=("counts", "rates")):
        """Annual averages left of the months, a row that numbers the columns, and a footer."""
        folder.mkdir(exist_ok=True)
        for measure in measures:
            values = (self.counts if measure == "counts" else self.rates).loc[:, :month]
            annual = values.T.groupby(values.columns.year).mean().T.round(1)
            with xlsxwriter.Workbook(
                folder / f"kreis_{measure}.xlsx", {"default_date_format": "mmm"}
            ) as book:
                book.add_worksheet("Impressum").write_row(3, 0, ["Produkt-ID:", 1767])
                sheet, first = book.add_worksheet("Auswertung"), 1 + annual.shape[1]
                sheet.write(2, 0, "Kreise und kreisfreie Städte (Gebietsstand März 2025)")
                sheet.write(9, 1, "Jahresdurchschnitt 1)")
                sheet.write_row(
                    9,
                    first,
                    [p.year if p.month == 1 or not n else None for n, p in enumerate(values)],
                )
                sheet.write_row(
                    10,
                    1,
                    [
                        *annual.columns,
                        *(datetime(p.year, p.month, p.days_in_month) for p in values),
                    ],
                )
                sheet.write_row(11, 1, range(1, first + values.shape[1]))
                for row, (id_, numbers) in enumerate(
                    zip(values.index, np.hstack([annual, values]), strict=True), 12
                ):
                    sheet.write_row(row, 0, [f"{id_} {self.names[id_]}", *numbers])
                sheet.write_column(
                    row + 1, 0, ["Erstellungsdatum: 01.04.2025, Statistik-Service", 0]
                )
        return self


def kreise(states=None, months=40, last=LAST):
    """The 400 of the workbooks, or those of some states."""
    return Regions(KREISE[KREISE["state"].isin(states)] if states else KREISE, months, last)


def with_hanau(regions):
    return regions.split(MAIN_KINZIG, HANAU, "Hanau, Brüder-Grimm-Stadt")


def districts():
    return Regions(DISTRICTS)


def with_mergers(regions):
    for (new, name), old in MERGERS.items():
        regions.merge(old, new, name)
    return regions


def fetch_command(server, *options):
    urls = [f"--base-url={server.url}/api", f"--regions-url={server.url}/regions.js"]
    return ["fetch", "ba", *urls, "--pause=0", "--retries=0", *options]
