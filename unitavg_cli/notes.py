"""What a run has to say beside its results."""

from dataclasses import dataclass, field


@dataclass
class Notes:
    """Notices tell how the input was understood; warnings, what the results lack."""

    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def notice(self, message: str) -> None:
        if message not in self.notices:
            self.notices.append(message)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
