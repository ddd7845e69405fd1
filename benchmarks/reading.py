"""Reading time against size: a long file of 400 regions and 250 months, and ten times that."""

import tempfile
from functools import partial
from pathlib import Path

from common import show, timed
from panels import wide_panel

from unitavg_cli.config.panel import PanelConfig
from unitavg_cli.notes import Notes
from unitavg_cli.reading.dataset import read_dataset


def main():
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for units, months in ((400, 250), (4000, 250), (400, 2500)):
            path = Path(folder, "long.csv")
            table = wide_panel(units, months).rename_axis(columns="region").stack().rename("rate")
            table.to_csv(path, sep=";", decimal=",")
            settings = PanelConfig(data=str(path), register=None)
            results.append((units, months, timed(partial(read_dataset, settings, Notes()), 2)[0]))
    rows = [(n, t, f"{time:.2f}", f"{time / results[0][2]:.1f}") for n, t, time in results]
    show("Reading a long file (synthetic)", ["regions", "months", "seconds", "ratio"], rows)


if __name__ == "__main__":
    main()
