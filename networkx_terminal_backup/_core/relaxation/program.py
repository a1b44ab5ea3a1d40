"""A linear program over pieces, whose limits become rows only once they are broken."""

from __future__ import annotations

import numpy as np

from ..control import Control
from ..instance import Floats, Instance, Ints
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
        self._known: set[int] = set()
        each = np.arange(len(instance.terminals))
        demand = instance.requirement.astype(np.float64)
        unbounded = np.full(len(each), np.inf)
        model = Model(slack_price, demand + 1, demand, unbounded, Entries.of(each, each))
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
        limited = self.limits.entries(pieces, self.instance)
        limited = limited._replace(row=limited.row + len(self.instance.terminals))
        cost, upper = pieces.total(self.instance.cost), pieces.upper_bounds(self.instance)
        self._program.add_columns(cost, upper, Entries.join(pieces.cover(), limited))
        self.pieces += pieces
        return len(fresh)

    def enforce_limits(self, amount: Floats) -> int:
        """Add the limits that ``amount`` breaks, and return their number."""
        broken = exceeded(self.pieces, amount, self.instance)
        if not len(broken.place):
            return 0
        entries = broken.entries(self.pieces, self.instance)
        entries = entries._replace(column=entries.column + len(self.instance.terminals))
        capacity = broken.capacity(self.instance)
        self._program.add_rows(np.full(len(capacity), -np.inf), capacity, entries)
        self.limits = self.limits.joined(broken)
        return len(capacity)

    def solve(self) -> tuple[Floats, Prices]:
        """Each piece's amount, and the duals."""
        x, duals = self._program.solve()
        count = len(self.instance.terminals)
        reward, toll = np.maximum(duals[:count], 0.0), np.maximum(-duals[count:], 0.0)
        # An edge between two terminals has a bound in place of a row.
        direct = self.pieces.capped(self.instance)
        edges = self.pieces.edge[self.pieces.start[direct]]
        gain = reward[self.pieces.ends[direct, :2]].sum(axis=1) - self.instance.cost[edges]
        limits = self.limits.joined(Limits.of_edges(edges))
        return x[count:], Prices(reward, limits, np.concatenate([toll, np.maximum(gain, 0.0)]))
