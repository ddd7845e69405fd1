import doctest
import re

import pytest
from support import ROOT

from unitavg_cli.config import estimate, forecast, panel, simulation
from unitavg_cli.config.registry import SCHEMES, TERMS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_the_python_examples_print_what_they_show(monkeypatch):
    monkeypatch.setitem(SCHEMES, "inverse_mse", doctest.DocTest)  # so that it is removed again
    outcome = doctest.testfile(
        str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8"
    )
    assert outcome.attempted > 15 and not outcome.failed


def test_every_key_scheme_and_term_is_in_the_manual():
    documented = set(
        re.findall(r"[`.](\w+)(?=[`.:])", "".join(p.read_text("utf-8") for p in PAGES))
    )
    sections = [
        *(panel.PanelConfig, panel.Outcome, forecast.ForecastConfig, forecast.Report),
        *(forecast.Diagnostics, estimate.EstimateConfig, estimate.Bootstrap),
        *(
            simulation.SimulationConfig,
            simulation.Distributions,
            *SCHEMES.values(),
            *TERMS.values(),
        ),
    ]
    keys = {field.alias or name for kind in sections for name, field in kind.model_fields.items()}
    assert not (keys | SCHEMES.keys() | TERMS.keys()) - documented


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / (file or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [text.lower().replace("`", "").replace(" ", "-") for text in headings]
