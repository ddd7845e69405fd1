import ast
import subprocess
import sys

import pytest
from support import ROOT

# A stage may import those before it.
STAGES = [
    "helpers", "numerics", "averaging", "timeseries", "nation", "distribution", "config", "regions",
    "reading", "hierarchy", "panel", "engine", "outlook", "results", "simulation", "estimation",
    "publishing", "reports", "fetching", "pipelines", "api", "commands", "replication",
]  # fmt: skip


def imports(stage):
    for path in (ROOT / "unitavg_cli" / stage).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_every_package_is_a_stage():
    assert {path.parent.name for path in ROOT.glob("unitavg_cli/*/__init__.py")} == set(STAGES)


@pytest.mark.parametrize("stage", STAGES)
def test_imports_never_point_back(stage):
    used = {name.split(".")[1] for name in imports(stage) if name.startswith("unitavg_cli.")}
    assert not used & set(STAGES[STAGES.index(stage) + 1 :])


@pytest.mark.parametrize("stage", ["numerics", "averaging", "timeseries", "nation", "distribution"])
def test_the_numeric_packages_know_no_files_frames_or_terminal(stage):
    assert not {name.split(".")[0] for name in imports(stage)} & {
        "pandas",
        "click",
        "pathlib",
        "os",
    }


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["forecast", "--help"]])
def test_help_loads_no_numeric_library(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "unitavg_cli", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "click" in loaded
    assert not loaded & {"numpy", "pandas", "scipy", "matplotlib", "statsmodels"}
