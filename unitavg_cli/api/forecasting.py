"""`forecast`: the command's work, without its files."""

import os
import warnings
from collections.abc import Mapping
from typing import Any

import pandas as pd

from unitavg_cli.config.document import Document
from unitavg_cli.config.forecast import ForecastConfig
from unitavg_cli.config.validation import validate
from unitavg_cli.errors import InputError, UnitavgWarning
from unitavg_cli.notes import Notes
from unitavg_cli.panel.assemble import assemble
from unitavg_cli.parallel import Workers
from unitavg_cli.reading.dataset import read_dataset
from unitavg_cli.results.forecast import Forecast, run_forecast


def forecast(
    config: str | os.PathLike[str] | Mapping[str, Any], data: pd.DataFrame | None = None
) -> Forecast:
    """Run a forecast config and return its tables. Nothing is written.

    `config` is a path, a shipped config's name, or a mapping with a config's keys. `data` takes
    the place of `panel.data`; it may be wide or long, and is read as the same table in a file is.
    What the command would warn of is issued as a `UnitavgWarning`.
    """
    if data is not None and not isinstance(data, pd.DataFrame):
        raise InputError(f"data: got {type(data).__name__}, expected a pandas DataFrame.")
    document, notes = Document.open(config), Notes()
    settings = validate(document, ForecastConfig)
    with document.locating():
        dataset = read_dataset(settings.panel, notes, data)
        panel = assemble(dataset, settings.panel, notes, settings.as_of)
        result = run_forecast(panel, settings, notes, Workers())
    for message in notes.warnings:
        warnings.warn(message, UnitavgWarning, stacklevel=2)
    return result
