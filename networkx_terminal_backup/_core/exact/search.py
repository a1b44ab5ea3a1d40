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
from ..instance import NONE, TOLERANCE, Bools, Floats, Ints
from ..pieces.duals import Duals
from ..pricing.detours import single_detours
from ..pricing.pricer import Footprints, Pricer
from .master import Master, Range, Start
from .separation import violated_cuts
import os
# Cutting gives way to branching when this many rounds of cuts in a row close less than
# STALLED of the gap. Cuts serve all odd cycles at once, so it pays to be patient at the root.
PATIENCE_AT_ROOT = 10
PATIENCE_BELOW = 3
STALLED = 0.01
DIVE_ROUNDS = 30
# The duals at a terminal may rise by this many times the loss of a typical odd cycle, and by
# TRUST_GROWTH times more whenever that was too little. Less keeps the search local; more
# saves rounds.
TRUST = float(os.environ.get("TRUST", 4))
TRUST_GROWTH = 4.0


class _Node(NamedTuple):
    """The networks within ``ranges``, none of which costs less than ``bound``."""

    ranges: list[Range]
    bound: float


class _Round(NamedTuple):
    """``changes`` is 0 if the master's optimum is that of all pieces and limits."""

    changes: int
    bound: float
    duals: Duals
    gaining: Bools


class Search:
    """Raises the bound of ``best`` and offers it networks, until they meet."""

    def __init__(self, start: Start, moats: Footprints, best: Incumbent, control: Control) -> None:
        instance = best.prepared.instance
        self._best, self._control, self._start = best, control, start
        count = len(instance.terminals)
        halves = start.pieces.ends[is_fractional(start.amount), :2]
        cycles = len(np.unique(components(halves[:, 0].copy(), halves[:, 1].copy(), count)[halves[:, 0]]))
        # A terminal's own flow always holds an augmenting path for it.
        self._most_trust = best.prepared.own_cost + best.prepared.dearest
        self._trust = np.minimum(TRUST * (best.cost - best.bound) / max(cycles, 1), self._most_trust)
        self._master = Master(instance, start, start.duals.terminal + self._trust, control)
        self._pricer = Pricer(instance, start.duals, moats, best.dust, control)
        self._explored = np.zeros(count, bool)
        self._ranges: list[Range] = []
        self._rounds = self._tree()
        self.rounds = 0

    @property
    def work(self) -> int:
        """A count of legs and of rows and columns solved for, which grows like the time."""
        return self._pricer.work + self._master.work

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
        self._cut(self._start.duals, np.zeros(len(self._explored), bool))
        self._price(self._near(self._fractional_terminals()))
        open_nodes, unresolved = [_Node([], best.bound)], math.inf
        while open_nodes:
            self._ranges, bound = open_nodes.pop()
            if not best.settles(bound):
                master.restrict(self._ranges)
                for round_ in self._cut_and_price():
                    bound = max(bound, round_.bound)
                    others = min((node.bound for node in open_nodes), default=math.inf)
                    best.prove(min(bound, others, unresolved), None if self._ranges else round_.duals)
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

    def _cut_and_price(self) -> Iterator[_Round]:
        """Rounds, until nothing is missing or the cuts stall."""
        master, best = self._master, self._best
        patience = PATIENCE_BELOW if self._ranges else PATIENCE_AT_ROOT
        record, idle = -math.inf, 0
        while True:
            round_, value = self._round(), master.objective
            if not round_.changes and value - record > STALLED * (best.cost - value):
                record, idle = value, 0
            idle += not round_.changes
            cutting = idle <= patience and not (best.settles(value) and not round_.changes)
            cuts = self._cut(round_.duals, round_.gaining) if cutting else 0
            logger.debug("round: %d changes, %d cuts; held %d pool %d, value %.1f best %.1f bound %.1f work %d %d", round_.changes, cuts, master._program.is_held.sum(), len(master.pieces), value*best.prepared.unit, best.cost*best.prepared.unit, round_.bound*best.prepared.unit, self._pricer.work, master.work)
            rounds = self.rounds
            yield round_
            # A dive during the pause has replaced the optimum that we were to branch on.
            if not (round_.changes or cuts) and rounds == self.rounds:
                return

    def _round(self) -> _Round:
        master, instance = self._master, self._master.instance
        self._control.report(None, *self._best.progress())
        self.rounds += 1
        unmet = master.solve()
        standing_in = master.amount[: len(self._trust)] > TOLERANCE
        may_rise = standing_in & (self._trust < self._most_trust)
        if not unmet and not may_rise.any() and not len(self._fractional_edges()):
            self._offer()
        round_ = self._price(master.is_disturbed)
        capped = (may_rise & ~round_.gaining).nonzero()[0]
        self._trust[capped] = np.minimum(TRUST_GROWTH * self._trust, self._most_trust)[capped]
        master.set_stand_in_cost(capped, (self._start.duals.terminal + self._trust)[capped])
        self._explored[capped] = False
        return round_._replace(changes=round_.changes + unmet + len(capped))

    def _price(self, disturbed: Bools) -> _Round:
        """Add improving pieces. A terminal that is newly disturbed looks ahead to its cap."""
        master, instance = self._master, self._master.instance
        duals, (cost, range_value) = master.duals(), master.range_duals()
        ahead = disturbed & ~self._explored
        self._explored |= ahead
        duals = duals._replace(terminal=duals.terminal + ahead * self._trust * float(os.environ.get("AHEAD", .5)))
        pieces, lowest = self._pricer.price(duals, cost)
        used = (master.amount > 0).nonzero()[0]
        if len(pieces) and not os.environ.get("NODET"):
            pieces += single_detours(instance, pieces, master.pieces[used])
        if instance.node_disjoint:
            pieces = pieces.centred(instance.crossroads)
        improving = master.add_pieces(pieces)
        bound = duals.value(instance) + range_value + lowest * float(instance.requirement.sum())
        unknown = lowest == -math.inf or bool(ahead.any())
        return _Round(len(improving) + unknown, bound, duals, self._marked(improving.ends))

    def _cut(self, duals: Duals, gaining: Bools) -> int:
        """Add violated cuts, except where new pieces are about to change the optimum anyway."""
        master = self._master
        fractional = self._fractional_terminals()
        if not fractional.any():
            return 0
        eligible = self._near(fractional) | self._explored
        used = (master.pieces.ending_at(eligible) & (master.amount > 0)).nonzero()[0]
        cuts = violated_cuts(master.instance, master.pieces[used], master.amount[used], eligible, duals)
        busy = np.bincount(cuts.terminal_cut, gaining[cuts.terminal], cuts.size) > 0
        return master.add_cuts(cuts.only(~busy))

    def _marked(self, ends: Ints) -> Bools:
        return np.bincount(ends[ends != NONE], minlength=len(self._trust)) > 0

    def _fractional_terminals(self) -> Bools:
        return self._marked(self._master.pieces.ends[is_fractional(self._master.amount)])

    def _near(self, terminals: Bools) -> Bools:
        """Mark these terminals and their partners."""
        master = self._master
        return self._marked(master.pieces.ends[master.pieces.ending_at(terminals) & (master.amount > 0)])

    def _load(self) -> Floats:
        """Copies per edge: what the pieces use, or what a range has paid for anyway."""
        instance = self._master.instance
        load = self._master.pieces.load(self._master.amount, instance.edge_count)
        for edge, least, _ in self._ranges:
            load[edge] = max(load[edge], least)
        load = np.where(instance.cost > 0, load, np.ceil(load - TOLERANCE))
        return np.minimum(load, instance.capacity)

    def _fractional_edges(self) -> Ints:
        return is_fractional(self._load()).nonzero()[0]

    def _offer(self) -> None:
        self._best.offer(np.floor(self._load() + TOLERANCE))

    def _branches(self) -> list[Range]:
        """Split the range of the fractional edge that has most at stake; upper part last."""
        load, edges = self._load(), self._fractional_edges()
        if not len(edges):
            return []
        share = load[edges] % 1
        stake = np.minimum(share, 1 - share) * self._master.instance.cost[edges]
        edge = int(edges[stake.argmax()])
        below = math.floor(load[edge])
        return [Range(edge, 0, below), Range(edge, below + 1, math.inf)]

    def _dive(self) -> None:
        """Round up one piece of each fractional component at a time, and offer the result."""
        master = self._master
        for _ in range(DIVE_ROUNDS):
            round_ = self._round()
            pieces = is_fractional(master.amount).nonzero()[0]
            logger.debug("dive: %d changes, %d fractional, %.1f", round_.changes, len(pieces), master.objective*self._best.prepared.unit)
            if not (round_.changes or len(pieces)):
                break
            ends = master.pieces.ends[pieces]
            ends = np.where(ends == NONE, ends[:, :1], ends)
            component = components(ends[:, 0].repeat(2), ends[:, 1:].ravel(), len(self._trust))
            merit = master.amount[pieces] % 1 - (pieces < len(self._trust))
            chosen = (ranks(component[ends[:, 0]], -merit) == 0) & (merit > 0)
            master.fix(pieces[chosen], np.ceil(master.amount[pieces[chosen]]))
        self._offer()
        master.restrict(self._ranges)
