"""Unit averaging for heterogeneous panels. The public names are those in `__all__`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from unitavg_cli.errors import InputError, UnitavgError, UnitavgWarning
from unitavg_cli.version import __version__

if TYPE_CHECKING:
    from unitavg_cli.api import (
        Average,
        Forecast,
        Problem,
        Scheme,
        average,
        forecast,
        register_scheme,
    )

__all__ = [
    "Average",
    "Forecast",
    "InputError",
    "Problem",
    "Scheme",
    "UnitavgError",
    "UnitavgWarning",
    "__version__",
    "average",
    "forecast",
    "register_scheme",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Loads the numeric libraries on first use, so that `unitavg --help` does not."""
        if name in __all__:
            return getattr(import_module("unitavg_cli.api"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
