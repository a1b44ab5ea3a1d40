"""One thread at a time works in numba, and a fork waits until it is done.

numba has a lock of its own, but waiting for that cannot heed a deadline, and a child that
inherits it without the thread that holds it hangs for ever.
"""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.RLock()


@contextmanager
def numba_lock(deadline: float) -> Iterator[bool]:
    """Hold the lock for the block if it can be had before the deadline, and say whether."""
    lock, left = _lock, deadline - time.perf_counter()
    granted = left > 0 and lock.acquire(timeout=min(left, threading.TIMEOUT_MAX))
    try:
        yield granted
    finally:
        if granted:
            lock.release()


def _renew() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lambda: _lock.acquire(),
        after_in_parent=lambda: _lock.release(),
        after_in_child=_renew,
    )
