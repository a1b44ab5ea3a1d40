"""Re-optimise a large program after a small change, at the price of the change.

The solver gets only the rows near what no longer fits the last optimum, and their columns. A row
that is left out keeps its dual, and a column its value. If the result upsets a row that was left
out, that row comes in too.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import TOLERANCE, Bools, Floats, Ints
from ..base.control import Control
from .linear import LinearProgram
from .model import EMPTY, Entries, Model, OutOfPivots

DUAL_TOLERANCE = 1e-6  # Ten times the solvers'.
# The work of a solve and of a pivot. A solve takes more with every few entries, and so does a
# pivot once there have been as many as rows, which fills the basis.
SOLVE_WORK, ENTRIES_PER_SOLVE_WORK = 600, 5
PIVOT_WORK, ENTRIES_PER_PIVOT_WORK = 5, 800


class LocalProgram:
    """A ``model`` whose rows have the form ``>=``, and a guess at its optimum: ``x`` and ``y``.

    All three may be changed in place between solves.
    """

    def __init__(self, control: Control) -> None:
        self.model, self.x, self.y = EMPTY, np.zeros(0), np.zeros(0)
        self._control, self.work = control, 0

    def add_columns(self, cost: Floats, upper: Floats, entries: Entries) -> Ints:
        self.model = self.model.with_columns(cost, upper, entries)
        self.x = np.append(self.x, np.zeros(len(cost)))
        return np.arange(len(self.x) - len(cost), len(self.x))

    def add_rows(self, low: Floats, entries: Entries, duals: Floats | float = 0.0) -> Ints:
        self.model = self.model.with_rows(low, np.full(len(low), np.inf), entries)
        self.y = np.append(self.y, np.zeros(len(low)) + duals)
        return np.arange(len(self.y) - len(low), len(self.y))

    def solve(self, work: float) -> bool:
        """Move towards the optimum, for about so much ``work``. True if it was reached."""
        (row, column, _), last, hops = self.model.entries, self.work + work, 1
        reduced, rows = self.model.reduced_costs(self.y), np.zeros(len(self.y), bool)
        loose = (reduced < -DUAL_TOLERANCE / 2) & (self.x < self.model.upper - TOLERANCE)
        loose |= (reduced > DUAL_TOLERANCE / 2) & (self.x > TOLERANCE)
        upset = self._upset_rows()
        upset[row[loose[column]]] = True
        while upset.any():
            hops *= 2
            rows |= self._near(upset, hops)
            try:
                self._optimise(rows, max(last - self.work, SOLVE_WORK))
            except OutOfPivots:
                return False
            upset = self._upset_rows() & ~rows
        return True

    def _upset_rows(self) -> Bools:
        """Mark the rows that are broken, or slack though their dual is positive."""
        surplus = self.model.activity(self.x) - self.model.low
        return (surplus < -TOLERANCE) | ((surplus > TOLERANCE) & (self.y > DUAL_TOLERANCE))

    def _near(self, rows: Bools, hops: int) -> Bools:
        """Add the rows with a dual that lie within so many columns in use."""
        row, column, _ = self.model.entries.only((self.x > 0)[self.model.entries.column])
        for _ in range(hops):
            columns = np.bincount(column[rows[row]], minlength=len(self.x)) > 0
            rows[row[columns[column] & (self.y[row] > 0)]] = True
        return rows

    def _optimise(self, rows: Bools, work: float) -> None:
        """Solve for the change of x and y. So the simplex starts from them, without a basis.

        A column's change is one column up and one down, at its reduced cost. A row's dual has
        thus left the costs, and a column for the row's surplus pays it.
        """
        model, x, y = self.model, self.x, self.y
        row, column, value = model.only_rows(rows).entries
        is_up = np.bincount(column, minlength=len(x)) > 0
        up, down, priced = is_up.nonzero()[0], (is_up & (x > 0)).nonzero()[0], y[rows].nonzero()[0]
        reduced = model.reduced_costs(y)
        reduced[np.abs(reduced) < DUAL_TOLERANCE / 10] = 0.0  # The solver's error starts no move.
        entries = Entries.join(
            Entries(row, up.searchsorted(column), value),
            Entries(row, len(up) + down.searchsorted(column), -value).only(x[column] > 0),
            Entries.of(priced, len(up) + len(down) + np.arange(len(priced)), -1.0),
        )
        cost = np.concatenate([reduced[up], -reduced[down], y[rows][priced]])
        upper = np.concatenate([(model.upper - x)[up].clip(0), x[down], np.inf + priced])
        low = (model.low - model.activity(x))[rows]
        changes = Model(cost, upper, low, np.where(y[rows] > 0, low, np.inf), entries)
        program = LinearProgram(changes, self._control)
        late = len(row) // ENTRIES_PER_PIVOT_WORK
        try:
            change, shift = program.solve(min(work / PIVOT_WORK, len(low) + work / (late + 1)))
        finally:
            self.work += SOLVE_WORK + len(row) // ENTRIES_PER_SOLVE_WORK
            self.work += PIVOT_WORK * program.pivots + late * max(program.pivots - len(low), 0)
        x[up] += change[: len(up)]
        x[down] -= change[len(up) : len(up) + len(down)]
        self.x = np.where(np.abs(x - x.round()) < TOLERANCE / 100, x.round(), x).clip(0)
        y[rows] = (y[rows] + shift).clip(0)
