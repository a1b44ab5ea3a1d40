"""Hot loops, written once: interpreted while the work is small, compiled once it is not.

Loading numba takes longer than a whole solve on a backbone, and compiling takes
seconds, so a process runs kernels as plain Python until it meets a large input or has
spent ``INTERPRETER_SECONDS`` in them. Both forms do the same arithmetic in the same
order and give the same answers.
"""

from __future__ import annotations

import functools
import hashlib
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np

from .control import OutOfTime

P = ParamSpec("P")
R = TypeVar("R")

LARGE_ARRAY = 5_000
INTERPRETER_SECONDS = 1.0
LONGEST_COMPILATION = 30.0

_helpers: list[Callable[..., Any]] = []
_seconds_left = INTERPRETER_SECONDS
_deadline = ContextVar("deadline", default=math.inf)


def filled(size: int, value: Any) -> Any:
    """A work array for a kernel: a list when interpreted, an array when compiled."""
    return [value] * size


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that only kernels call."""
    _helpers.append(function)
    return function


@contextmanager
def compiling_until(deadline: float) -> Iterator[None]:
    """Within this block, waiting for the compiler past the deadline raises `OutOfTime`."""
    token = _deadline.set(deadline)
    try:
        yield
    finally:
        _deadline.reset(token)


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a loop over arrays, numbers and named tuples of arrays."""
    interpreted: Callable[..., R] = function
    compiled: list[Callable[..., R]] = []

    def load(args: tuple[Any, ...]) -> None:
        compiled.append(_compile(function, args))

    @functools.wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        global _seconds_left
        small = not any(map(_is_large, args))
        if not small:
            _seconds_left = 0.0
        if _seconds_left <= 0 and not compiled:
            patience = _deadline.get() - time.perf_counter()
            if patience > LONGEST_COMPILATION:
                load(args)
            elif not small:
                # The thread goes on after the deadline, and leaves its work in the cache.
                thread = threading.Thread(target=load, args=(args,))
                thread.start()
                thread.join(max(patience, 0.0))
                if thread.is_alive():
                    raise OutOfTime
        if _seconds_left <= 0 and compiled:
            try:
                return compiled[0](*args, **kwargs)
            except SystemError as error:
                raise _interruption(error) from None
        began = time.perf_counter()
        result = interpreted(*map(_unboxed, args), **kwargs)
        _seconds_left -= time.perf_counter() - began
        return result

    return run


def _interruption(error: BaseException) -> BaseException:
    """Ctrl-C during a kernel strikes while numba builds the result, which wraps it."""
    while isinstance(error, SystemError) and error.__cause__ is not None:
        error = error.__cause__
    return error


def _is_large(value: object) -> bool:
    if isinstance(value, tuple):
        return any(map(_is_large, value))
    return isinstance(value, np.ndarray) and value.size > LARGE_ARRAY


def _unboxed(value: Any) -> Any:
    # A memoryview yields Python numbers, which are several times faster than NumPy's.
    if isinstance(value, tuple):
        return type(value)(*map(_unboxed, value))
    return value.data if isinstance(value, np.ndarray) else value


def _compile(function: Callable[..., R], args: tuple[Any, ...]) -> Callable[..., R]:
    numba, digest = _numba()
    if numba.config.DISABLE_JIT:
        return function
    # numba's cache watches only the kernel's own file, not the constants and tuples that
    # it imports. A name that holds a digest of all our source keeps upgrades safe.
    function.__qualname__ = f"{function.__name__}_{digest}"
    try:
        dispatcher = numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # No folder is writable, so there can be no cache.
        dispatcher = numba.njit(nogil=True)(function)
    dispatcher.compile(tuple(map(numba.typeof, args)))
    compiled: Callable[..., R] = dispatcher
    return compiled


@functools.cache
def _numba() -> tuple[Any, str]:
    """numba, taught our helpers, and a digest of the core's source."""
    import numba.extending

    module: Any = numba
    module.extending.overload(filled, strict=False)(_typed_filled)
    for function in _helpers:
        module.extending.register_jitable(function)
    source = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    return module, hashlib.sha256(source).hexdigest()[:8]


def _typed_filled(size: Any, value: Any) -> Any:
    dtype = np.float64 if "float" in str(value) else np.int64

    def implementation(size: Any, value: Any) -> Any:
        array = np.empty(size, dtype)
        for i in range(size):
            array[i] = value
        return array

    return implementation
