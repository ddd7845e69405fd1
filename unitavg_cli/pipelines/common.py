"""What the pipelines share."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, Protocol

from unitavg_cli.errors import WarnedError
from unitavg_cli.notes import Notes
from unitavg_cli.publishing.folder import is_current, last_record
from unitavg_cli.reports.tables import TextTable


class Talk(Protocol):
    """Where a run says what it does."""

    notes: Notes

    def say(self, message: str, *, aside: bool = False) -> None: ...
    def say_notes(self, *, routine: bool = True) -> None: ...
    def show(self, *tables: TextTable) -> None: ...
    def record(self, message: str) -> None: ...
    def progress(self, label: str) -> AbstractContextManager[Callable[[int, int], None]]: ...


def has_nothing_to_do(
    folder: Path, record: dict[str, Any], talk: Talk, strict: bool = False
) -> bool:
    if not is_current(folder, record):
        return False
    if strict:
        require_no_warnings(last_record(folder).get("warnings", []))
    talk.say(f"Nothing to do: data and config are unchanged since the results in {folder}")
    return True


def require_no_warnings(warnings: list[str]) -> None:
    if warnings:
        raise WarnedError(
            f"{len(warnings)} warning(s), so --fail-on-warnings published nothing. Mend their "
            f"causes, or run once without it. {' '.join(warnings)}"
        )
