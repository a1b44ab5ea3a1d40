"""Hot loops, written once: interpreted while the work is small, compiled once it is not.

Loading numba takes longer than a whole solve on a backbone, and compiling takes
seconds, so a process runs kernels as plain Python until it meets a large input or has
spent ``INTERPRETER_SECONDS`` in them. Both forms do the same arithmetic in the same
order and give the same answers.

numba's disk cache watches only the file of the kernel itself. A kernel's helpers and
tuple classes must therefore live in that file.
"""

from __future__ import annotations

import functools
import time
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")

LARGE_ARRAY = 5_000
INTERPRETER_SECONDS = 0.5

_helpers: list[Callable[..., Any]] = []
_registered: set[Callable[..., Any]] = set()
_seconds_left = INTERPRETER_SECONDS


def filled(size: int, value: Any) -> Any:
    """A work array for a kernel: a list when interpreted, an array when compiled."""
    return [value] * size


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that only kernels call."""
    _helpers.append(function)
    return function


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a loop over arrays, numbers and named tuples of arrays."""
    compiled = functools.cache(lambda: _compile(function))
    interpreted: Callable[..., R] = function

    @functools.wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        global _seconds_left
        if _seconds_left > 0 and not any(map(_is_large, args)):
            began = time.perf_counter()
            result = interpreted(*map(_unboxed, args), **kwargs)
            _seconds_left -= time.perf_counter() - began
            return result
        _seconds_left = 0.0
        return compiled()(*args, **kwargs)

    return run


def _is_large(value: object) -> bool:
    if isinstance(value, tuple):
        return any(map(_is_large, value))
    return isinstance(value, np.ndarray) and value.size > LARGE_ARRAY


def _unboxed(value: Any) -> Any:
    # A memoryview yields Python numbers, which are several times faster than NumPy's.
    if isinstance(value, tuple):
        return type(value)(*map(_unboxed, value))
    return value.data if isinstance(value, np.ndarray) else value


def _compile(function: Callable[P, R]) -> Callable[P, R]:
    import numba
    import numba.extending

    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined, unused-ignore]
        return function
    jit: Any = numba.njit
    extending: Any = numba.extending
    if filled not in _registered:
        extending.overload(filled, strict=False)(_typed_filled)
        _registered.add(filled)
    for each in _helpers:
        if each not in _registered:
            extending.register_jitable(each)
            _registered.add(each)
    compiled: Callable[P, R]
    try:
        compiled = jit(cache=True, nogil=True)(function)
    except RuntimeError:  # No folder is writable, so there can be no cache.
        compiled = jit(nogil=True)(function)
    return compiled


def _typed_filled(size: Any, value: Any) -> Any:
    dtype = np.float64 if "float" in str(value) else np.int64

    def implementation(size: Any, value: Any) -> Any:
        array = np.empty(size, dtype)
        for i in range(size):
            array[i] = value
        return array

    return implementation
