"""Keep a long job's memory level.

glibc often cannot fit FFmpeg's aligned frames into the holes that earlier ones left, so its heap
creeps upwards unless those are handed back.
"""

import ctypes
from collections.abc import Callable
from functools import cache

__all__ = ["release_spare_memory"]


def release_spare_memory() -> None:
    """Hand the heap's unused pages back to the system, where the C library can."""
    if trim := _malloc_trim():
        trim(0)


@cache
def _malloc_trim() -> Callable[[int], int] | None:
    try:
        trim = ctypes.CDLL("libc.so.6").malloc_trim
    except (OSError, AttributeError):
        return None
    trim.argtypes = [ctypes.c_size_t]
    return trim
