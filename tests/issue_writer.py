"""The BA's monthly issue, made up, in the layout that third parties describe."""

import io
import zipfile
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
from stand_in import MONTHS

OVERVIEW, ALL_REGIONS = "Übersicht_Kreise", "Gesamt"
SHARES = {"SGB_II": 0.6, "SGB_III": 0.4, "Frauen": 0.45, "Männer": 0.55, "schwerbehindert": 0.06}
HEADER, FIRST_MONTH = 9, 3  # the row of the months, and the column of the first


@dataclass
class Issue:
    """Each workbook is rows by sheet, which a test may spoil before it asks for the bytes."""

    month: pd.Period
    counts: dict = field(default_factory=dict)
    rates: dict = field(default_factory=dict)

    def row(self, key, sheet=OVERVIEW, book="counts"):
        return next(
            row for row in getattr(self, book)[sheet] if len(row) > 3 and row[0].startswith(key)
        )

    @property
    def latest(self):
        """The column of the month that is reported."""
        return FIRST_MONTH + 11 + self.month.month

    @property
    def members(self):
        start = f"{self.month.strftime('%Y%m')}_Heft_pol_SGBI_Arbeitslose"
        books = {f"{start}.xlsx": self.counts, f"{start}nQuoten.xlsx": self.rates}
        return {name: workbook(sheets) for name, sheets in books.items() if sheets}

    def __bytes__(self):
        return zipped(self.members)

    def save(self, folder, name=None):
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / (name or f"{self.month}.zip")
        path.write_bytes(bytes(self))
        return path


def release_day(month):
    return date(month.year, month.month, 28)


def issue(regions, month, towns=0, groups=(), next_release=None):
    """`towns` are the municipalities in each Kreis."""
    months = pd.period_range(f"{month.year - 1}-01", periods=24, freq="M")
    counts, force = (
        f.loc[:, :month].reindex(columns=months) for f in (regions.counts, regions.force)
    )
    made = Issue(month)
    imprint = [
        [],
        ["Impressum"],
        ["Berichtsmonat:", f"{MONTHS[month.month - 1]} {month.year}"],
        ["Erstellungsdatum:", release_day(month) - timedelta(5)],
        ["Nächster Veröffentlichungstermin:", next_release or release_day(month + 1)],
    ]
    made.counts["Impressum"], made.rates["Impressum"] = imprint, list(imprint)
    sizes = _all_levels(force, regions.names, towns)
    for sheet in (OVERVIEW, ALL_REGIONS, *groups):
        part = _all_levels((counts * SHARES.get(sheet, 1)).round(), regions.names, towns)
        if sheet == OVERVIEW:
            part = part[part.index.str.match(r"\d{5} ")]
        made.counts[sheet] = _sheet("Arbeitslose", part, 0 if sheet == OVERVIEW else "...")
        if sheet in (OVERVIEW, ALL_REGIONS, "SGB_II", "SGB_III"):
            rates = (100 * part / sizes.loc[part.index]).round(1)
            made.rates[sheet] = _sheet("Arbeitslosenquoten", rates, "…")
    return made


def _all_levels(kreise, names, towns):
    """Germany, then each state, Regierungsbezirk and Kreis, followed by its parts."""
    levels = [kreise.rename(lambda id_: f"{id_} {names[id_]}")]
    for digits, kind in ((2, "Land"), (3, "Bezirk")):
        sums = kreise.groupby(kreise.index.str[:digits]).sum(min_count=1)
        levels.append(sums.rename(lambda key, kind=kind: f"{key} {kind} Nr. {key}"))
    for town in range(1, towns + 1):
        part = kreise // towns + (kreise % towns) * (town == 1)
        levels.append(part.rename(lambda id_, town=town: f"{id_}{town:03} Ort {id_}-{town}"))
    nation = kreise.sum(min_count=1).to_frame("Deutschland").T
    return pd.concat([nation, pd.concat(levels).sort_index()])


def _sheet(title, values, to_come):
    first = values.columns[0]
    rows = [
        [title],
        ["Deutschland, Länder, Kreise und Gemeinden"],
        *([] for _ in range(HEADER - 2)),
    ]
    headings = [datetime(month.year, month.month, 1) for month in values.columns]
    rows.append(["", "Jahresdurch-\nschnitt", "Gleitender JD", *headings])
    rows.append(["Region", first.year, first.year + 1, *range(1, 25)])
    for label, numbers in zip(values.index, values.to_numpy(), strict=True):
        known = numbers[~np.isnan(numbers)]
        means = [round(float(part.mean()), 1) for part in (known[:12], known[-12:])]
        rows.append([label, *means, *known.tolist(), *[to_come] * (24 - len(known))])
    return [
        *rows,
        [],
        ["Erstellungsdatum: siehe Impressum"],
        ["© Statistik der Bundesagentur für Arbeit"],
    ]


def zipped(members):
    """The same bytes for the same members."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED, 1)
    return content.getvalue()


def workbook(sheets):
    """Written as XML, as a library takes ten times as long for 11,000 rows."""
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    numbers = range(1, len(sheets) + 1)
    titles = "".join(
        f'<sheet name="{title}" sheetId="{n}" r:id="r{n}"/>' for n, title in enumerate(sheets, 1)
    )

    def links(targets):
        listed = "".join(
            f'<Relationship Id="r{n}" Type="{relations}/{kind}" Target="{target}"/>'
            for n, (kind, target) in enumerate(targets, 1)
        )
        return f"<Relationships>{listed}</Relationships>"

    parts = {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": links([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook xmlns="{main}" xmlns:r="{relations}">'
        f"<sheets>{titles}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": links(
            [("worksheet", f"worksheets/sheet{n}.xml") for n in numbers]
        ),
        "xl/styles.xml": f'<styleSheet xmlns="{main}"><cellXfs><xf numFmtId="0"/>'
        '<xf numFmtId="17"/></cellXfs></styleSheet>',
    }
    for n, rows in zip(numbers, sheets.values(), strict=True):
        lines = "".join(_line(line, row) for line, row in enumerate(rows, 1))
        parts[f"xl/worksheets/sheet{n}.xml"] = (
            f'<worksheet xmlns="{main}"><sheetData>{lines}</sheetData></worksheet>'
        )
    return zipped(parts)


_LETTERS = [a + b for a in ("", "A") for b in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"]


def _line(line, row):
    cells = []
    for letter, value in zip(_LETTERS, row, strict=False):
        start = f'<c r="{letter}{line}"'
        if isinstance(value, date):
            cells.append(f'{start} s="1"><v>{value.toordinal() - 693594}</v></c>')
        elif not isinstance(value, str):
            cells.append(f"{start}><v>{value:.10g}</v></c>")
        elif value:
            cells.append(f'{start} t="inlineStr"><is><t>{escape(value)}</t></is></c>')
    return f'<row r="{line}">{"".join(cells)}</row>'
