"""Keeps a server's memory near what its requests need at one time."""

import ctypes
import gc
import platform

_M_ARENA_MAX = -8


def keep_memory_low() -> None:
    """Call it once everything is loaded."""
    # A page leaves a megabyte of cycles. With the loaded code set aside, collecting often is cheap.
    gc.collect()
    gc.freeze()
    gc.set_threshold(10_000, 2, 2)


def share_heaps() -> None:
    """Call it before any thread starts. glibc would give each a heap that keeps its own peak."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)
