"""Lists, heaps and a clock for the *kernels*: the loops that Cython compiles at installation.

A kernel is a plain module with a ``.pxd`` file beside it, which gives the C types. It reads
arrays through memoryviews, which are fast compiled and yield built-in numbers uncompiled. So both
forms do the same arithmetic and give the same answers.
"""

from __future__ import annotations

import numpy as np

from .arrays import Floats, Ints, float_view, floats, int_view, ints
from .control import Control

IS_COMPILED = not __file__.endswith((".py", ".pyc"))
STEPS_BETWEEN_LOOKS = 20_000


class IntList:
    """The items are ``item[:size]``. Growing replaces ``item``, so keep no copy of that view."""

    def __init__(self) -> None:
        self.item, self.size = ints(32, 0), 0

    def append(self, value: int) -> None:
        if self.size == len(self.item):
            self.item = int_view(np.tile(self.item, 2))
        self.item[self.size] = value
        self.size += 1

    def pop(self) -> int:
        self.size -= 1
        return self.item[self.size]

    def last(self) -> int:
        return self.item[self.size - 1]

    def array(self) -> Ints:
        return np.array(self.item, np.int64)[: self.size]


class FloatList:
    """Like `IntList`."""

    def __init__(self) -> None:
        self.item, self.size = floats(32, 0.0), 0

    def append(self, value: float) -> None:
        if self.size == len(self.item):
            self.item = float_view(np.tile(self.item, 2))
        self.item[self.size] = value
        self.size += 1

    def array(self) -> Floats:
        return np.array(self.item, np.float64)[: self.size]


class Heap:
    """A binary heap of items by key, and among equal keys by item. O(log size) a step."""

    def __init__(self) -> None:
        self.key, self.item, self.size = ints(32, 0), ints(32, 0), 0

    def push(self, key: int, item: int) -> None:
        if self.size == len(self.key):
            self.key, self.item = int_view(np.tile(self.key, 2)), int_view(np.tile(self.item, 2))
        hole = self.size
        self.size += 1
        self._rise(hole, key, item)

    def pop(self) -> int:
        """Remove the first item, whose key is ``key[0]``."""
        first, hole, child = self.item[0], 0, 1
        self.size -= 1
        while child < self.size:
            if child + 1 < self.size and self._follows(
                child, self.key[child + 1], self.item[child + 1]
            ):
                child += 1
            self.key[hole], self.item[hole] = self.key[child], self.item[child]
            hole, child = child, 2 * child + 1
        self._rise(hole, self.key[self.size], self.item[self.size])
        return first

    def _rise(self, hole: int, key: int, item: int) -> None:
        while hole > 0 and self._follows((hole - 1) >> 1, key, item):
            parent = (hole - 1) >> 1
            self.key[hole], self.item[hole] = self.key[parent], self.item[parent]
            hole = parent
        self.key[hole], self.item[hole] = key, item

    def _follows(self, place: int, key: int, item: int) -> bool:
        return self.key[place] > key or (self.key[place] == key and self.item[place] > item)


class FloatHeap(Heap):
    """A heap by floats. Those of one sign are ordered as their bits are."""

    def __init__(self) -> None:
        super().__init__()
        cell = np.zeros(1)
        self._number, self._bits = float_view(cell), int_view(cell.view(np.int64))

    def add(self, key: float, item: int) -> None:
        self._number[0] = abs(key)
        self.push(self._bits[0] if key >= 0 else -self._bits[0], item)

    def least(self) -> float:
        self._bits[0] = abs(self.key[0])
        return self._number[0] if self.key[0] >= 0 else -self._number[0]


class Clock:
    """Counts a kernel's ``steps``, and looks at the time about every millisecond.

    Looking runs interpreted code, which is also when Ctrl-C and other threads get their turn.
    """

    def __init__(self, control: Control) -> None:
        self._control, self.steps, self._next_look = control, 0, 0

    def tick(self, steps: int) -> None:
        """Raises `OutOfTime` or `KeyboardInterrupt`."""
        self.steps += steps
        if self.steps >= self._next_look:
            self._next_look = self.steps + STEPS_BETWEEN_LOOKS
            self._control.check_time()
