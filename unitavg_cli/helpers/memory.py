"""When glibc keeps freed memory for the next array, and when it gives it back."""

import ctypes
import gc
import sys
from contextlib import suppress

import numpy as np


def keep_freed_blocks() -> None:
    """Once it has freed a block this large, it keeps smaller ones instead of mapping each anew."""
    np.empty(30_000_000, np.uint8)


def release_freed_memory() -> None:
    """glibc keeps the freed blocks between live ones: a quarter of a run's memory."""
    gc.collect()
    if arrow := sys.modules.get("pyarrow"):  # which holds pandas' text
        arrow.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            ctypes.CDLL(None).malloc_trim(0)
