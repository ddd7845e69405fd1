"""Add the BA's latest release to the stored history: all of it, or none."""

import shutil
from collections.abc import Callable
from copy import deepcopy
from datetime import UTC, datetime

import numpy as np

from unitavg_cli.errors import InputError, UnitavgError, listing, suggestion
from unitavg_cli.fetching.api import KREISE, Api
from unitavg_cli.fetching.replies import Reply
from unitavg_cli.helpers.notes import Notes
from unitavg_cli.helpers.safe_files import locked, replace_file
from unitavg_cli.reading.history import AS_OF, History, Values
from unitavg_cli.regions.names import kreis_id, split_prefix
from unitavg_cli.regions.succession import is_another_area

FRESH = "9999"  # later than any release, so that no kept reply serves
PROBES = 6  # the most regions that are asked whether there is anything new

Progress = Callable[[int, int], None]


def fetch_ba(api: Api, skip: tuple[str, ...], force: bool, progress: Progress, notes: Notes) -> str:
    """Returns a line on what has changed."""
    path = api.data_dir / api.level.history
    with locked(path.parent):
        before, names = History.load(path), api.regions()
        history, asked = before, _without(skip, names)
        if force or api.level is not KREISE or not _is_current(api, before, names, asked):
            names, found = _one_release(api, names, skip, progress)
            history = _updated(before, {i: api.stored_name(n) for i, n in names.items()}, found)
            asked = list(found)
        count = f"{len(asked)} {api.level.plural}"
        if history == before:
            shutil.rmtree(api.pending)
            return f"Nothing new for {count}: {path} is unchanged."
        replace_file(path, history.as_bytes())
        api.pending.rename(api.pending.with_name(f"{datetime.now(UTC):%Y-%m-%dT%H%M%S.%fZ}"))
    _report_list(before, history, notes)
    pairs = [(before.values.get(id_, {}), history.values[id_]) for id_ in asked]
    added = sum(len(new.keys() - old.keys()) for old, new in pairs)
    revised = sum(new.get(key, value) != value for old, new in pairs for key, value in old.items())
    return (
        f"{count}, up to {history.last_period}: {added} new and {revised} revised values in {path}"
    )


def _without(skip: tuple[str, ...], names: dict[str, str]) -> list[str]:
    skipped = set()
    for label in skip:
        key = split_prefix(label)[1]
        found = {
            i
            for i, n in names.items()
            if i in (label, kreis_id(label)) or split_prefix(n)[1] == key
        }
        if not found:
            hint = suggestion(label, names.values())
            raise InputError(f"--skip {label}: not in the BA's list. {hint}")
        skipped |= found
    if skipped == names.keys():
        raise InputError("--skip: leaves no region to fetch. Skip fewer.")
    return [id_ for id_ in names if id_ not in skipped]


def _is_current(api: Api, history: History, names: dict[str, str], asked: list[str]) -> bool:
    """Whether the list is the stored one, and a few regions have nothing new."""
    if names != history.listed:
        return False
    last = history.last_period
    late = [id_ for id_ in asked if (last, "count") not in history.values[id_]]
    probes = list(dict.fromkeys([asked[0], asked[-1], *late]))
    return len(probes) <= PROBES and all(
        api.region(id_, names, FRESH).values.items() <= history.values[id_].items()
        for id_ in probes
    )


def _one_release(
    api: Api, names: dict[str, str], skip: tuple[str, ...], progress: Progress
) -> tuple[dict[str, str], dict[str, Reply]]:
    """The list and every region's reply. After a new release, older replies are redone."""
    latest = ""
    for is_retry in (False, True):
        names = api.regions() if is_retry else names
        asked, found = _without(skip, names), {}
        for done, id_ in enumerate(asked):
            progress(done, len(asked))
            # The last one is always asked anew, so that kept replies alone never make a release.
            found[id_] = api.region(id_, names, FRESH if id_ == asked[-1] else latest)
            latest = max(latest, *(month for month, _ in found[id_].values))
        if not (behind := [id_ for id_, reply in found.items() if reply.release < latest]):
            return names, found
    raise UnitavgError(
        f"{len(behind)} of {len(asked)} {api.level.plural} are still at an earlier release than "
        f"{latest}: {listing((names[id_] for id_ in behind), 4)}. The BA may be publishing just "
        f"now. The stored history is unchanged. Run again later, or go on with --skip {behind[0]}."
    )


def _updated(before: History, names: dict[str, str], found: dict[str, Reply]) -> History:
    history = deepcopy(before)
    history.former = history.names.keys() - names.keys()
    for id_, name in names.items():
        old, new = history.values.setdefault(id_, {}), found[id_].values if id_ in found else {}
        if _is_restated(old, new):
            # The old rates are of another labour force, so the old series is set aside whole.
            kept = f"{id_}{AS_OF}{max(month for month, _ in old)}"
            history.names[kept], history.values[kept] = history.names[id_], history.values.pop(id_)
            history.former.add(kept)
        history.names[id_] = name
        history.values.setdefault(id_, {}).update(new)
    return history


def _is_restated(old: Values, new: Values) -> bool:
    keys = [key for key in old.keys() & new.keys() if key[1] == "count"]
    return is_another_area(np.array([old[k] for k in keys]), np.array([new[k] for k in keys]))


def _report_list(before: History, after: History, notes: Notes) -> None:
    old, new = before.listed, after.listed
    restated = {id_.partition(AS_OF)[0] for id_ in after.former - before.names.keys()}
    changes = {
        "left": [f"{id_} {name}" for id_, name in old.items() if id_ not in new],
        "new": [f"{id_} {name}" for id_, name in new.items() if id_ not in old],
        "renamed": [
            f"{i} {name} to {new[i]}" for i, name in old.items() if new.get(i, name) != name
        ],
        "another area under the same id": [f"{id_} {new[id_]}" for id_ in sorted(restated)],
    }
    if old and (said := [f"{what}: {listing(items)}" for what, items in changes.items() if items]):
        notes.warn(
            f"The BA's list has changed ({'; '.join(said)}). Forecasts follow the new list, as "
            "far as others have taken over the counts of those that left."
        )
