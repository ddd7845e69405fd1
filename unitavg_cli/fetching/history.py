"""The stored history: one CSV file, only ever replaced whole.

Line 1 states the format and line 2 the credit. Then come id, name, period, count and rate.
"""

import csv
import io
from dataclasses import dataclass, field
from pathlib import Path

from unitavg_cli.errors import InputError
from unitavg_cli.fetching.replies import District, Values
from unitavg_cli.panel.assemble import BA_CREDIT
from unitavg_cli.reading.titles import HISTORY_FORMAT, HISTORY_TITLE

_HEAD = [
    [f"{HISTORY_TITLE} {HISTORY_FORMAT}"],
    [BA_CREDIT],
    ["id", "name", "period", "count", "rate"],
]
_MEASURES = ("count", "rate")


@dataclass
class History:
    names: dict[str, str] = field(default_factory=dict)
    values: dict[tuple[str, str, str], float] = field(default_factory=dict)  # id, period, measure

    @classmethod
    def load(cls, path: Path) -> "History":
        history = cls()
        if not path.exists():
            return history
        try:
            rows = list(csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig"))))
            if rows[:3] != _HEAD:
                raise ValueError(f"it does not start as format {HISTORY_FORMAT} does")
            for id_, name, period, *texts in filter(None, rows[3:]):
                history.names[id_] = name
                for measure, text in zip(_MEASURES, texts, strict=True):
                    if text:
                        history.values[id_, period, measure] = float(text)
        except (ValueError, csv.Error) as error:
            raise InputError(
                f"{path}: not a history that this unitavg can add to ({error}). "
                "Upgrade unitavg, restore the file, or move it away."
            ) from None
        return history

    def add(self, district: District, values: Values) -> None:
        self.names[district.id] = district.prefixed
        self.values |= {(district.id, *key): value for key, value in values.items()}

    def as_bytes(self) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows(_HEAD)
        for id_, period in sorted({key[:2] for key in self.values}):
            numbers = (self.values.get((id_, period, measure)) for measure in _MEASURES)
            writer.writerow([id_, self.names[id_], period, *(n and f"{n:.15g}" for n in numbers)])
        return text.getvalue().encode()
