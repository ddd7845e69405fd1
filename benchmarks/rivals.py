"""The recommended forecast beside the airline model and statsforecast, on every fifth district."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from accuracy import FIRST, HORIZONS, germany, log_mse, show_log_mse
from common import ROOT

EVERY = 5
REFIT = 12  # months between the rivals' fits. In between, they filter with the same parameters.


def rivals(counts):
    cutoffs = np.flatnonzero(counts.index >= pd.Period(FIRST) - max(HORIZONS))[:-1]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "exchange.npz")
        np.savez(path, logs=np.log(counts.to_numpy().T), cutoffs=cutoffs, refit=REFIT)
        side = [ROOT / ".venv-statsforecast/bin/python", ROOT / "benchmarks/rivals_side.py", path]
        subprocess.run(side, check=True)
        found = dict(np.load(path))
    for name, paths in found.items():
        for horizon in HORIZONS:
            for position in range(counts.shape[1]):
                yield pd.DataFrame(
                    {
                        "scheme": name,
                        "horizon": horizon,
                        "cutoff": counts.index[cutoffs],
                        "period": counts.index[cutoffs] + horizon,
                        "forecast": np.exp(paths[position, :, horizon - 1]),
                        "actual": counts.iloc[:, position].shift(-horizon).to_numpy()[cutoffs],
                    }
                )


def main():
    result = germany("districts")
    counts = result.history.iloc[:, :-1:EVERY]
    ours = result.backtest.query(
        "unit in @counts.columns and scheme in ('recommended', 'no_change')"
    )
    table = pd.concat([log_mse(ours), log_mse(pd.concat(rivals(counts), ignore_index=True))])
    show_log_mse(f"{counts.shape[1]} districts", table)


if __name__ == "__main__":
    main()
