"""Make a small bulletin, open it in Chromium, and read it."""

import html
import json
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
SMALL = [
    "forecast",
    "--config=germany",
    "--data=data.csv",
    "--output=out",
    "--set=horizons=[1, 2, 3]",
]
SMALL += ["--set=report.figures=false", "--set=report.boundaries=null"]

# The cells that pass the screen, their table's box or each other.
CUT_CELLS = """() => [...document.querySelectorAll('td')].filter(cell => {
  const text = document.createRange();
  text.selectNodeContents(cell);
  const own = text.getBoundingClientRect();
  const boxes = [cell, cell.closest('.table'), document.body].map(n => n.getBoundingClientRect());
  return own.width && boxes.some(box => own.right > box.right + 1 || own.left < box.left - 1);
}).map(cell => cell.textContent)"""


def save(frame):
    """Counts and rates of Kreise, where SMALL reads them."""
    frame.stack(level=1).rename_axis(["period", "region"]).to_csv("data.csv")


def section(name, path="out/report.html"):
    """Its text, as far as it needs no script."""
    page = Path(path).read_text("utf-8")
    found = re.search(rf'<(section|footer) id="{name}".*?</\1>', page, re.DOTALL)[0]
    return " ".join(html.unescape(re.sub("<.*?>", " ", found)).split())


def workbook_text(path):
    rows = (row for sheet in openpyxl.load_workbook(path) for row in sheet.values)
    return " ".join(str(cell) for row in rows for cell in row if cell is not None)


@contextmanager
def opened(address="", width=1200, path="out/report.html"):
    """The page, offline. It may log nothing, and ask for nothing but itself."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        context = browser.new_context(offline=True, viewport={"width": width, "height": 800})
        page, faults, requests = context.new_page(), [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(Path(path).resolve().as_uri() + address)
        yield page
    assert (faults, len(requests)) == ([], 1)


def go(page, address):
    page.evaluate(
        "to => new Promise(done => { onhashchange = () => done(); location.hash = to; })", address
    )


def texts(page, selector):
    found = page.locator(selector).all_text_contents()
    return [text.replace("\xa0", " ") for text in found]


def tables(page, selector):
    """Of each table its caption, its header and its rows."""
    found = page.eval_on_selector_all(
        f"{selector} table",
        "tables => tables.map(table => [table.caption.textContent, ...[...table.rows]"
        ".map(row => [...row.cells].map(cell => cell.textContent))])",
    )
    return [(caption, header, rows) for caption, header, *rows in found]


def data_of(path="out/report.html"):
    page = Path(path).read_text("utf-8")
    return json.loads(page.split('type="application/json">')[1].split("</script>")[0])


def assert_is_accessible_and_fits(page):
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    assert page.evaluate(CUT_CELLS) == []
    found = Axe().run(page).response["violations"]
    assert not [v["id"] for v in found if v["impact"] in ("serious", "critical")]
