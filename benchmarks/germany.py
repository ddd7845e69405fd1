"""Speed and memory of the monthly forecast, beside the last release and standard methods.

With arguments, it runs only those parts: python, process, units, bytes.
"""

import filecmp
import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import yaml
from common import LAST_RELEASE, ROOT, load, megabytes, process, released_code, show
from distributed import LocalCluster
from panels import municipalities
from playwright.sync_api import sync_playwright

MONTHS = 212  # as many as the Kreise have
STATSFORECAST = ROOT / ".venv-statsforecast/bin/python"


def call(data, contender, code=ROOT, python=sys.executable):
    """The seconds of one Python call, in a fresh process that has imported its library."""
    command = [python, ROOT / "benchmarks/germany_side.py", data, contender, code]
    return float(subprocess.run(command, capture_output=True, check=True).stdout)


def command(*arguments, **options):
    """Seconds, peak MB and MB written of one whole process."""
    with tempfile.TemporaryDirectory() as output:
        seconds, peak = process("forecast", *arguments, "--output", output, **options)
        return seconds, peak, megabytes(output)


def medians(contenders, repeats):
    """They take turns, as a machine's speed drifts."""
    rounds = [{name: run() for name, run in contenders.items()} for _ in range(repeats)]
    return {name: pd.DataFrame([r[name] for r in rounds]).median().tolist() for name in contenders}


def python_call(folder):
    panel, _ = load("germany")
    data = folder / "kreise.csv"
    counts = pd.DataFrame(panel.values.T, panel.periods.rename("period"), panel.units.ids)
    counts.astype(int).to_csv(data)
    found = medians(
        {
            "`unitavg.forecast(frame)`": lambda: call(data, "unitavg"),
            "the same with `jobs=1`": lambda: call(data, "unitavg on one core"),
            "the last release's": lambda: call(data, "unitavg", released_code(LAST_RELEASE)),
            "airline, one core": lambda: call(data, "airline 1", python=STATSFORECAST),
            "airline, all cores": lambda: call(data, "airline -1", python=STATSFORECAST),
            "AutoETS, all cores": lambda: call(data, "AutoETS -1", python=STATSFORECAST),
        },
        repeats=3,
    )
    (ours,) = next(iter(found.values()))
    rows = [(name, f"{took:.1f}", f"{took / ours:.2f}") for name, (took,) in found.items()]
    show("400 Kreise, 18 horizons with bounds, in Python", ["", "seconds", "ratio"], rows)


def show_commands(title, found):
    first = next(iter(found.values()))[0]
    rows = [
        (name, f"{seconds:.1f}", f"{seconds / first:.2f}", f"{peak:,.0f}", f"{written:,.0f}")
        for name, (seconds, peak, written) in found.items()
    ]
    show(title, ["", "seconds", "ratio", "peak MB", "written, MB"], rows)


def whole_process():
    germany, release = "--config=germany", released_code(LAST_RELEASE)
    contenders = {
        "`germany`, with all reports": lambda: command(germany),
        "the same with 16 editions": lambda: command(germany, "--set=report.editions=state"),
        "the last release's": lambda: command(germany, code=release),
    }
    show_commands("The whole process", medians(contenders, repeats=7))


def municipal_config(folder, units):
    counts, register = municipalities(units, MONTHS)
    counts.to_csv(folder / f"counts_{units}.csv")
    register.to_csv(folder / f"register_{units}.csv", index=False)
    panel = {"data": f"counts_{units}.csv", "register": f"register_{units}.csv"}
    panel |= {"levels": ["land", "county"], "measure": "count", "synthetic": True}
    report = {"backtest": "none", "workbook": "bulletin", "lenders": 10}
    config = {"extends": "monthly", "panel": panel, "archive": "published", "report": report}
    (folder / f"{units}.yaml").write_text(yaml.safe_dump(config))
    return f"--config={folder / f'{units}.yaml'}"


def many_units(folder):
    found = {}
    for units in (440, 2200, 11_000):
        output = folder / str(units)
        seconds, peak = process("forecast", municipal_config(folder, units), "--output", output)
        found[f"{units:,} units"] = seconds, peak, megabytes(output)
    show_commands("Synthetic municipalities in districts and states, 18 horizons", found)
    open_page(output / "report.html")


def open_page(path):
    """And choose a town, then list all of them."""
    rows = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.on("pageerror", lambda error: sys.exit(f"The page fails: {error}"))
        views = {
            "open it": ("", "#list tbody tr"),
            "choose a town": ("#region=unit-t00042", "#detail .lead"),
            "list all towns": ("#level=unit&show=count", "#list tbody tr:nth-child(10000)"),
        }
        for name, (address, expected) in views.items():
            start = time.perf_counter()
            page.goto(path.as_uri() + address)
            page.wait_for_selector(expected, timeout=300_000)
            rows.append((name, f"{time.perf_counter() - start:.1f}"))
    show(f"Its page of {path.stat().st_size / 1e6:.0f} MB in Chromium", ["", "seconds"], rows)


def same_bytes(folder):
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster:
        ways = {"one": "--jobs=1", "all": "--force"}
        ways["dask"] = f"--scheduler={cluster.scheduler_address}"
        for name, option in ways.items():
            process("forecast", "--config=germany", option, "--output", folder / name)
    files = list(json.loads((folder / "one/run.json").read_bytes())["outputs"])
    rows = []
    for name in ("all", "dask"):
        same, *others = filecmp.cmpfiles(folder / "one", folder / name, files, shallow=False)
        rows.append((name, len(same), ", ".join(others[0] + others[1]) or "none"))
    show("`germany` beside its run on one core", ["workers", "same files", "others"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        parts = {
            "python": lambda: python_call(Path(scratch)),
            "process": whole_process,
            "units": lambda: many_units(Path(scratch)),
            "bytes": lambda: same_bytes(Path(scratch)),
        }
        for part in sys.argv[1:] or parts:
            parts[part]()
