"""Say which unit, directorate or nation each label of a file means, or why that is unclear."""

import re
from collections import Counter
from difflib import get_close_matches
from typing import NamedTuple

from unitavg_cli.config.panel import PanelConfig
from unitavg_cli.reading.register import Register, split_label, split_prefix
from unitavg_cli.reading.words import plain

Label = tuple[str, str]  # code and name; either may be empty

_TOTALS = {"national", "total", "insgesamt", "gesamt", "bund", "bundesgebiet"}
_GERMANY = {"deutschland", "germany", "bundesrepublik deutschland", "deutschland insgesamt", "dg"}
# Beside any of these, Germany is one unit among countries.
_COUNTRIES = {"france", "frankreich", "italy", "italien", "spain", "spanien", "austria",
              "oesterreich", "netherlands", "niederlande", "poland", "polen", "united states",
              "united kingdom", "japan", "sweden", "schweden", "belgium", "belgien"}  # fmt: skip
_SUMMARIES = re.compile(
    r"summe|gesamtergebnis|grand total|mittelwert|durchschnitt|mean|average|(west|ost)deutschland"
)
_OTHER_LEVELS = ("kreis", "gemeinde", "bundesland", "land")


class Region(NamedTuple):
    kind: str  # unit, directorate, national, summary; or unknown
    id: str
    remark: str = ""  # of an unknown region: why, and what it might be


NATION = Region("national", "national")


def shown(label: Label) -> str:
    return " ".join(filter(None, label))


class Resolver:
    """Resolves the labels of one file after another. Without a register, it collects the names."""

    def __init__(self, register: Register | None, settings: PanelConfig) -> None:
        self.register = register
        self.national = settings.national
        self.aliases = {plain(label): meant for label, meant in settings.aliases.items()}
        self._spellings: dict[str, str] = {}

    def resolve(self, labels: list[Label], level: str = "") -> list[Region]:
        """`level` is what the file's title calls its region, such as "kreis"."""
        names = Counter(name for _, name in {(code.lstrip("0"), plain(n)) for code, n in labels})
        nation = _TOTALS if _COUNTRIES & set(names) else _TOTALS | _GERMANY
        if self.national:
            nation = {plain(self.national)}
        states = self._states_among(set(names))

        regions = []
        for label in labels:
            alias = self._alias(label)
            code, name = ("", alias) if alias else label
            if {plain(code), plain(name), plain(split_label(name)[1])} & nation:
                regions.append(NATION)
            elif not alias and self._is_summary(name, len(labels)):
                regions.append(Region("summary", name))
            elif self.register is None:
                unit = f"{name} ({code})" if name and names[plain(name)] > 1 else name or code
                regions.append(
                    Region("unit", self._spellings.setdefault(plain(unit) or unit, unit))
                )
            elif not alias and self.register.built_in and level in _OTHER_LEVELS:
                regions.append(Region("unknown", name, f"a {level.title()}, not a district"))
            elif not alias and not code and plain(name) in states:
                regions.append(Region("unknown", name, "the state or the district?"))
            else:
                regions.append(_in_register(self.register, code, name))
        return regions

    def _is_summary(self, name: str, regions: int) -> bool:
        """A row that sums up others. Among very few regions, East and West are the units."""
        if self.register is not None:
            return bool(_SUMMARIES.fullmatch(plain(name))) and not self.register.lookup(name)
        kind, text = split_prefix(split_label(name)[1])
        if kind == "directorate":
            return regions > 11  # more than the ten directorates and the nation
        return bool(_SUMMARIES.fullmatch(text)) and (regions > 4 or "deutschland" not in text)

    def _alias(self, label: Label) -> str | None:
        keys = (plain(text) for text in (shown(label), *label) if text)
        return next((self.aliases[key] for key in keys if key in self.aliases), None)

    def _states_among(self, names: set[str]) -> set[str]:
        """Districts named like a state, if the file lists states too."""
        if self.register is None or "state" not in self.register.units:
            return set()
        states = set(map(plain, self.register.units["state"]))
        only_states = {state for state in states & names if not self.register.lookup(state)}
        if len(only_states) < 2:
            return set()
        return states & set(map(plain, self.register.units["name"]))


def _in_register(register: Register, code: str, name: str) -> Region:
    label = shown((code, name))
    if not code and not register.lookup(name):
        code, name = split_label(name)
    by_code, by_name = register.lookup(code), register.lookup(name)
    if code and name:
        # Codes of another system do no harm where "AA" says that the name is a district's.
        declared = split_prefix(name)[0] is not None and not by_code
        found = by_name if declared else by_code & by_name
    else:
        found = by_code | by_name
    if len(found) == 1:
        return Region(*next(iter(found)))

    names = register.units["name"]
    near = [id_ for kind, id_ in sorted(by_code | by_name) if kind == "unit"]
    if not near:
        text = split_prefix(name)[1]
        ids = {plain(unit): id_ for id_, unit in names.items()}
        parts = [unit for unit in ids if text and {*text.split()} & {*unit.split()} - {"bad"}]
        near = [str(ids[unit]) for unit in (get_close_matches(text, ids, 2, 0.75) or parts[:2])]
    return Region("unknown", label, " or ".join(f"{id_} {names[id_]}?" for id_ in near))
