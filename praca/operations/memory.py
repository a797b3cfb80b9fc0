"""Keeps a server's memory near what its requests need at one time."""

import ctypes
import gc
import platform

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8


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
        # Left to itself it raises this to 32 MB, and then keeps such buffers once they are freed.
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 2**20)
