"""Time and memory as the panel grows: the paper's six schemes, with a window of 40."""

import tempfile
from pathlib import Path

from common import process, show
from panels import wide_panel

WINDOW = 40
SIZES = [(150, 50), (400, 50), (1500, 50), (3200, 50), (150, 500), (400, 500)]
SETTINGS = ["panel={register: null}", f"windows={WINDOW}", "report.figures=false"]


def main():
    rows = []
    for units, months in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            data, output = Path(folder, "panel.csv"), Path(folder, "output")
            wide_panel(units, months).to_csv(data)
            settings = [f"--set={setting}" for setting in SETTINGS]
            seconds, peak = process(
                "forecast", "--config=paper", *settings, "--data", data, "--output", output
            )
            written = sum(path.stat().st_size for path in output.iterdir()) / 1e6
        per_pair = 1e9 * seconds / units**2 / (months - WINDOW)
        rows.append(
            (units, months, f"{seconds:.1f}", f"{per_pair:.0f}", f"{peak:.0f}", f"{written:.0f}")
        )
    header = ["units", "months", "seconds", "ns per unit² and cutoff", "peak MB", "results, MB"]
    show("The whole process on synthetic panels", header, rows)


if __name__ == "__main__":
    main()
