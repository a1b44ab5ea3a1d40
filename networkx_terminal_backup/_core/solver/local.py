"""Re-optimise a large program after a small change, at the price of the change.

We hold an optimum of the whole program, the *reference*. After a change, the solver gets only
the rows near what no longer fits that optimum, and the columns that have an entry in them.
A row that is left out keeps its dual, and a column that is left out keeps its value. If the
result upsets a row that was left out, that row comes in too.

The solver sees changes from the reference: two columns for each, one up and one down, whose
costs are reduced costs. Its duals are then changes as well. So it starts from the reference
without being given a basis, and moves no further than it must.
"""

from __future__ import annotations

import math

import numpy as np

from ..base.arrays import NONE, TOLERANCE, Bools, Floats, Ints, totals
from ..base.control import Control
from .linear import LinearProgram
from .model import EMPTY, Entries, Model, OutOfPivots

# Ten times the solvers' dual tolerance.
DUAL_TOLERANCE = 1e-6
# Changes of the duals are rounded to this, so that those which did not move compare equal.
GRAIN = 2.0**-30
# The solver's model is dropped once it has this many times the rows that a change needs. Less
# wastes its basis more often; more pays for settled rows in every solve.
OUTGROWN = 16
# A solve costs about as much as this many rows and columns, however small it is.
OVERHEAD = 1_000
# A pivot costs as much as a few, and one more for so many rows of the model.
PIVOT = 4
ROWS_PER_PIVOT_WORK = 1_000


class LocalProgram:
    """Minimise over ``model``, all of whose rows have the form ``>=``.

    ``x`` and ``duals`` begin as an optimum, and grow with the model. ``work`` counts the
    rows and columns that the solver has dealt with, and its pivots. A ``frozen`` row never
    reaches the solver: it keeps its dual, whether it is upset or not.
    """

    _reference_x: Floats
    _reference_duals: Floats
    # Where the solver has each row, and the columns that raise and lower each column; or NONE.
    _row: Ints
    _up: Ints
    _down: Ints

    def __init__(self, model: Model, x: Floats, duals: Floats, control: Control) -> None:
        self.model, self.x, self.duals, self._control = model, x, duals, control
        self.work = 0
        self.frozen = np.zeros(len(duals), bool)
        self._outgrown = OUTGROWN
        self._dropped_rows = 0
        self._restart()

    @property
    def _is_held(self) -> Bools:
        """Mark the rows that the solver has."""
        held: Bools = self._row != NONE
        return held

    @property
    def objective(self) -> float:
        """The cost, with each frozen row's dual charged for what that row lacks."""
        lacking = (self.model.low - self.model.activity(self.x))[self.frozen]
        return float(self.model.cost @ self.x + self.duals[self.frozen] @ lacking)

    def add_columns(self, cost: Floats, upper: Floats, entries: Entries) -> None:
        self.model = self.model.with_columns(cost, upper, entries)
        zeros, none = np.zeros(len(cost)), np.full(len(cost), NONE)
        self.x, self._reference_x = np.append(self.x, zeros), np.append(self._reference_x, zeros)
        self._up, self._down = np.append(self._up, none), np.append(self._down, none)

    def add_rows(self, low: Floats, entries: Entries) -> Ints:
        """Returns the new rows."""
        rows = len(self.duals) + np.arange(len(low))
        self.model = self.model.with_rows(low, np.full(len(low), np.inf), entries)
        self.duals = np.append(self.duals, np.zeros(len(low)))
        self._reference_duals = np.append(self._reference_duals, np.zeros(len(low)))
        self._row = np.append(self._row, np.full(len(low), NONE))
        self.frozen = np.append(self.frozen, np.zeros(len(low), bool))
        return rows

    def set_low(self, rows: Ints, low: Floats) -> None:
        held = self._row[rows] != NONE
        self._program.shift_rows(self._row[rows[held]], (low - self.model.low[rows])[held])
        self.model.low[rows] = low

    def set_cost(self, columns: Ints, cost: Floats) -> None:
        change = cost - self.model.cost[columns]
        for place, sign in ((self._up[columns], 1.0), (self._down[columns], -1.0)):
            self._program.shift_costs(place[place != NONE], sign * change[place != NONE])
        self.model.cost[columns] = cost

    def move_to(self, x: Floats, duals: Floats) -> bool:
        """Take these as the reference, unless more rows and columns would be out of place."""
        old, before = (self.x, self.duals), self._misfits()
        self.x, self.duals = np.minimum(x, self.model.upper), np.where(self.frozen, old[1], duals)
        if is_nearer := self._misfits() < before:
            self._restart()
        else:
            self.x, self.duals = old
        return is_nearer

    def _misfits(self) -> int:
        return int(self.upset_rows().sum() + self._loose_columns().sum())

    def solve(self, most_work: float = math.inf) -> int:
        """Move towards the optimum, and return the number of rows that are still upset.

        It stops short where going on would cost more than a pass over the whole model, or
        once ``work`` has reached ``most_work``.
        """
        upset, loose = self.upset_rows() & ~self.frozen, self._loose_columns()
        hops, began = 1, self.work
        if not (upset.any() or loose.any()):
            return 0
        wanted = self._near(upset | self._rows_of(loose), hops)
        held = int(self._is_held.sum())
        if held > self._outgrown * wanted.sum() + OVERHEAD // 4:
            # If the last restart only led back here, the changes are not local.
            self._outgrown *= 4 if 2 * held > self._dropped_rows > 0 else 1
            self._dropped_rows = held
            self._restart()
        while True:
            self._hold(wanted, loose)
            try:
                self._optimise(most_work)
            except OutOfPivots:
                return int(wanted.sum())
            upset = self.upset_rows() & ~self._is_held & ~self.frozen
            if not upset.any() or self.work - began > len(self.x) + 8 * OVERHEAD:
                return int(upset.sum())
            hops += 1
            wanted = self._near(upset, hops)

    def _restart(self) -> None:
        self._program = LinearProgram(EMPTY, self._control)
        self._reference_x, self._reference_duals = self.x, self.duals
        self._row = np.full(len(self.duals), NONE)
        self._up, self._down = np.full((2, len(self.x)), NONE)

    def upset_rows(self) -> Bools:
        """Mark the rows that are broken, or slack though their dual is positive."""
        surplus = self.model.activity(self.x) - self.model.low
        return (surplus < -TOLERANCE) | ((surplus > TOLERANCE) & (self.duals > DUAL_TOLERANCE))

    def _loose_columns(self) -> Bools:
        """Mark the columns that would gain by moving."""
        reduced, room = self.model.reduced_costs(self.duals), self.model.upper - self.x
        rising = (reduced < -DUAL_TOLERANCE / 2) & (room > TOLERANCE)
        return rising | ((reduced > DUAL_TOLERANCE / 2) & (self.x > TOLERANCE))

    def _rows_of(self, columns: Bools) -> Bools:
        row, column, _ = self.model.entries
        marked = np.zeros(len(self.duals), bool)
        marked[row[columns[column]]] = True
        return marked

    def _near(self, rows: Bools, hops: int) -> Bools:
        """Add the rows with a dual that lie within so many columns in use; drop frozen ones."""
        row, column, _ = self.model.entries.only((self.x > 0)[self.model.entries.column])
        rows, movable = rows & ~self.frozen, (self.duals > 0) & ~self.frozen
        for _ in range(hops):
            columns = np.zeros(len(self.x), bool)
            columns[column[rows[row]]] = True
            reached = row[columns[column]]
            rows[reached[movable[reached]]] = True
        return rows

    def _hold(self, rows: Bools, columns: Bools) -> None:
        """Give the solver these rows and columns, and every column with an entry in its rows."""
        model, program, x, duals = (
            self.model,
            self._program,
            self._reference_x,
            self._reference_duals,
        )
        is_new, was_held = rows & ~self._is_held, self._is_held
        entries = model.entries.only((is_new | was_held)[model.entries.row])
        columns = columns.copy()
        columns[entries.column] = True
        is_entering = columns & (self._up == NONE)
        up = is_entering.nonzero()[0]
        down, first = up[x[up] > 0], len(program.model.cost)
        self._up[up] = first + np.arange(len(up))
        self._down[down] = first + len(up) + np.arange(len(down))
        reduced = model.reduced_costs(duals)
        # The solver's error is not to start a move.
        reduced[np.abs(reduced) < DUAL_TOLERANCE / 10] = 0.0
        own = self._translated(entries.only(was_held[entries.row] & is_entering[entries.column]))
        program.add_columns(
            np.append(reduced[up], -reduced[down]),
            np.append(np.maximum(model.upper[up] - x[up], 0.0), x[down]),
            own._replace(column=own.column - first),
        )

        new, first = is_new.nonzero()[0], len(program.model.low)
        self._row[new] = first + np.arange(len(new))
        entries = entries.only(is_new[entries.row])
        low = (model.low - totals(entries.row, entries.value * x[entries.column], len(duals)))[new]
        own = self._translated(entries)
        program.add_rows(
            low, np.where(duals[new] > 0, low, np.inf), own._replace(row=own.row - first)
        )
        # A row's dual has left the columns' costs, so its surplus has to pay it.
        priced = new[duals[new] > 0]
        surplus = Entries.of(self._row[priced], np.arange(len(priced)), -1.0)
        program.add_columns(duals[priced], np.full(len(priced), np.inf), surplus)

    def _translated(self, entries: Entries) -> Entries:
        row, column, value = entries
        down = Entries(self._row[row], self._down[column], -value)
        return Entries.join(
            Entries(self._row[row], self._up[column], value), down.only(down.column != NONE)
        )

    def _optimise(self, most_work: float) -> None:
        program, rows = self._program, len(self._program.model.low)
        pivots, per_pivot = program.pivots, PIVOT + rows // ROWS_PER_PIVOT_WORK
        self.work += len(program.model.cost) + rows + OVERHEAD
        try:
            solution = program.solve(max(most_work - self.work, OVERHEAD) / per_pivot)
        finally:
            self.work += per_pivot * max(program.pivots - pivots, 0)
        change, shift = (np.append(part, 0.0) for part in solution)
        self.x = self._reference_x + change[self._up] - change[self._down]
        whole = self.x.round()
        self.x = np.maximum(np.where(np.abs(self.x - whole) < TOLERANCE / 100, whole, self.x), 0.0)
        shift = (shift / GRAIN).round() * GRAIN
        self.duals = np.maximum(self._reference_duals + shift[self._row], 0.0)
