import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from support import ROOT, table

from unitavg_cli.replication import published
from unitavg_cli.replication.claims import Claim, break_claim


@pytest.mark.parametrize(
    ("checks", "verdict"),
    [
        ([True], "holds"),
        ([False], "does not hold"),
        ([True, False], "holds in 1 of 2 cases"),
        ([], "not testable here"),
    ],
)
def test_verdicts(checks, verdict):
    assert Claim("", "", checks).verdict == verdict


@pytest.mark.parametrize(
    ("date", "breaks", "verdict"),
    [
        (published.PANDEMIC, 0, "holds"),
        (published.PANDEMIC, 2, "does not hold"),
        ("2015-07", 0, "not testable here"),
    ],
)
def test_the_break_claim_needs_the_pandemic_in_the_sample(date, breaks, verdict):
    tests = pd.DataFrame(
        [{"panel": "districts", "break_date": date, "rejections": breaks, "units": 9}]
    )
    assert break_claim(tests).verdict == verdict


def test_make_builds_the_paper_once(real, tmp_path, monkeypatch):
    monkeypatch.setenv("UNITAVG_DATA_DIR", str(real / "data"))
    monkeypatch.delenv("MAKEFLAGS", raising=False)

    def make():
        # -o: this environment is taken as installed.
        command = [
            "make",
            "-C",
            ROOT,
            "paper",
            f"OUT={tmp_path}/paper",
            "DRAWS=20",
            "JOBS=1",
            f"VENV={sys.prefix}",
            "-o",
            f"{sys.prefix}/.installed",
        ]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    make()
    report = Path("paper/report.md").read_text("utf-8")
    assert "| 40 | published | 0.62 |" in report and "| 40 | unitavg | 0.998 |" in report
    assert "cells agree | does not hold |" in report
    variants = table("paper/sensitivity.csv").query("scheme == 'fixed_n' and window == 40")
    found = variants.set_index(["panel", "treatment", "variance"])["relative_mse"]
    assert len(found) == 16 and round(found["districts", "none", "v"], 4) == 0.9987

    assert "unitavg" not in make().replace(str(ROOT), "")
    Path("paper/table1.tex").unlink()
    again = make()
    assert "table1" in again and "simulate" not in again and Path("paper/table1.tex").exists()
