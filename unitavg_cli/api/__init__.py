"""The Python interface. Import these names from `unitavg`."""

from unitavg_cli.api.averaging import Average, average
from unitavg_cli.api.forecasting import forecast
from unitavg_cli.api.result import Forecast
from unitavg_cli.averaging.problem import Problem
from unitavg_cli.averaging.schemes import Scheme
from unitavg_cli.config.registry import register_scheme

__all__ = ["Average", "Forecast", "Problem", "Scheme", "average", "forecast", "register_scheme"]
