"""A property that is computed once per object."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

R = TypeVar("R")


class lazy(Generic[R]):  # noqa: N801
    """`functools.cached_property` without the lock that Python 3.11 shares across objects.

    That lock would let only one thread at a time solve, and hang a child forked meanwhile.
    """

    def __init__(self, compute: Callable[[Any], R]) -> None:
        self._compute = compute

    def __get__(self, instance: object, owner: type | None = None) -> R:
        if instance is None:
            return self  # type: ignore[return-value]
        value = vars(instance)[self._compute.__name__] = self._compute(instance)
        return value
