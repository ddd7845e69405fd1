"""The page in a browser, the workbook and the console, against the CSV files."""

import re
import shutil
import string
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from hierarchies import hierarchy
from playwright.sync_api import sync_playwright
from support import KREISE, kreise, made_up, recommended, table

from unitavg_cli.reports import forecast as reports
from unitavg_cli.reports.language import catalogue

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
COMMAND = ["forecast", "--config=germany", "--output=out", "--set=report.figures=false"]
SMALL = [*COMMAND, "--data=data.csv", "--set=horizons=[1, 2, 3]", "--set=report.boundaries=null"]
FIGURES = "--set=report.figures=true"
LEVELS = ["part", "directorate", "state", "district", "unit"]


def save(frame):
    long = frame.stack(level=1).rename_axis(["period", "region"])
    long.to_csv("data.csv")


def written(value, digits, language):
    text = f"{value:,.{digits}f}"
    return text.translate(str.maketrans(",.", ".,")) if language == "de" else text


@contextmanager
def opened(address="", width=1200):
    """The page, offline. It may log nothing, and ask for nothing but itself."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        context = browser.new_context(offline=True, viewport={"width": width, "height": 800})
        page, faults, requests = context.new_page(), [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(Path("out/report.html").resolve().as_uri() + address)
        yield page
    assert (faults, len(requests)) == ([], 1)


def go(page, address):
    page.evaluate(
        "to => new Promise(done => { onhashchange = () => done(); location.hash = to; })", address
    )


def check_page(language, horizon):
    """Every row at every level, the sentences, the narrow screen, and axe-core."""
    units, totals = (recommended(table(f"out/{name}.csv")) for name in ("forecasts", "aggregates"))
    rows = pd.concat([totals, units.assign(level="unit")]).query("horizon == @horizon")
    nation = totals.query("level == 'national' and horizon == 1").iloc[0]
    year = table("out/annual.csv").query("level == 'national'").iloc[0]
    quoted = [
        *nation[["count", "lo_80", "hi_80"]],
        abs(nation["count"] - nation["year_ago"]),
        abs(nation["adjusted_change"]),
        *year[["forecast", "lo_80", "hi_80", "previous_year"]],
    ]
    with opened(width=390) as page:
        headline = page.inner_text("#headline")
        assert all(written(value, 0, language) in headline for value in quoted)
        assert f"{written(nation['rate'], 1, language)}\xa0%" in headline
        for level in LEVELS:
            go(page, f"level={level}&ahead={horizon}")
            shown = page.eval_on_selector_all(
                "#list tbody tr",
                "rows => rows.map(r => [r.querySelector('a'), ...r.querySelectorAll('td')]"
                ".map(cell => cell.textContent))",
            )
            expected = [
                [
                    row.name,
                    written(row.count, 0, language),
                    f"{written(row.lo_80, 0, language)} – {written(row.hi_80, 0, language)}",
                    f"{written(row.rate, 1, language)}\xa0%",
                    f"{written(abs(100 * row.count / row.year_ago - 100), 1, language)}\xa0%",
                ]
                for row in rows[rows["level"] == level].itertuples()
            ]
            assert sorted([*row[:4], row[4].lstrip("+−")] for row in shown) == sorted(expected)
            assert page.locator("#map path[data-region]").count() == len(expected)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        found = Axe().run(page).response["violations"]
        assert not [v["id"] for v in found if v["impact"] in ("serious", "critical")]
        assert 2 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 7


@needs_chromium
@pytest.mark.parametrize("language", ["en", "de"])
def test_the_page_shows_the_numbers_of_the_csv_files(run, monkeypatch, language):
    monkeypatch.setattr(reports, "_figures", lambda *_: None)  # the page's map is enough here
    save(kreise(KREISE["state"])[-48:])
    run(*SMALL, f"--set=report.language={language}", FIGURES, "--jobs=1")
    check_page(language, 3)


@needs_chromium
@pytest.mark.slow
def test_germany_on_the_real_data(run, real):
    shown = run(*COMMAND, "--data-dir", real / "data", "--set=report.language=de", FIGURES)
    assert len(shown.splitlines()) <= 40
    check_page("de", 18)
    assert Path("out/report.html").stat().st_size < 5e6
    assert sum(path.stat().st_size for path in Path("out").rglob("*")) < 60e6
    totals = recommended(table("out/aggregates.csv"), horizon=1).groupby("level")
    assert set(totals["latest"].sum()) == {2_806_625}
    assert round(table("out/annual.csv")["previous_year"][0]) == 2_787_112


@needs_chromium
def test_the_keyboard_leads_from_a_region_to_its_parts_and_a_link_back_there(run):
    save(kreise())
    run(*SMALL)
    with opened() as page:
        page.get_by_role("link", name="Saarland", exact=True).press("Enter")
        page.wait_for_selector("#detail .fan svg")
        assert page.evaluate("document.activeElement.id") == "selected"
        assert page.locator("#list tbody tr").count() == 6
        page.press("#list button[data-key=count]", "Enter")
        assert "Saarbrücken" in page.inner_text("#list tbody tr")
        link = page.get_attribute("#selected a", "href")
        page.fill("#search", "giessen")
        assert "Gießen" in page.inner_text("#list tbody tr")
    with opened(link) as page:
        assert "Saarland" in page.inner_text("#path [aria-current]")


@needs_chromium
def test_names_stay_text_and_qualifiers_stand_beside_their_numbers(run):
    names = {"Rostock": "=1+1", "Cottbus": "</script><img src=x>"}
    rates = made_up(30).rename(columns=names)
    rates.loc[rates.index[-1], "=1+1"] = None
    rates.to_csv("data.csv")
    run(*SMALL, "--set=panel={register: null, measure: rate}", "--config=monthly")
    with opened() as page:
        assert {*names.values()} <= {*page.locator("#list a").all_inner_texts()}
        assert "fallback" in page.locator("#list tr", has_text="=1+1").inner_text()
        assert "unweighted mean" in page.inner_text("#headline")
    assert not re.search(r"(^|,)=", Path("out/forecasts.csv").read_text("utf-8"), re.MULTILINE)
    cells = [c for s in openpyxl.load_workbook("out/forecasts.xlsx") for r in s for c in r]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


@needs_chromium
def test_own_levels_nested_and_crossed_lead_to_their_parts(run):
    made = hierarchy(2)
    groups = made.groups.assign(**{"<b>district": np.resize(["x", "y"], len(made.groups))})
    rows = made.units.rename_axis(columns="town").stack().rename("unemployed").reset_index()
    rows.join(groups, on="town").to_csv("data.csv", index=False)
    levels = "--set=panel={register: null, levels: [tier1, tier2, <b>district]}"
    run(*SMALL, levels, "--config=monthly")
    totals = recommended(table("out/aggregates.csv"), horizon=1).set_index("name")["forecast"]
    top = groups["tier1"].iloc[0]
    with opened(f"#region=tier1-{top.lower()}") as page:
        names = page.locator("#levels button").all_inner_texts()
        assert sorted(names) == ["<b>district", "Tier1", "Tier2", "Units"]
        assert written(totals[top], 0, "en") in page.inner_text("#selected")
        parts = set(groups.loc[groups["tier1"] == top, "tier2"])
        assert set(page.locator("#list a").all_inner_texts()) == parts


def test_the_workbook_is_for_people(run):
    save(kreise())
    run(*SMALL, "--set=report.language=de")
    book = openpyxl.load_workbook("out/forecasts.xlsx")
    assert len(book.sheetnames) == 9 and "Forecasts" not in book.sheetnames
    sheet = book["Kreise"]
    assert sheet.freeze_panes == "B4" and sheet.auto_filter.ref
    headings, first = (cell.value for cell in sheet[3]), sheet[4]
    assert not any("_" in heading for heading in headings)
    row = recommended(table("out/forecasts.csv")).iloc[0]
    change = row["count"] - row["year_ago"]
    expected = [row["latest"], row["count"], change, 100 * change / row["year_ago"]]
    expected += list(row[["adjusted_change", "lo_80", "hi_80", "lo_95", "hi_95"]])
    assert [cell.value for cell in first[:3]] == [row["name"], row["unit"], "Oktober 2026"]
    assert [cell.value for cell in first[3:12]] == pytest.approx(expected)
    assert (first[4].number_format, first[13].value) == ("#,##0", pytest.approx(row["rate"]))


def test_no_folder_of_the_office_is_published(run):
    pd.concat([made_up(), made_up()[:1].set_axis(["2014"])]).to_csv("data.csv")
    run(*SMALL, "--config=monthly")
    book = openpyxl.load_workbook("out/forecasts.xlsx")
    notes = " ".join(str(cell.value) for cell in book["Notes"]["A"])
    assert "data.csv" in notes and f"{Path.cwd()}/data.csv:" in Path("out/run.json").read_text()
    assert str(Path.cwd()) not in notes + Path("out/report.html").read_text("utf-8")


def test_a_bulletin_about_one_region_has_the_same_numbers(run):
    save(kreise())
    run(*SMALL, "--output=all")
    shown = run(*SMALL, "--set=report.region=Saarland")
    assert Path("all/forecasts.csv").read_bytes() == Path("out/forecasts.csv").read_bytes()
    count = recommended(table("out/aggregates.csv"), name="Saarland", level="state")["count"]
    assert f"{count.iloc[0]:,.0f}" in "".join(shown.splitlines()[:3])
    page = Path("out/report.html").read_text("utf-8")
    assert "Saarland</h1>" in page and "Merzig" in page and '"name": "Hessen"' not in page
    assert "Did you mean" in run(*SMALL, "--set=report.region=Sarland", status=2)


def test_the_next_bulletin_says_what_changed_and_counts_one_vintage_a_month(run):
    data, command = kreise(KREISE["state"]), [*SMALL, "--set=panel.register=states"]
    for revision in (0, 30):
        data.iloc[-2, :5] += revision
        save(data[:-1])
        run(*command)
    then = recommended(table("out/aggregates.csv"), level="national")["forecast"].to_numpy()
    save(data)
    run(*command)
    now = recommended(table("out/aggregates.csv"), level="national").iloc[0]
    page = Path("out/report.html").read_text("utf-8")
    revisions, record = page.split('id="revisions"')[1].split('id="record"')
    for value in (then[0], now["latest"], then[1], abs(now["forecast"] - then[1])):
        assert f"{value:,.0f}" in revisions
    cells = re.findall(r"<td[^>]*>(.*?)<", record)
    assert cells[:2] == ["1", f"{abs(then[0] - now['latest']):,.0f}"]


def test_the_console_opens_with_the_headline_and_a_study_with_table_1(run):
    made_up().to_csv("data.csv")
    shown = run("forecast", "--config=monthly", "--data=data.csv", "--set=report.figures=false")
    assert len(shown.splitlines()) <= 40 and "January 2015" in "".join(shown.splitlines()[:4])
    study = run("forecast", "--config=demo", "--data=data.csv", "--set=windows=40", COMMAND[-1])
    assert "relative" in "".join(study.splitlines()[:4])


def test_the_catalogues_have_the_same_texts_and_blanks():
    def blanks(language):
        fields = string.Formatter().parse
        return {key: {f[1] for f in fields(t)} - {None} for key, t in catalogue(language).items()}

    assert blanks("de") == blanks("en")
