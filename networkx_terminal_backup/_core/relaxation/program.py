"""A linear program over pieces, whose limits become rows only once they are broken."""

from __future__ import annotations

import numpy as np

from ..control import Control
from ..instance import TOLERANCE, Floats, Instance, Ints
from ..solver.linear import LinearProgram
from ..solver.model import Entries, Model
from .pieces import NO_LIMITS, Limits, Pieces, exceeded
from .prices import Prices


class PieceProgram:
    """Cover each terminal's requirement with pieces, or pay ``slack_price`` per path.

    The first rows and the first columns, the slacks, belong to the terminals.
    """

    def __init__(
        self, instance: Instance, pieces: Pieces, slack_price: Floats, control: Control
    ) -> None:
        self.instance = instance
        self.pieces = pieces[np.zeros(0, np.int64)]
        self.limits = NO_LIMITS
        self._limit_rows = np.zeros(0, np.int64)
        self._known: set[int] = set()
        each = np.arange(len(instance.terminals))
        demand = instance.requirement.astype(np.float64)
        unbounded = np.full(len(each), np.inf)
        model = Model(slack_price, demand + 2, demand, unbounded, Entries.of(each, each))
        self._program = LinearProgram(model, control)
        self.add_pieces(pieces)

    def add_pieces(self, pieces: Pieces) -> int:
        """Add those that are new, and return their number."""
        position = dict(zip(pieces.fingerprints().tolist(), range(len(pieces)), strict=True))
        fresh: Ints = np.array([i for key, i in position.items() if key not in self._known], int)
        if not len(fresh):
            return 0
        self._known.update(position)
        pieces = pieces[fresh]
        cost, upper = pieces.total(self.instance.cost), pieces.upper_bounds(self.instance)
        self._program.add_columns(cost, upper, self._entries(pieces))
        self.pieces += pieces
        return len(fresh)

    def enforce_limits(self, amount: Floats) -> int:
        """Add limits that ``amount`` breaks, and return their number."""
        broken = exceeded(self.pieces, amount, self.instance)
        if len(broken.place) > 1:
            # A shared stretch breaks all its limits at once. The one that most pieces
            # count against usually stands for the rest.
            row, column, _ = broken.entries(self.pieces, self.instance)
            used = amount[column] > TOLERANCE
            marks = broken.fingerprints(row[used], column[used], self.instance)
            order = (-np.bincount(row)).argsort(kind="stable")
            broken = broken.only(np.sort(order[np.unique(marks[order], return_index=True)[1]]))
        return self.add_limits(broken)

    def add_limits(self, limits: Limits) -> int:
        count = len(limits.place)
        if count:
            first = len(self._program.model.low)
            self._limit_rows = np.append(self._limit_rows, first + np.arange(count))
            self.limits = self.limits.joined(limits)
            entries = limits.entries(self.pieces, self.instance)
            entries = entries._replace(column=entries.column + len(self.instance.terminals))
            self._program.add_rows(np.full(count, -np.inf), limits.capacity(self.instance), entries)
        return count

    def solve(self) -> tuple[Floats, Prices]:
        """Each piece's amount, and the duals."""
        x, duals = self._program.solve()
        return x[len(self.instance.terminals) :], self._prices(duals)

    def _entries(self, pieces: Pieces) -> Entries:
        row, column, value = self.limits.entries(pieces, self.instance)
        return Entries.join(pieces.cover(), Entries(self._limit_rows[row], column, value))

    def _prices(self, duals: Floats) -> Prices:
        count = len(self.instance.terminals)
        limits, toll = self.limits, -duals[self._limit_rows]
        # An edge between two terminals has a bound in place of a row. These come last.
        direct = self.pieces.capped(self.instance)
        if len(direct):
            limits = limits.joined(Limits.of_edges(self.pieces.edge[self.pieces.start[direct]]))
            toll = np.append(toll, -self._program.model.reduced_costs(duals)[count + direct])
        return Prices(np.maximum(duals[:count], 0.0), limits, np.maximum(toll, 0.0))
