"""The backend for CBC, which works round its output and its effects on the process."""

from __future__ import annotations

import ctypes
import math
import os
import signal
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import mip

from .generic import Backend

R = TypeVar("R")

# CBC keeps global state, and two threads in it leave Ctrl-C dead.
_cbc_lock = threading.RLock()


def _reset_cbc_lock() -> None:
    global _cbc_lock
    _cbc_lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reset_cbc_lock)


class Cbc(Backend):
    """This backend keeps CBC quiet, interruptible, and in one thread at a time."""

    def __init__(self, name: str) -> None:
        with _cbc_lock:
            super().__init__(name)
            # Only an integer solve applies `verbose` to the LP solver inside.
            self.anchor = self.model.add_var(ub=0, var_type=mip.INTEGER)
            self.model.add_constr(self.anchor <= 0)
            super()._optimize(math.inf)
            self.anchor.var_type = mip.CONTINUOUS

    def _optimize(self, seconds: float, **options: Any) -> Any:
        with _cbc_lock:
            # Only `relax` starts from the last basis.
            return super()._optimize(seconds, relax=True)

    def _run(self, solve: Callable[[], R]) -> R:
        return super()._run(lambda: _keeping_sigint(solve))


def _keeping_sigint(solve: Callable[[], R]) -> R:
    """Solve, and then restore the handling of SIGINT exactly as it was.

    CBC puts the handler back with other flags, so that it no longer wakes a wait. Python's `signal`
    can neither read those flags nor set them off the main thread.
    """
    if os.name != "posix":
        return solve()
    # The buffer is larger than any system's `struct sigaction`.
    sigaction = ctypes.CDLL(None).sigaction
    saved = (ctypes.c_uint64 * 128)()
    sigaction(signal.SIGINT, None, saved)
    try:
        return solve()
    finally:
        sigaction(signal.SIGINT, saved, None)
