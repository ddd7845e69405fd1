"""Put a downloaded file into the data folder: whole, or not at all."""

from collections.abc import Callable
from pathlib import Path

from unitavg_cli.errors import UnitavgError
from unitavg_cli.safe_files import locked, replace_file


def store(path: Path, download: Callable[[], bytes]) -> None:
    try:
        with locked(path.parent):
            replace_file(path, download())
    except UnitavgError as error:
        raise type(error)(f"{error} {path.name} was not stored. Try again later.") from None
