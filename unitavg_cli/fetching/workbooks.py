"""The BA's workbooks of the Kreise and their boundaries, as copies that are pinned by checksum."""

import hashlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from unitavg_cli import locations
from unitavg_cli.fetching.client import BadReplyError, Client
from unitavg_cli.fetching.store import store

_BOOKS = (
    "raphaelvochtel/mp_heterogeneity_germany/18b5cb3e9de4f6cba95feefc030b7ca65d826130/input_data"
)
_SHAPES = "Praesklepios/geoGermany/7af434f1917117f1101e6f2237b3c50422cc46bc/geojson"
# The path on the server and the SHA-256, by the name in the data folder.
PINNED = {
    locations.KREIS_COUNTS: (
        f"{_BOOKS}/counties_unemployed_1998_2024_m.xlsx",
        "e12fecb669944850896abad942121d19077fa37932ceec9ae25874128763ddb3",
    ),
    locations.KREIS_RATES: (
        f"{_BOOKS}/counties_unemployment_rate_1998_2024_m.xlsx",
        "ca564271b9e3516377c38cf97448869270856388b2b0f3894f85575125b8d60e",
    ),
    locations.KREIS_BOUNDARIES: (
        f"{_SHAPES}/Ebene_Kreise.geojson",
        "9b00382dbe31ddb10b9ce5847ec6b5eeb844550787d97ae951191566079b1cf7",
    ),
}


def fetch_workbooks(client: Client, base_url: str, folder: Path, force: bool) -> Iterator[str]:
    """Yields a line about each file. One that is there may be a later edition, and stays."""
    for name, (remote, pinned) in PINNED.items():
        path = folder / name
        if path.exists() and not force:
            same = hashlib.sha256(path.read_bytes()).hexdigest() == pinned
            other = " It is not the pinned edition, and is kept; --force replaces it."
            yield f"{path} is there already.{'' if same else other}"
            continue
        url = f"{base_url.rstrip('/')}/{remote}"
        store(path, partial(client.get, url, partial(_verified, pinned)))
        yield f"Stored {path}; the checksum matches."


def _verified(pinned: str, content: bytes) -> bytes:
    if (found := hashlib.sha256(content).hexdigest()) != pinned:
        raise BadReplyError(f"the checksum is {found}, not the pinned {pinned}")
    return content
