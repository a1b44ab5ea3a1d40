"""Re-optimise a program from a known point and duals, for which there is no basis.

The solver gets the program in terms of the changes to both, so that the simplex method starts
from them and moves no further than it must. Duals that stay put need no new pricing.
In a large graph the program falls into many independent blocks, and most of them are left alone.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import TOLERANCE, Bools, Floats, Ints
from ..base.control import Control
from ..base.work import Budget
from ..instance import components
from .linear import LinearProgram
from .model import EMPTY, Entries, Model, OutOfPivots

DUAL_TOLERANCE = 1e-7  # The solvers'.
# The work of a solve and of a pivot. A solve takes more with every few entries, and so does a
# pivot once there have been as many as rows, which fills the basis.
SOLVE_WORK, ENTRIES_PER_SOLVE_WORK = 600, 5
PIVOT_WORK, ENTRIES_PER_PIVOT_WORK = 5, 800


class RestartedProgram:
    """A ``model`` whose rows have the form ``>=``, and a guess at its optimum: ``x`` and ``y``.

    All three may be changed in place between solves.
    """

    def __init__(self, budget: Budget, control: Control) -> None:
        self.model, self.x, self.y = EMPTY, np.zeros(0), np.zeros(0)
        self._budget = budget
        self._control = control

    def add_columns(self, cost: Floats, upper: Floats, entries: Entries) -> Ints:
        self.model = self.model.with_columns(cost, upper, entries)
        self.x = np.append(self.x, np.zeros(len(cost)))
        return np.arange(len(self.x) - len(cost), len(self.x))

    def add_rows(self, low: Floats, entries: Entries, duals: Floats | float = 0.0) -> Ints:
        self.model = self.model.with_rows(low, np.full(len(low), np.inf), entries)
        self.y = np.append(self.y, np.zeros(len(low)) + duals)
        return np.arange(len(self.y) - len(low), len(self.y))

    def solve(self) -> bool:
        """Move to the optimum, unless that takes more than about the work that is left."""
        rows, columns = self._unsettled()
        if not rows.any():
            return True
        model, x, y = self.model.block(rows, columns), self.x[columns], self.y[rows]
        program, size = LinearProgram(_changes(model, x, y), self._control), len(model.entries.row)
        work, late = max(self._budget.left, SOLVE_WORK), size // ENTRIES_PER_PIVOT_WORK
        try:
            change, shift = program.solve(min(work / PIVOT_WORK, len(y) + work / (late + 1)))
        except OutOfPivots:
            return False
        finally:
            self._budget.charge(SOLVE_WORK + size // ENTRIES_PER_SOLVE_WORK)
            self._budget.charge(
                PIVOT_WORK * program.pivots + late * max(program.pivots - len(y), 0)
            )
        used = x.nonzero()[0]
        x += change[: len(x)]
        x[used] -= change[len(x) : len(x) + len(used)]
        self.x[columns] = np.where(np.abs(x - x.round()) < TOLERANCE / 100, x.round(), x).clip(0)
        self.y[rows] = (y + shift).clip(0)
        return True

    def _unsettled(self) -> tuple[Bools, Bools]:
        """The rows and columns of the independent blocks that break complementary slackness."""
        model, x, y = self.model, self.x, self.y
        surplus, reduced = model.activity(x) - model.low, model.reduced_costs(y)
        upset = (surplus < -TOLERANCE) | ((surplus > TOLERANCE) & (y > 10 * DUAL_TOLERANCE))
        loose = (reduced < -5 * DUAL_TOLERANCE) & (x < model.upper - TOLERANCE)
        loose |= (reduced > 5 * DUAL_TOLERANCE) & (x > TOLERANCE)
        block = components(model.entries.row, len(y) + model.entries.column, len(y) + len(x))
        chosen = np.bincount(block, np.append(upset, loose))[block] > 0
        return chosen[: len(y)], chosen[len(y) :]


def _changes(model: Model, x: Floats, y: Floats) -> Model:
    """Each column's rise, then the fall of each in use, both at its reduced cost.

    A row's dual has thus left the costs, and a last column for the row's surplus pays it.
    """
    used, priced, reduced = x.nonzero()[0], y.nonzero()[0], model.reduced_costs(y)
    reduced[np.abs(reduced) < DUAL_TOLERANCE] = 0.0  # The solver's error starts no move.
    row, column, value = model.entries.only(x[model.entries.column] > 0)
    falls = Entries(row, len(x) + used.searchsorted(column), -value)
    surplus = Entries.of(priced, len(x) + len(used) + np.arange(len(priced)), -1.0)
    low = model.low - model.activity(x)
    return Model(
        cost=np.concatenate([reduced, -reduced[used], y[priced]]),
        upper=np.concatenate([(model.upper - x).clip(0), x[used], np.inf + priced]),
        low=low,
        high=np.where(y > 0, low, np.inf),
        entries=Entries.join(model.entries, falls, surplus),
    )
