"""Branch and cut on a core's edges."""

from __future__ import annotations

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import NONE, TOLERANCE, Floats, Ints, is_fractional
from ...base.control import Unprovable
from ...bounds.incumbent import Incumbent
from ..duals.moats import Moats
from ..effort import Tuning
from ..heuristics.networks import polished, routed, trimmed
from .core import Core
from .program import Point, Program

# Of edges in the open branches. They take about 12 bytes each.
MOST_BOUNDS = 10**8


class Branch(NamedTuple):
    """The networks between ``lower`` and ``upper``. None that beats ours is below ``bound``.

    Unless ``edge`` is NONE, it was moved by ``change`` from the parent, whose bound this still is.
    """

    bound: float
    number: int
    lower: Floats
    upper: Floats
    edge: int = NONE
    change: float = 0.0


class Search:
    """Best first, with plunges. Its bound counts only if the core is the whole graph."""

    def __init__(self, core: Core, program: Program, best: Incumbent[Moats]) -> None:
        self._core, self.program, self._best = core, program, best
        self.is_complete = core.is_whole and program.is_oriented
        capacity = core.task.instance.capacity
        self._next: Branch | None = Branch(0.0, 0, np.zeros(len(capacity)), capacity)
        self._open: list[Branch] = []
        self._numbers, self._visits, self._unsettled = itertools.count(1), 0, math.inf
        # Pseudocosts: what the bound has gained per copy, down and up, in so many tries.
        self._gain, self._tries = np.zeros((2, len(capacity))), np.zeros((2, len(capacity)))

    def run(self) -> None:
        """To the end, or until work or time runs out. A later call goes on from there."""
        best = self._best
        while self._next and not best.is_optimal:
            if len(self._open) * len(self._next.lower) > MOST_BOUNDS:
                raise Unprovable.too_many(len(self._open), "open branches")
            children = self._visit(self._next)
            lowest = min((branch.bound for branch in children + self._open[:1]), default=math.inf)
            if self._core.is_whole:
                best.prove(min(lowest, self._unsettled), None)
            self._core.task.control.report(None, *best.progress())
            plunges = children and children[0].bound <= lowest + Tuning.plunge * (
                best.cost - lowest
            )
            self._next = children.pop(0) if plunges else None
            for child in children:
                heapq.heappush(self._open, child)
            if self._open and not plunges:
                self._next = heapq.heappop(self._open)

    def offer(self, copies: Floats, price: Floats | None = None) -> None:
        """Complete whole ``copies`` to a network, improve that, and keep it if it is cheaper."""
        task, best = self._core.task, self._best
        with self.program.budget.counting(task, 2_000 + 10 * task.instance.edge_count):
            copies = trimmed(task, routed(task, copies, price))
            if task.instance.cost @ copies < (1 + Tuning.near) * best.cost:
                steps = Tuning.steps_per_edge * task.instance.edge_count
                best.keep(self._core.expand(polished(task, copies, steps)))

    def guess(self, x: Floats) -> None:
        """Route along a fractional point: what it has of an edge counts as paid for."""
        whole = np.floor(x + TOLERANCE)
        self.offer(whole, self._core.task.instance.cost * (1 - (x - whole).clip(min=0)))

    def _visit(self, branch: Branch) -> list[Branch]:
        """Solve and cut, look for a network, and return what is left of the branch."""
        program, best = self.program, self._best
        if best.prunes(branch.bound) or not program.admits(branch.upper):
            return []
        program.restrict(branch.lower, branch.upper)
        point = program.converge(best.prunes)
        self._learn(branch, point.bound)
        self._visits += 1
        if best.prunes(point.bound):
            return []
        if not is_fractional(point.x).any():
            self.offer(point.x.round())
            if not best.prunes(point.bound):
                self._unsettled = min(self._unsettled, point.bound)
            return []
        if self._visits % Tuning.nodes_per_guess == 0:
            self.guess(point.x)
        return self._split(self._tightened(branch, point), point.x)

    def _tightened(self, branch: Branch, point: Point) -> Branch:
        """No cheaper network is so far from the point that its reduced costs pass the gap."""
        best, lower, upper = self._best, branch.lower, branch.upper
        gap = best.cost * (1 + 2.0**-40) - best.scale.granularity - point.bound
        reach = np.floor(max(gap, 0) * (1 + 2.0**-40) / np.abs(point.reduced).clip(min=1e-100))
        return branch._replace(
            bound=max(branch.bound, point.bound),
            lower=np.where(point.reduced < 0, np.maximum(upper - reach, lower), lower),
            upper=np.where(point.reduced > 0, np.minimum(lower + reach, upper), upper),
        )

    def _split(self, branch: Branch, x: Floats) -> list[Branch]:
        """On the edge that raises both bounds most. An untried edge is tried first."""
        edges = (is_fractional(x) & (branch.lower < x) & (x < branch.upper)).nonzero()[0]
        if not len(edges):
            return [branch._replace(edge=NONE)]
        edges = edges[(-self._scores(x, edges)).argsort(kind="stable")][: Tuning.trials]
        tried = {}
        for edge in edges[self._tries[:, edges].min(axis=0) == 0].tolist():
            children = map(self._tried, self._children(branch, x, edge))
            tried[edge] = [child for child in children if not self._best.prunes(child.bound)]
            if len(tried[edge]) < 2:
                return tried[edge]
        edge = int(edges[self._scores(x, edges).argmax()])
        return tried.get(edge) or self._children(branch, x, edge)

    def _children(self, branch: Branch, x: Floats, edge: int) -> list[Branch]:
        lower, upper = branch.lower.copy(), branch.upper.copy()
        lower[edge], upper[edge] = math.ceil(x[edge]), math.floor(x[edge])
        up, down = lower[edge] - x[edge], upper[edge] - x[edge]
        return [
            Branch(branch.bound, next(self._numbers), lower, branch.upper, edge, up),
            Branch(branch.bound, next(self._numbers), branch.lower, upper, edge, down),
        ]

    def _tried(self, child: Branch) -> Branch:
        """With the bound of one solve, without new cuts."""
        bound = math.inf
        if self.program.admits(child.upper):
            self.program.restrict(child.lower, child.upper)
            bound = self.program.solve().bound
        self._learn(child, bound)
        return child._replace(bound=max(bound, child.bound), edge=NONE)

    def _learn(self, child: Branch, bound: float) -> None:
        if child.edge != NONE:
            gain, side = max(min(bound, self._best.cost) - child.bound, 0.0), int(child.change > 0)
            self._gain[side, child.edge] += gain / abs(child.change)
            self._tries[side, child.edge] += 1

    def _scores(self, x: Floats, edges: Ints) -> Floats:
        """The product of the expected gains. An untried edge gains in proportion to its cost."""
        cost, fraction, tries = self._core.task.instance.cost, x[edges] % 1, self._tries[:, edges]
        per_cost = (self._gain.sum(axis=1) + 1) / (self._tries @ cost + 1)
        known = self._gain[:, edges] / tries.clip(min=1)
        gain = np.where(tries > 0, known, np.outer(per_cost, cost[edges]))
        down, up = gain * np.array([fraction, 1 - fraction]) + 1e-6 * self._best.cost
        scores: Floats = down * up
        return scores
