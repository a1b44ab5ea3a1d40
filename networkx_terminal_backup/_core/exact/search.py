"""Branch, cut and price.

Cuts nearly always make the master's optimum whole. Where they stall, we branch on the copies
of an edge. No solver's claim is taken on trust: every bound is the value of some duals less
what pricing found against them, as `pieces.duals` derives it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE
from ..base.control import Control, Unprovable, logger
from ..bounds.incumbent import Incumbent
from ..relaxation.primal_dual.solve import Optimum
from ..relaxation.splitting import Walks
from .master import Range, Start
from .pricing.pricer import Footprints
from .rounds import Round, Rounds

# Cutting gives way to branching when this many rounds of cuts in a row close less than
# STALLED of the gap. Cuts serve all odd cycles at once and go into the certificate, so it
# pays to be patient at the root.
PATIENCE_AT_ROOT = 12
PATIENCE_BELOW = 3
STALLED = 0.01


class _Node(NamedTuple):
    """The networks within ``ranges``, none of which costs less than ``bound``."""

    ranges: list[Range]
    bound: float


class Search:
    """Raises the bound of ``best`` and offers it networks, until they meet."""

    def __init__(self, optimum: Optimum, flow: Walks, best: Incumbent, control: Control) -> None:
        """``flow`` is a multiflow of the cost of ``optimum``."""
        instance = best.prepared.instance
        pieces = flow.pieces(instance)
        load = pieces.load(flow.amount, instance.edge_count)
        start = Start(pieces, flow.amount, load, optimum.duals, optimum.owner)
        nodes = (optimum.owner != NONE).nonzero()[0]
        values = -best.scale.from_quanta(best.scale.on_half_steps(optimum.potential[nodes]))
        self.rounds = Rounds(start, Footprints(optimum.owner[nodes], nodes, values), best, control)
        self._best = best
        self._ranges: list[Range] = []
        self._most_work = math.inf
        self._steps = self._tree()

    def run(self, work: float) -> bool:
        """Search to the end, or pause with a network after ``work`` in all. True for a pause."""
        self._most_work = work
        for _ in self._steps:
            if self._best.is_optimal:
                break
            if self.rounds.work > work:
                self.rounds.offer()
                return not self._best.is_optimal
        return False

    def _tree(self) -> Iterator[None]:
        """Depth first, with a pause after each round."""
        best, open_nodes, unresolved = self._best, [_Node([], self._best.bound)], math.inf
        while open_nodes:
            self._ranges, bound = open_nodes.pop()
            if best.settles(bound):
                continue
            self.rounds.master.restrict(self._ranges)
            elsewhere = min([unresolved, *(node.bound for node in open_nodes)])
            for last in self._cut_and_price():
                bound = max(bound, last.bound)
                best.prove(min(bound, elsewhere), None if self._ranges else last.duals)
                yield
                if best.settles(bound):
                    break
            else:
                children = self._branches()
                open_nodes += [_Node([*self._ranges, child], bound) for child in children]
                # A whole optimum that its own bound does not settle is beyond the arithmetic.
                unresolved = unresolved if children else min(unresolved, bound)
        best.prove(unresolved, None)
        if not best.is_optimal:
            raise Unprovable.too_many_digits()

    def _cut_and_price(self) -> Iterator[Round]:
        """Rounds, until nothing is missing and the cuts have stalled."""
        rounds, best = self.rounds, self._best
        patience = PATIENCE_BELOW if self._ranges else PATIENCE_AT_ROOT
        record, idle = -math.inf, 0
        while True:
            last, value = rounds.price(self._most_work), rounds.master.objective
            if not last.changes:
                gained = value - record > STALLED * (best.cost - value)
                record, idle = (value, 0) if gained else (record, idle + 1)
            cuts = rounds.cut(last) if idle <= patience and not best.settles(value) else 0
            if not (last.changes or best.settles(value)):
                is_stuck = not (cuts or self._ranges)
                if is_stuck or not len(rounds.fractional_edges()):
                    rounds.offer()
            logger.debug(
                "round %d: objective %.10g, %d changes, %d cuts, %d ranges",
                rounds.count,
                value * best.scale.unit,
                last.changes,
                cuts,
                len(self._ranges),
                extra={"round": rounds.count},
            )
            yield last
            if not (last.changes or cuts):
                if len(rounds.fractional_edges()) or not rounds.master.is_upset_outside:
                    return
                rounds.master.widen_zone()
                record, idle = -math.inf, 0

    def _branches(self) -> list[Range]:
        """Split the range of the fractional edge that has most at stake; upper part last."""
        load, edges = self.rounds.load(), self.rounds.fractional_edges()
        if not len(edges):
            return []
        share = load[edges] % 1
        stake = np.minimum(share, 1 - share) * self._best.prepared.instance.cost[edges]
        edge = int(edges[stake.argmax()])
        below = math.floor(load[edge])
        return [Range(edge, 0, below), Range(edge, below + 1, math.inf)]
