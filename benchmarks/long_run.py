"""The linearised and the exact bias, for the long-run effect in the simulation's design."""

import tempfile
from pathlib import Path

import pandas as pd
from common import process, show

SCHEMES = ", ".join(
    f"{{{name}: {{bias: {bias}, label: '{name}, {bias}'}}}}"
    for name in ("fixed_n", "top_units")
    for bias in ("linearised", "exact")
)
SETTINGS = ["units=150", "periods=60", "focus=long_run", "grid={start: 0.2, stop: 0.8, step: 0.1}"]


def main():
    with tempfile.TemporaryDirectory() as folder:
        settings = [f"--set={setting}" for setting in (*SETTINGS, f"schemes=[{SCHEMES}]")]
        process("simulate", "--config=simulation", "--output", folder, *settings)
        table = pd.read_csv(Path(folder, "simulation.csv")).query("scheme != 'individual'")
    ratios = table.pivot(index="scheme", columns="lambda", values="relative_mse")
    title = f"Relative MSE by λ₁. Standard errors are up to {table['relative_mse_se'].max():.2f}."
    rows = [(name, *(f"{value:.2f}" for value in row)) for name, row in ratios.iterrows()]
    show(title, ["", *ratios.columns], rows)


if __name__ == "__main__":
    main()
