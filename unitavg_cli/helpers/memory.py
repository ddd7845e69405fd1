"""Give freed memory back to the system, before other processes need it."""

import ctypes
import sys
from contextlib import suppress


def release_freed_memory() -> None:
    """glibc keeps the freed blocks between live ones: a quarter of a run's memory."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            ctypes.CDLL(None).malloc_trim(0)
