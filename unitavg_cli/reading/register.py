"""The register: which units exist, and what is known of them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from unitavg_cli import locations
from unitavg_cli.errors import InputError
from unitavg_cli.reading.files import File
from unitavg_cli.reading.grid import Grid
from unitavg_cli.reading.numbers import evident_decimal, readings
from unitavg_cli.reading.words import plain

BUILT_IN = "districts"
_NUMERIC = ["labour_force", "lon", "lat"]
_PREFIXES = {
    "unit": re.compile(r"^(aa|aab|agentur (fuer|fur|f) arbeit|arbeitsagentur|agenturbezirk) "),
    "directorate": re.compile(r"^(rd|regionaldirektion) "),
}


def register_path(setting: str) -> Path:
    return locations.REGISTER if setting == BUILT_IN else Path(setting)


def without_unit(label: str) -> str:
    return re.sub(r" ?(\(?\bin %\)?|\(%\)|\[%\])$", "", label)


def split_label(label: str) -> tuple[str, str]:
    """The code and the name in "034", "Stralsund", "034 Stralsund" or "Stralsund (034)"."""
    label = without_unit(label)
    if found := re.fullmatch(r"(?:AA )?(\d+)(?:\W+(.*))?", label):
        return found[1], found[2] or ""
    if found := re.fullmatch(r"(.*?)\W*[ (\[](\d{2,})[)\]]?", label):
        return found[2], found[1]
    return "", label


def split_prefix(name: str) -> tuple[str | None, str]:
    """The kind of region that a prefix such as "AA" declares, and the plain name without it."""
    for kind, prefix in _PREFIXES.items():
        if prefix.match(plain(name)):
            return kind, prefix.sub("", plain(name))
    return None, plain(name)


def _spellings(name: str) -> set[str]:
    """München as "muenchen" and "munchen", without spaces."""
    stripped = "".join(
        c for c in unicodedata.normalize("NFD", name) if not unicodedata.combining(c)
    )
    return {split_prefix(spelling)[1].replace(" ", "") for spelling in (name, stripped)}


@dataclass(frozen=True)
class Register:
    units: pd.DataFrame  # indexed by id: name, and any further columns
    built_in: bool

    @cached_property
    def _keys(self) -> dict[str, set[tuple[str, str]]]:
        """From each code and spelling to the regions, as (kind, id), that it may mean."""
        entries = [("unit", str(id_), str(id_), name) for id_, name in self.units["name"].items()]
        if "directorate" in self.units:
            names = self.units["directorate"]
            codes = self.units.get("directorate_id", names)
            entries += [("directorate", n, c, n) for c, n in set(zip(codes, names, strict=True))]
        keys: dict[str, set[tuple[str, str]]] = {}
        for kind, id_, code, name in entries:
            for key in {plain(code).replace(" ", "").lstrip("0"), *_spellings(name)}:
                keys.setdefault(key, set()).add((kind, id_))
        return keys

    def lookup(self, code_or_name: str) -> set[tuple[str, str]]:
        declared, text = split_prefix(code_or_name)
        key = text.replace(" ", "")
        found = self._keys.get(key.lstrip("0"), set()) if key else set()
        found = {region for region in found if declared in (None, region[0])}
        # A directorate of one district may share its name; the bare name then means the district.
        return {region for region in found if region[0] == "unit"} or found

    def knows(self, label: str) -> bool:
        return any(self.lookup(part) for part in (label, *split_label(label)))


def read_register(file: File, grid: Grid) -> Register:
    names = [plain(text).replace(" ", "_") for text in grid.cells[0]] if len(grid.cells) else []
    if "name" not in names or len(set(filter(None, names))) < len(list(filter(None, names))):
        raise InputError(
            f"{grid.name}: a register's first line names each column once: 'id', 'name', and if "
            "known 'directorate', 'labour_force', 'lon' and 'lat'. Correct it."
        )
    units = pd.DataFrame(grid.cells[1:], columns=names).drop(columns="", errors="ignore")
    grid.check_widths([0], units.index.to_numpy() + 1)
    units["id"] = units.get("id", units["name"])
    for name in units.columns.intersection(["id", "name", "directorate"]):
        for row in units.index[units[name] == ""]:
            raise InputError(f"{grid.place(row + 1)}: the {name} is empty. Fill it in.")
    for row in units.index[units["id"].duplicated()]:
        raise InputError(
            f"{grid.place(row + 1)}: the id '{units['id'][row]}' stands twice. Keep one."
        )

    numeric = units.columns.intersection(_NUMERIC)
    decimal = evident_decimal(units[numeric].to_numpy().ravel())
    for name in numeric:
        numbers = []
        for row, text in enumerate(units[name], 1):
            found = readings(text)
            # Left open, 115.744 is thousands of people but a fraction of a degree.
            pick = max if name == "labour_force" else min
            number = (
                found[decimal] if decimal in found else pick(found.values(), key=abs, default=None)
            )
            if number is None or (name == "labour_force" and number <= 0):
                raise InputError(f"{grid.place(row)}: '{text}' is no valid {name}. Correct it.")
            numbers.append(number)
        units[name] = numbers
    return Register(units.set_index("id"), Path(file.name) == locations.REGISTER)
