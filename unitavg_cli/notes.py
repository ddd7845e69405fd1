"""What a run has to say beside its results."""

from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass
class Notes:
    """Notices tell how the input was understood; warnings, what the results lack."""

    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    routine: set[str] = field(default_factory=set)  # notices that a short summary may skip
    listener: Callable[[str], None] | None = None  # hears of each at once

    def notice(self, message: str, *, routine: bool = False) -> None:
        self.routine |= {message} if routine else set()
        self._add(self.notices, "Note", message)

    def warn(self, message: str) -> None:
        self._add(self.warnings, "Warning", message)

    def extend(self, other: "Notes") -> None:
        for message in other.notices:
            self.notice(message, routine=message in other.routine)
        for message in other.warnings:
            self.warn(message)

    def _add(self, messages: list[str], kind: str, message: str) -> None:
        if message not in messages:
            messages.append(message)
            if self.listener:
                self.listener(f"{kind}: {message}")
