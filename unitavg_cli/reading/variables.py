"""Name a table's variables, and choose the one to read."""

import numpy as np
import pandas as pd

from unitavg_cli.config.panel import Measure
from unitavg_cli.errors import InputError, quoted, suggestion
from unitavg_cli.notes import Notes
from unitavg_cli.numerics.arrays import Ints
from unitavg_cli.reading import words
from unitavg_cli.reading.grid import Texts
from unitavg_cli.reading.layouts import Sheet
from unitavg_cli.reading.timeline import each
from unitavg_cli.reading.words import plain

JOINT = " | "


def name_variables(parts: list[Texts], size: int) -> tuple[Ints, list[str]]:
    """Each cell's variable as a code, and the variables' names."""
    joined = np.full(size, "", dtype=object)
    for part in parts:
        generic = each(lambda text: not text or bool(words.VALUE.fullmatch(plain(text))), part)
        joined = joined + (part + JOINT if len(parts) == 1 else np.where(generic, "", part + JOINT))
    codes, names = pd.factorize(joined)
    return codes, [name.removesuffix(JOINT) for name in names]


def choose_variable(
    variables: list[str], sheet: Sheet, wanted: str | None, measure: Measure | None, notes: Notes
) -> str:
    file = sheet.table.grid.name
    if wanted:
        whole = [v for v in variables if plain(v) == plain(wanted)]
        heading = [v for v in variables if plain(wanted) in map(plain, v.split(JOINT))]
        part = [v for v in variables if f" {plain(wanted)} " in f" {plain(v)} "]
        found = _most_general(whole or heading or part)
        if len(found) == 1:
            return found[0]
        hint = f"It fits {quoted(found)}." if found else suggestion(wanted, variables)
        raise InputError(f"{file}: no single variable '{wanted}' (value). {hint}")
    if len(variables) == 1:
        return variables[0]

    kinds = [measure] if measure in words.PREFERRED else ["rate", "count"]
    if sheet.layout == "ba_series" and measure != "rate":
        found = [v for v in variables if not words.NOT_THE_COUNT.search(plain(v))][:1]
    else:
        patterns = [p for kind in kinds for p in words.PREFERRED[str(kind)]] + [words.ONLY_VALUE]
        whole = [v for v in variables if not words.OTHER_GROUP.search(plain(v))]
        fitting = ([v for v in whole if pattern.search(plain(v))] for pattern in patterns)
        found = _most_general(next(filter(None, fitting), []))
    if len(found) != 1:
        raise InputError(
            f"{file}: has several variables and none is plainly the unemployment "
            f"{' or '.join(map(str, kinds))}: {quoted(variables)}. Choose one with panel.value."
        )
    notes.notice(f"Of several variables, '{found[0]}' is read. panel.value chooses another.")
    return found[0]


def is_unemployment(variable: str) -> bool:
    """Whether a name, in whatever words, means the unemployed or their rate."""
    patterns = [words.ONLY_VALUE, *words.PREFERRED["rate"], *words.PREFERRED["count"]]
    text = plain(variable)
    return any(p.search(text) for p in patterns) and not words.OTHER_GROUP.search(text)


def _most_general(variables: list[str]) -> list[str]:
    """Those with the fewest headings: the total, beside its breakdowns by sex or age."""
    fewest = min((variable.count(JOINT) for variable in variables), default=0)
    return [variable for variable in variables if variable.count(JOINT) == fewest]
