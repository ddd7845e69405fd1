"""Germany's leading indicators: ifo's workbook, and two series from Eurostat."""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path

import httpx

from unitavg_cli.config.panel_keys import Reading
from unitavg_cli.errors import InputError
from unitavg_cli.fetching import releases
from unitavg_cli.fetching.client import Client, DownloadError
from unitavg_cli.fetching.store import or_by_hand, saving, set_aside, store, unreadable
from unitavg_cli.helpers import addresses, locations
from unitavg_cli.reading.cells.files import File
from unitavg_cli.reading.cells.json_stat import is_json_stat
from unitavg_cli.reading.cells.periods import Stamp
from unitavg_cli.reading.grids import file_grids
from unitavg_cli.reading.ifo import is_ifo
from unitavg_cli.reading.indicators import one_series

NAMES = (locations.IFO, locations.EU_SENTIMENT, locations.EU_PRODUCTION)
IFO_MONTHS = 4  # whose workbooks are tried, from this one back; an older one is of no use


def fetch_indicators(client: Client, data_dir: Path, *, today: date, force: bool) -> Iterator[str]:
    """Yields a line about each. One that fails does not keep the others from being fetched."""
    up_to, failures = releases.latest_possible(today), []
    for name in NAMES:
        try:
            yield fetch_indicator(client, data_dir, name, up_to=up_to, today=today, force=force)
        except DownloadError as error:
            failures.append(str(error))
    if failures:
        raise DownloadError("\n".join(failures))


def fetch_indicator(
    client: Client, data_dir: Path, name: str, *, up_to: int, today: date, force: bool
) -> str:
    """Unless the stored file has the month `up_to`. Returns a line on what has changed."""
    path, stored = data_dir / name, None
    with suppress(InputError):
        stored = _last_month(File.read(path))
    unchanged = f"{path} has the figures up to {Stamp(stored or 0, 1)}"
    if stored is not None and stored >= up_to and not force:
        return f"{unchanged}."

    if name == locations.IFO:
        this_month = releases.month_of(today)
        months = range(this_month, this_month - IFO_MONTHS, -1)
        later = [month for month in months if force or stored is None or month > stored]
        urls = list(map(_ifo_url, later))
        by_hand = _ifo_url(releases.latest_possible(today))
    else:
        urls, by_hand = [addresses.EUROSTAT[name]], addresses.EUROSTAT[name]
    with or_by_hand(saving(by_hand, path)):
        found = _first_there(client, urls, data_dir, name)
        if found is None and (stored is None or stored < releases.month_of(today) - 1):
            raise DownloadError(
                f"{urls[-1]}: HTTP 404, as for each later month. It may have moved."
            )
    if found is None or (stored is not None and found[1] < stored) or _holds(path, found[0]):
        return f"{unchanged}, and there are no later ones yet."
    content, last = found
    if stored is None and path.exists():
        set_aside(path.read_bytes(), data_dir, name)
    store(path, lambda: content)
    return f"Stored {path}, up to {Stamp(last, 1)}."


def _ifo_url(month: int) -> str:
    first = Stamp(month, 1).on_day(1)
    return addresses.ifo_workbook(first.year, first.month)


def _holds(path: Path, content: bytes) -> bool:
    return path.exists() and path.read_bytes() == content


def _first_there(
    client: Client, urls: list[str], data_dir: Path, name: str
) -> tuple[bytes, int] | None:
    """With its last month. A refusal ends the search."""
    for url in urls:
        try:
            return client.get(url, partial(_checked, url, data_dir, name))
        except DownloadError as error:
            if not error.is_not_found or name != locations.IFO:
                raise
    return None


def _checked(url: str, data_dir: Path, name: str, content: bytes) -> tuple[bytes, int]:
    file = File(Path(name).name, content)
    try:
        if name == locations.IFO:
            if not content.startswith(b"PK") or not is_ifo(file_grids(file, Reading())):
                raise InputError("It is not ifo's workbook, and may be a check for robots.")
        elif not is_json_stat(content):
            raise InputError("It is no JSON-stat.")
        last = _last_month(file)
        if name != locations.IFO:
            _require_series(url, content)
    except InputError as error:
        raise unreadable(url, error, set_aside(content, data_dir, name)) from None
    return content, last


def _last_month(file: File) -> int:
    values, span = one_series([(grid, 0) for grid in file_grids(file, Reading())], Reading())
    if span != 1:
        raise InputError(f"{file.name}: its series is not monthly.")
    return int(values.index[-1])


def _require_series(url: str, content: bytes) -> None:
    """Eurostat's reply names the country and the indicator that it is about."""
    dimensions = json.loads(content).get("dimension", {})
    for key, asked in httpx.URL(url).params.items():
        category = dimensions.get(key, {}).get("category", {})
        codes = list(category.get("index") or category.get("label") or [asked])
        if codes != [asked]:
            raise InputError(f"It is about {key} {', '.join(codes[:3])}, not {asked}.")
