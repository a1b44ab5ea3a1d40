"""Raise the relaxation towards the integer optimum with odd-set cuts.

Each round adds the limits that are broken, the paths and stars that improve, and cuts
round the odd cycles at which nothing else is happening.
"""

from __future__ import annotations

import sys

import numpy as np

from ..control import Control, logger
from ..instance import TOLERANCE, Bools, Floats, Instance
from ..relaxation.path_lp import PathOptimum
from ..relaxation.pieces import Pieces, exceeded
from ..relaxation.pricing import EPSILON, NOISE
from ..relaxation.program import PieceProgram
from ..solver.model import Entries
from .balls import Extent, grow_balls
from .candidates import among_cheapest, ends_of, meetings, trace
from .odd_sets import NO_ODD_SETS, CutPrices
from .violated_sets import violated_sets

PIECES_PER_TERMINAL = 5
MOST_PIECES = 500_000
# An ordinary round prices with small balls, and with the best few labels of each node.
QUICK = Extent(-NOISE, base=30.0, growth=4.0)
QUICK_WIDTH = 8


class CutProgram(PieceProgram):
    """A `PieceProgram` with odd-set cuts, begun from the useful part of an optimum.

    ``amount``, ``slack`` and ``priced`` are the result of the last solve. Each solve is
    reported as a step of ``stage``.
    """

    stage = "improvement"

    def __init__(self, instance: Instance, optimum: PathOptimum, control: Control) -> None:
        self.optimum, self.sets = optimum, NO_ODD_SETS
        self.priced = CutPrices.without_cuts(optimum.prices)
        self._cut_rows = np.zeros(0, np.int64)
        self._control = control
        costs = optimum.prices.reduced_costs(optimum.pieces, instance)
        kept = among_cheapest(optimum.pieces.ends, costs, 2 * PIECES_PER_TERMINAL)
        used = optimum.amount > TOLERANCE
        pieces = optimum.pieces[(kept | used).nonzero()[0]]
        super().__init__(instance, pieces, optimum.too_dear, control)
        binding = optimum.prices.toll > 0
        binding[len(binding) - len(optimum.pieces.capped(instance)) :] = False
        self.add_limits(optimum.prices.limits.only(binding))
        self.amount, self.slack = np.zeros(0), np.zeros(0)

    def step(self) -> int:
        """One round with cuts and quick pricing. Returns how much it added."""
        broken = self._solve()
        found, _ = self._improving(QUICK, QUICK_WIDTH)
        added = self.add_pieces(found)
        busy = np.zeros(len(self.instance.terminals) + 1, bool)
        busy[found.ends] = added > 0
        cuts = self._add_cuts(busy)
        logger.debug("%d new limits, %d new pieces, %d new cuts", broken, added, cuts)
        return broken + added + cuts

    def converge(self) -> float:
        """Add limits and pieces, but no cuts, until none is missing; return the lower bound."""
        while True:
            broken = self._solve()
            added = self.add_pieces(self._improving(QUICK, QUICK_WIDTH)[0])
            if not (broken or added):
                found, lowest = self._improving(Extent(-NOISE), sys.maxsize // 2)
                # What still improves is in the program already: the duals are a little off.
                if not self.add_pieces(found):
                    error = lowest * float(self.instance.requirement.sum())
                    return self.priced.value(self.instance) + error

    def overloading(self, amount: Floats) -> Bools:
        """Mark the pieces in use that count against a limit that ``amount`` breaks."""
        broken = exceeded(self.pieces, amount, self.instance)
        marked = np.zeros(len(amount), bool)
        marked[broken.entries(self.pieces, self.instance).column] = True
        return marked & (amount > TOLERANCE)

    def _solve(self) -> int:
        self._control.report(self.stage)
        x, duals = self._program.solve()
        count = len(self.instance.terminals)
        self.slack, self.amount = x[:count], x[count:]
        worth = duals[self._cut_rows]
        active = worth > NOISE
        self.priced = CutPrices(self._prices(duals), self.sets.only(active), worth[active])
        return self.enforce_limits(self.amount)

    def _entries(self, pieces: Pieces) -> Entries:
        row, column, value = self.sets.entries(pieces, self.instance)
        return Entries.join(super()._entries(pieces), Entries(self._cut_rows[row], column, value))

    def _improving(self, extent: Extent, width: int) -> tuple[Pieces, float]:
        instance = self.instance
        balls = grow_balls(instance, self.priced, extent)
        self._control.check_time()
        labels, costs = meetings(instance, balls, self.priced.worth, -EPSILON, width, MOST_PIECES)
        chosen = among_cheapest(ends_of(balls, labels), costs, PIECES_PER_TERMINAL)
        return trace(instance, balls, labels[chosen]), costs.min(initial=0.0)

    def _add_cuts(self, busy: Bools) -> int:
        sets = violated_sets(
            self.instance, self.pieces, self.amount, self.slack, self.priced.prices
        )
        sets = sets.only(np.bincount(sets.terminal_cut, busy[sets.terminal], sets.size) == 0)
        if sets.size:
            first = len(self._program.model.low)
            self._cut_rows = np.append(self._cut_rows, first + np.arange(sets.size))
            self.sets = self.sets.joined(sets)
            low = sets.right_sides(self.instance)
            entries = sets.entries(self.pieces, self.instance, slacks_from=0)
            self._program.add_rows(low, np.full(sets.size, np.inf), entries)
        return sets.size
