"""A minimisation problem and its solution, as plain arrays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, totals


class Entries(NamedTuple):
    """Coefficients in any order. Those with the same row and column add up."""

    row: Ints
    column: Ints
    value: Floats

    @staticmethod
    def of(row: Ints, column: Ints, value: float | Floats = 1.0) -> Entries:
        return Entries(row, column, np.full(len(row), value, np.float64))

    def only(self, chosen: Bools | slice) -> Entries:
        return Entries(self.row[chosen], self.column[chosen], self.value[chosen])

    @staticmethod
    def join(*parts: Entries) -> Entries:
        return Entries(*map(np.concatenate, zip(*parts, strict=True)))


NO_ENTRIES = Entries.of(np.zeros(0, np.int64), np.zeros(0, np.int64))


class Model(NamedTuple):
    """Minimise ``cost @ x`` over ``0 <= x <= upper`` and ``low <= entries @ x <= high``.

    Each row is an equation or has one infinite side.
    """

    cost: Floats
    upper: Floats
    low: Floats
    high: Floats
    entries: Entries

    def activity(self, x: Floats) -> Floats:
        row, column, value = self.entries
        return totals(row, value * x[column], len(self.low))

    def reduced_costs(self, duals: Floats) -> Floats:
        row, column, value = self.entries
        return self.cost - totals(column, value * duals[row], len(self.cost))

    def with_columns(self, cost: Floats, upper: Floats, entries: Entries) -> Model:
        """``entries.column`` counts from the first new column."""
        shifted = entries._replace(column=entries.column + len(self.cost))
        return self._replace(
            cost=np.concatenate([self.cost, cost]),
            upper=np.concatenate([self.upper, upper]),
            entries=Entries.join(self.entries, shifted),
        )

    def with_rows(self, low: Floats, high: Floats, entries: Entries) -> Model:
        """``entries.row`` counts from the first new row."""
        return self._replace(
            low=np.concatenate([self.low, low]),
            high=np.concatenate([self.high, high]),
            entries=Entries.join(self.entries, entries._replace(row=entries.row + len(self.low))),
        )

    def only_rows(self, kept: Bools) -> Model:
        row, column, value = self.entries.only(kept[self.entries.row])
        entries = Entries(kept.cumsum()[row] - 1, column, value)
        return self._replace(low=self.low[kept], high=self.high[kept], entries=entries)

    def only_columns(self, kept: Bools) -> Model:
        row, column, value = self.entries.only(kept[self.entries.column])
        entries = Entries(row, kept.cumsum()[column] - 1, value)
        return self._replace(cost=self.cost[kept], upper=self.upper[kept], entries=entries)

    def block(self, rows: Bools, columns: Bools) -> Model:
        """These rows, which must have no entry outside these columns."""
        return self.only_rows(rows).only_columns(columns)

    def restricted(self, free: Bools, x: Floats) -> Model:
        """The ``free`` columns and their rows, with all others held at ``x``."""
        held = self.activity(np.where(free, 0.0, x))
        row, column, value = self.entries.only(free[self.entries.column])
        rows = np.zeros(len(self.low), bool)
        rows[row] = True
        entries = Entries(rows.cumsum()[row] - 1, free.cumsum()[column] - 1, value)
        low, high = (self.low - held)[rows], (self.high - held)[rows]
        return Model(self.cost[free], self.upper[free], low, high, entries)

    def violation(self, x: Floats) -> float:
        """How far ``x`` is outside its worst constraint; NaN if it holds one."""
        activity = self.activity(x)
        excess = [-x, x - self.upper, self.low - activity, activity - self.high]
        return float(np.concatenate(excess).max(initial=0.0))


class OutOfPivots(Exception):  # noqa: N818
    """The simplex method was stopped by a count."""


class Solution(NamedTuple):
    """An optimum of a linear program. A ``>=`` row has a dual of at least 0."""

    x: Floats
    duals: Floats


EMPTY = Model(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0), NO_ENTRIES)
