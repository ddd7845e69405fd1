"""Regional forecasts and estimates by unit averaging. The code lies in `unitavg_cli`."""

from typing import TYPE_CHECKING, Any

import unitavg_cli
from unitavg_cli import __all__ as __all__

if TYPE_CHECKING:
    from unitavg_cli import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        if name in __all__:
            return getattr(unitavg_cli, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
