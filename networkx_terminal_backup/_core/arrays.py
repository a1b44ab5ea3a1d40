"""Small array routines, mostly for ragged data: one flat array cut at ``start``."""

from __future__ import annotations

import numpy as np

from .instance import TOLERANCE, Bools, Floats, Ints


def starts(lengths: Ints) -> Ints:
    """Where consecutive groups of these lengths begin, and where the last one ends."""
    start = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=start[1:])
    return start


def group_of(start: Ints) -> Ints:
    """The group that each flat position belongs to."""
    return np.arange(len(start) - 1).repeat(start[1:] - start[:-1])


def ranges(first: Ints, lengths: Ints) -> Ints:
    """``first[i], first[i] + 1, ...``, ``lengths[i]`` of them, for each i in turn."""
    start = starts(lengths)
    positions: Ints = np.arange(start[-1]) + (first - start[:-1]).repeat(lengths)
    return positions


def members(start: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """The flat positions of the given groups, and the groups' lengths."""
    lengths = start[groups + 1] - start[groups]
    return ranges(start[groups], lengths), lengths


def totals(index: Ints, values: Floats, size: int) -> Floats:
    """The sum of the values at each index."""
    return np.bincount(index, values, size).astype(np.float64, copy=False)


def is_fractional(x: Floats) -> Bools:
    """Mark the values that are further from a whole number than a solver's error."""
    return np.abs(x - x.round()) > TOLERANCE


def matches(keys: Ints, table: Ints, size: int) -> tuple[Ints, Ints]:
    """All pairs ``(i, j)`` with ``keys[i] == table[j]``, for values below ``size``."""
    count = np.bincount(table, minlength=size)
    found = count[keys].nonzero()[0]
    positions, lengths = members(starts(count), keys[found])
    return found.repeat(lengths), table.argsort(kind="stable")[positions]
