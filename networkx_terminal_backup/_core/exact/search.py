"""Branch, cut and price.

A *round* solves the master program, and adds the rows that it disturbs, the pieces that
improve and the cuts that it breaks. When nothing is missing, the duals give a bound. Cuts
nearly always make the optimum whole; where they stall, we branch on the copies of an edge.
No solver's claim is taken on trust: every bound is the dual value of `pieces.duals`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import components, is_fractional, ranks
from ..control import Control, logger
from ..incumbent import Incumbent
from ..instance import NONE, TOLERANCE, Bools, Floats
from ..pricing.pricer import Footprints, Pricer
from .master import Base, Master, Range
from .separation import violated_cuts

# Cutting gives way to branching when this many rounds of cuts in a row close less than
# STALLED of the gap. Cuts serve all odd cycles at once, so it pays to be patient at the root.
PATIENCE_AT_ROOT = 30
PATIENCE_BELOW = 3
STALLED = 0.01
# A dive prices for this many rounds, and after that only rounds what it has.
PRICED_DIVE_ROUNDS = 4
DIVE_ROUNDS = 40


class _Node(NamedTuple):
    """The networks within ``ranges``, none of which costs less than ``bound``."""

    ranges: list[Range]
    bound: float


class Search:
    """Raises the bound of ``best`` and offers it networks, until they meet."""

    def __init__(self, base: Base, moats: Footprints, best: Incumbent, control: Control) -> None:
        instance = best.prepared.instance
        self._best, self._control = best, control
        self._master = Master(instance, base, control)
        self._pricer = Pricer(instance, base.duals, moats, best.dust, control)
        self._base_cost = float(base.pieces.total(instance.cost) @ base.amount)
        self._explored = np.zeros(len(instance.terminals), bool)
        self._ranges: list[Range] = []
        self._program_work = 0
        self._rounds = self._tree()
        self.rounds = 0

    @property
    def work(self) -> int:
        """A count of legs and of rows and columns solved for, which grows like the time."""
        return self._pricer.work + self._program_work

    def run(self, work: float = math.inf) -> None:
        """Go on until the proof is complete or this much work is done, and then dive."""
        for _ in self._rounds:
            if self._best.is_optimal:
                return
            if self.work > work:
                self._dive()
                return

    def _tree(self) -> Iterator[None]:
        """Depth first, with a pause after each round."""
        master, best = self._master, self._best
        self._widen(self._fractional_terminals())
        open_nodes, unresolved = [_Node([], best.bound)], math.inf
        while open_nodes:
            self._ranges, bound = open_nodes.pop()
            if not best.settles(bound):
                master.restrict(self._ranges)
                for proven in self._cut_and_price():
                    bound = max(bound, proven)
                    others = min((node.bound for node in open_nodes), default=math.inf)
                    best.prove(min(bound, others, unresolved), None if self._ranges else master.duals)
                    yield
                    if best.settles(bound):
                        break
            if not best.settles(bound):
                children = self._branches()
                if not self._ranges and children:
                    self._dive()
                # A whole optimum that its own bound does not settle is beyond the arithmetic.
                unresolved = unresolved if children else min(unresolved, bound)
                open_nodes += [_Node([*self._ranges, child], bound) for child in children]
        best.prove(min(unresolved, best.cost), None)

    def _cut_and_price(self) -> Iterator[float]:
        """Each round's bound, or minus infinity, until nothing is missing or the cuts stall."""
        master, best = self._master, self._best
        patience = PATIENCE_BELOW if self._ranges else PATIENCE_AT_ROOT
        record, idle = -math.inf, 0
        while True:
            disturbed = self._solve()
            if not disturbed and not is_fractional(self._load()).any():
                self._offer()
            added, lowest, gaining = self._price()
            settled = not (disturbed or added) and lowest > -math.inf
            bound = master.value + lowest * float(master.instance.requirement.sum())
            value = self._base_cost + master.objective
            if settled and value - record > STALLED * (best.cost - value):
                record, idle = value, 0
            idle += settled
            cutting = idle <= patience and not best.settles(value)
            cuts = self._cut(gaining) if cutting else 0
            logger.debug("round: %d rows, %d pieces, %d cuts; size %d, value %.1f best %.1f bound %.1f work %d", disturbed, added, cuts, master.size, value*best.prepared.unit, best.cost*best.prepared.unit, bound*best.prepared.unit, self.work)
            rounds = self.rounds
            yield bound
            # A dive during the pause has replaced the optimum that we were to branch on.
            if settled and not cuts and rounds == self.rounds:
                return

    def _solve(self) -> int:
        self._control.report(None, *self._best.progress())
        self._master.solve()
        self._program_work += self._master.size
        self.rounds += 1
        return self._master.enforce()

    def _price(self) -> tuple[int, float, Bools]:
        """Returns the number of new pieces, the lowest reduced cost, and who has gained one."""
        master = self._master
        exploring = master.is_active & ~self._explored
        self._explored |= exploring
        pieces, lowest, gaining = self._pricer.price(master.duals, master.cost, exploring)
        added = master.add_pieces(pieces)
        return added, lowest, gaining & (added > 0)

    def _cut(self, gaining: Bools) -> int:
        """Add violated cuts, except where new pieces are about to change the optimum anyway."""
        master = self._master
        fractional = self._fractional_terminals()
        if not fractional.any():
            return 0
        self._widen(fractional)
        near = master.pieces.ending_at(master.is_active)[: len(master.amount)]
        used = (near & (master.amount > 0)).nonzero()[0]
        cuts = violated_cuts(
            master.instance, master.pieces[used], master.amount[used], master.is_active, master.duals
        )
        busy = np.bincount(cuts.terminal_cut, gaining[cuts.terminal], cuts.size) > 0
        return master.add_cuts(cuts.only(~busy))

    def _fractional_terminals(self) -> Bools:
        master = self._master
        marked = np.zeros(len(master.instance.terminals) + 1, bool)
        marked[master.pieces.ends[is_fractional(master.amount).nonzero()[0]]] = True
        return marked[:-1]

    def _widen(self, terminals: Bools) -> None:
        """Activate these terminals and their partners."""
        master = self._master
        near = master.pieces.ending_at(terminals)[: len(master.amount)] & (master.amount > 0)
        marked = np.append(terminals, False)
        marked[master.pieces.ends[near.nonzero()[0]]] = True
        master.activate(marked[:-1])

    def _load(self) -> Floats:
        """Copies per edge: what the pieces use, or what a range has paid for anyway."""
        instance = self._master.instance
        load = self._master.pieces.load(self._master.amount, instance.edge_count)
        for edge, least, _ in self._ranges:
            load[edge] = max(load[edge], least)
        return np.minimum(load, instance.capacity)

    def _offer(self) -> None:
        self._best.offer(np.floor(self._load() + TOLERANCE))

    def _branches(self) -> list[Range]:
        """Split the range of the fractional edge that has most at stake; upper part last."""
        load = self._load()
        edges = is_fractional(load).nonzero()[0]
        if not len(edges):
            return []
        share = load[edges] % 1
        stake = np.minimum(share, 1 - share) * (self._master.instance.cost[edges] + TOLERANCE)
        edge = int(edges[stake.argmax()])
        below = math.floor(load[edge])
        return [Range(edge, 0, below), Range(edge, below + 1, math.inf)]

    def _dive(self) -> None:
        """Round up one piece of each fractional component at a time, and offer the result."""
        master = self._master
        for step in range(DIVE_ROUNDS):
            changes = self._solve()
            if step < PRICED_DIVE_ROUNDS or (master.is_active & ~self._explored).any():
                changes += self._price()[0] * (step < PRICED_DIVE_ROUNDS)
            pieces = is_fractional(master.amount).nonzero()[0]
            if not (changes or len(pieces)):
                break
            ends = master.pieces.ends[pieces]
            ends = np.where(ends == NONE, ends[:, :1], ends)
            count = len(master.instance.terminals)
            component = components(ends[:, 0].repeat(2), ends[:, 1:].ravel(), count)[ends[:, 0]]
            pieces = pieces[ranks(component, -(master.amount[pieces] % 1)) == 0]
            master.fix(pieces, np.ceil(master.amount[pieces]))
        self._offer()
        master.restrict(self._ranges)
