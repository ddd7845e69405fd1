"""Time, memory and disk on the Kreise: beside the last release, and at ten times the units."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import LAST_RELEASE, load, megabytes, process, released_code, show


def measured(name, *arguments, **options):
    with tempfile.TemporaryDirectory() as output:
        seconds, peak = process("forecast", *arguments, "--output", output, **options)
        return name, seconds, peak, megabytes(output)


def main():
    panel, _ = load("germany")
    counts = pd.DataFrame(panel.values.T, panel.periods.rename("period"), panel.units.ids)
    # Synthetic: ten copies of each Kreis, each with a random walk of its own.
    tenfold = pd.concat([counts.add_prefix(f"copy {copy} of ") for copy in range(10)], axis=1)
    tenfold *= np.exp(np.random.default_rng(1).normal(0, 0.01, tenfold.shape).cumsum(axis=0))
    with tempfile.TemporaryDirectory() as folder:
        data, large = Path(folder, "a.csv"), Path(folder, "b.csv")
        counts.astype(int).to_csv(data)
        tenfold.round().to_csv(large)
        any_regions = ["--config=germany", "--set=panel.register=null"]
        any_regions += ["--set=horizons=[1, 6, 12]", "--data"]
        runs = [
            measured("the last release's", "--config=germany", code=released_code(LAST_RELEASE)),
            measured("`germany`, with all reports", "--config=germany"),
            measured(
                "the same with 16 editions", "--config=germany", "--set=report.editions=state"
            ),
            measured("three horizons, 400 units, no register", *any_regions, data),
            measured("the same on 4,000 (synthetic)", *any_regions, large),
        ]
    title = (
        f"The whole process. `germany` takes {runs[1][1] / runs[0][1]:.2f} of the release's time."
    )
    rows = [(name, *(f"{value:,.0f}" for value in values)) for name, *values in runs]
    show(title, ["", "seconds", "peak MB", "written, MB"], rows)


if __name__ == "__main__":
    main()
