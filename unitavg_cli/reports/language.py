"""Texts, numbers and dates in the reader's language. The texts lie in catalogues/."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pandas as pd
import yaml
from babel import Locale
from babel.dates import format_date
from babel.numbers import format_decimal, parse_pattern

from unitavg_cli.config.panel import Measure

NO_VALUE = "–"
_SPACE = "\N{NO-BREAK SPACE}"
_locale, _pattern = cache(Locale.parse), cache(parse_pattern)


@cache
def catalogue(code: str) -> dict[str, str]:
    """By dotted key."""
    sections = yaml.safe_load((Path(__file__).parent / f"catalogues/{code}.yaml").read_bytes())
    texts = {name: text for name, text in sections.items() if isinstance(text, str)}
    nested = (item for item in sections.items() if isinstance(item[1], dict))
    return texts | {f"{name}.{key}": text for name, part in nested for key, text in part.items()}


@dataclass(frozen=True)
class Language:
    code: str
    monthly: bool = True
    other_digits: int = 2  # decimals of a measure that is neither a count nor a rate
    in_thousands: bool = False  # of counts
    count_digits: int = 0

    def __call__(self, key: str, /, **values: object) -> str:
        """A text may have a form of its own for monthly data."""
        return self.text(key).format(**values)

    def text(self, key: str) -> str:
        texts = catalogue(self.code)
        return texts.get(f"{key}_monthly" if self.monthly else key) or texts[key]

    def digits(self, measure: Measure) -> int:
        return {"count": self.count_digits, "rate": 1, "other": self.other_digits}[measure]

    def number(self, value: float, digits: int = 0, *, signed: bool = False) -> str:
        if pd.isna(value):
            return NO_VALUE
        pattern = "#,##0" + ("." + "0" * digits) * bool(digits)
        text = format_decimal(abs(float(value)), _pattern(pattern), _locale(self.code))
        sign = "−" if value < 0 else "+" if signed else ""
        return sign * bool(round(value, digits)) + text

    def amount(self, value: float, measure: Measure, *, signed: bool = False) -> str:
        text = self.number(value, self.digits(measure), signed=signed)
        if pd.isna(value):
            return text
        if measure == "count" and self.in_thousands:
            return self("thousand", value=text)
        return f"{text}{_SPACE}%" if measure == "rate" else text

    def change(self, value: float, measure: Measure, *, signed: bool = False) -> str:
        """Rates change by points."""
        if measure == "rate" and pd.notna(value):
            return self("points", value=self.number(value, self.digits(measure), signed=signed))
        return self.amount(value, measure, signed=signed)

    def share(self, value: float, digits: int = 0, *, signed: bool = False) -> str:
        text = self.number(100 * value, digits, signed=signed)
        return text if pd.isna(value) else f"{text}{_SPACE}%"

    def tick(self, value: float, _position: object = None) -> str:
        """For an axis: as many decimals as the number has."""
        text = format_decimal(
            float(f"{value:.6g}"), _pattern("#,##0.##########"), _locale(self.code)
        )
        return text.replace("-", "−") if abs(value) > 1e-12 else "0"

    def period(self, period: pd.Period | str, *, short: bool = False) -> str:
        period = pd.Period(period)
        if period.freqstr.startswith("M"):
            pattern = "LLL y" if short else "LLLL y"
            return format_date(period.start_time.date(), pattern, self.code)
        if period.freqstr.startswith("Q"):
            return self("period.quarter", quarter=period.quarter, year=period.year)
        return str(period.year)
