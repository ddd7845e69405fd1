"""Ask the BA for every district, and add the answers to the history: all of them, or none."""

import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from urllib.parse import quote

from unitavg_cli import locations
from unitavg_cli.errors import InputError, UnitavgError, suggestion
from unitavg_cli.fetching import replies
from unitavg_cli.fetching.client import BadReplyError, Client, Parsed
from unitavg_cli.fetching.history import History
from unitavg_cli.reading.register import split_prefix
from unitavg_cli.safe_files import locked, replace_file

# Older replies of a broken-off fetch may be of the release before, and are asked for again.
RESUME_SECONDS = 12 * 3600


@dataclass(frozen=True)
class Service:
    client: Client
    base_url: str
    regions_url: str

    def table_url(self, table: str, name: str) -> str:
        return f"{self.base_url.rstrip('/')}/{table}?{quote(replies.FILTER)}={quote(name, safe='')}"


def fetch_ba(
    service: Service, data_dir: Path, skip: tuple[str, ...], progress: Callable[[int, int], None]
) -> str:
    """Returns a line on what has changed."""
    path = data_dir / locations.BA_HISTORY
    pending = path.parent / "raw" / "incomplete"
    with locked(path.parent):
        history = History.load(path)
        before = History(dict(history.names), dict(history.values))
        count = _collect(service, pending, history, skip, progress)
        if history == before:
            shutil.rmtree(pending)
            return f"Nothing new for {count} districts: {path} is unchanged."
        replace_file(path, history.as_bytes())
        pending.rename(pending.with_name(f"{datetime.now(UTC):%Y-%m-%dT%H%M%S.%fZ}"))
    revised = sum(history.values[key] != value for key, value in before.values.items())
    return (
        f"{count} districts, up to {max(period for _, period, _ in history.values)}: "
        f"{len(history.values) - len(before.values)} new and {revised} revised values in {path}"
    )


def _collect(
    service: Service,
    pending: Path,
    history: History,
    skip: tuple[str, ...],
    progress: Callable[[int, int], None],
) -> int:
    districts = _ask(
        service.client, pending, "regions.js", service.regions_url, replies.read_districts
    )
    everyone = {district.key for district in districts}
    for label in skip:
        found = [d for d in districts if label == d.id or split_prefix(label)[1] == d.key]
        if not found:
            hint = suggestion(label, [district.name for district in districts])
            raise InputError(f"--skip {label}: not in the BA's list. {hint}")
        districts = [district for district in districts if district not in found]

    for done, district in enumerate(districts):
        progress(done, len(districts))
        for table, name, read in (
            ("EckwerteZeitreiheALO", district.name, replies.read_series),
            ("EckwerteTabelleALOAA", district.prefixed, replies.read_key_figures),
        ):
            file = f"{quote(district.id, safe='')}_{table}.csv"
            parse = partial(read, others=everyone - {district.key})
            try:
                history.add(
                    district,
                    _ask(service.client, pending, file, service.table_url(table, name), parse),
                )
            except UnitavgError as error:
                raise UnitavgError(
                    f"{district.name}: {error} The stored history is unchanged. Run again to "
                    f"resume, or go on without this district: --skip {district.id}."
                ) from None
    return len(districts)


def _ask(
    client: Client, folder: Path, file: str, url: str, parse: Callable[[bytes], Parsed]
) -> Parsed:
    """Every reply is kept as it came, and a recent one spares the estimand."""
    path = folder / file
    if path.exists() and time.time() - path.stat().st_mtime < RESUME_SECONDS:
        with suppress(BadReplyError):
            return parse(path.read_bytes())

    def keep_and_parse(content: bytes) -> Parsed:
        replace_file(path, content)
        return parse(content)

    return client.get(url, keep_and_parse)
