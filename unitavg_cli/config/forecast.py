"""Settings of `unitavg forecast`."""

from typing import Annotated, Literal

from pydantic import Field

from unitavg_cli.config.choices import SchemeChoice, check_distinct, check_schemes, with_individual
from unitavg_cli.config.panel import ModelConfig
from unitavg_cli.errors import SettingError, suggestion
from unitavg_cli.numerics.ols import Covariance
from unitavg_cli.options import Count, Many, Options
from unitavg_cli.timeseries.blends import Blend

Window = Count | Literal["expanding"]
RECOMMENDED = "recommended"


class Backtest(Options):
    """The outcomes that are scored: by default, all."""

    start: str | None = None
    end: str | None = None


class Diagnostics(Options):
    diebold_mariano: bool = False
    break_date: str | None = None
    top_units: Many[Count] | None = None
    lenders_of: str | None = None


class Report(Options):
    figures: bool = True
    html: bool = True
    workbook: bool = True
    scheme: str | None = None
    boundaries: str | None = "auto"
    lenders: Count = 200


class ForecastConfig(ModelConfig):
    windows: Many[Window] = Field(default=[40])
    minimum_window: Count = 24
    horizons: Many[Annotated[Count, Field(le=12)]] = Field(default=[1])
    schemes: Many[SchemeChoice] = Field(default=["fixed_n"], validate_default=True)
    covariance: Covariance = "classical"
    backtest: Backtest = Field(default_factory=Backtest)
    diagnostics: Diagnostics = Field(default_factory=Diagnostics)
    report: Report = Field(default_factory=Report)
    archive: bool = False

    @property
    def titles(self) -> list[str]:
        return [scheme.title for scheme in with_individual(self.schemes)]

    @property
    def headline(self) -> str:
        """The scheme that maps and summaries show."""
        fallback = RECOMMENDED if RECOMMENDED in self.titles else self.titles[:2][-1]
        return self.report.scheme or fallback

    def check(self) -> None:
        self.check_model(current_period=False)
        check_schemes(self.schemes)
        check_distinct(windows=self.windows, horizons=self.horizons)
        if self.headline not in self.titles:
            hint = suggestion(self.headline, self.titles)
            raise SettingError("report.scheme", f"no scheme is called '{self.headline}'. {hint}")
        earlier = self.titles[:1]
        for index, scheme in enumerate(self.schemes):
            for member in scheme.of if isinstance(scheme, Blend) else ():
                if member not in earlier:
                    cause = f"no scheme above it is called '{member}'."
                    raise SettingError(f"schemes.{index}", f"{cause} {suggestion(member, earlier)}")
            earlier.append(scheme.title)
