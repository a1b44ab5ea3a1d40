"""What a kernel may use besides the Python that numba understands."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")
T = TypeVar("T")

HELPERS: set[Callable[..., Any]] = set()


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that only kernels and other helpers call."""
    HELPERS.add(function)
    return function


def filled(size: int, value: Any) -> Any:
    """A work array: a list when interpreted, an int64 or float64 array when compiled."""
    return [value] * size


def by_reference(record: T) -> T:
    """A named tuple in a form that is cheap to pass to helpers. Only a kernel may call this.

    Neither it nor its arrays may be returned. If the kernel made the tuple itself, it must
    call `keep_alive` after the last use, or numba frees the tuple early.
    """
    return record


def keep_alive(record: object) -> None:
    """Count as a use of a named tuple."""


# numba must know the type of a list's items. A comprehension shows it one without adding any.


@helper
def int_list() -> list[int]:
    """An empty list of integers."""
    return [0 for _ in range(0)]


@helper
def float_list() -> list[float]:
    """An empty list of floats."""
    return [0.0 for _ in range(0)]


@helper
def empty_list_like(example: T) -> list[T]:
    """An empty list for items of the type of ``example``, such as ``(0.0, 0)``."""
    return [example for _ in range(0)]
