"""Round the cut relaxation, and branch on it."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.arrays import TOLERANCE, Floats, is_fractional
from ..bounds.incumbent import Bounds
from .effort import Budget
from .moats import Moats
from .networks import polished, routed, trimmed
from .program import Point, Program

TRIALS = 6
RELIABLE = 1
EVERY = 10


def iterated_rounding(program: Program) -> Floats:
    """Jain's method: round up what is at 1/2 or more, or else the largest, and solve again."""
    upper = program.task.instance.capacity
    lower = np.zeros(len(upper))
    program.restrict(lower, upper)
    while is_fractional(x := program.converge().x).any():
        rest = np.where(is_fractional(x), x % 1, 0.0)
        chosen = rest >= min(rest.max(), 0.5) - TOLERANCE
        lower = np.where(chosen, np.ceil(x), np.maximum(lower, np.floor(x + TOLERANCE)))
        program.restrict(lower, upper)
    return x.round()


class Node(NamedTuple):
    bound: float
    number: int
    lower: Floats
    upper: Floats
    edge: int = -1
    side: int = 0
    distance: float = 0.0


class Search:
    def __init__(
        self, program: Program, best: Bounds[Moats], offer: Callable[[Floats], None], budget: Budget
    ) -> None:
        self._program, self._best, self._offer, self._budget = program, best, offer, budget
        capacity = program.task.instance.capacity
        self._numbers = itertools.count(1)
        self._open = [Node(0.0, 0, np.zeros(len(capacity)), capacity)]
        self._next: Node | None = None
        self._gain, self._tries = np.zeros((2, len(capacity))), np.zeros((2, len(capacity)))
        self._unsettled = math.inf
        self.nodes = 0

    @property
    def bound(self) -> float:
        nodes = self._open[:1] + ([self._next] if self._next else [])
        return min([self._unsettled, *(node.bound for node in nodes)])

    def run(self, report: Callable[[], None]) -> None:
        while self._open or self._next:
            self._next = self._next or heapq.heappop(self._open)
            self._budget.check()
            children = self._visit(self._next)
            self._next = None
            if children and self._is_promising(children[0]):
                self._next = children.pop(0)
            for child in children:
                heapq.heappush(self._open, child)
            report()

    def _is_promising(self, node: Node) -> bool:
        lowest = self._open[0].bound if self._open else node.bound
        return node.bound <= lowest + PLUNGE * (self._best.cost - lowest)

    def _visit(self, node: Node) -> list[Node]:
        program, best = self._program, self._best
        if best.settles(node.bound) or not program.admits(node.upper):
            return []
        program.restrict(node.lower, node.upper)
        point = program.converge(best.settles)
        self.nodes += 1
        if node.edge >= 0:
            self._learn(node, point.bound)
        if best.settles(point.bound):
            return []
        if not is_fractional(point.x).any():
            self._offer(point.x.round())
            if not best.settles(point.bound):
                self._unsettled = min(self._unsettled, point.bound)
            return []
        if self.nodes % EVERY == 1:
            self._guess(point.x)
        return self._branch(self._tightened(node, point), point.x)

    def _guess(self, x: Floats) -> None:
        task = self._program.task
        before = task.steps
        whole = np.floor(x + TOLERANCE)
        copies = trimmed(task, routed(task, whole, task.instance.cost * (1 - (x - whole).clip(0))))
        if task.instance.cost @ copies < 1.03 * self._best.cost:
            self._offer(polished(task, copies, 1e6))
        self._budget.stepped(task.steps - before + 100_000)

    def _tightened(self, node: Node, point: Point) -> Node:
        """No cheaper network is so far from the point that its reduced costs pass the gap."""
        gap = (self._best.cost - point.bound) * (1 + 1e-9) + 1e-12 * self._best.cost
        gap -= 0.999 * self._best.scale.step
        reach = np.floor(max(gap, 0) / np.maximum(np.abs(point.reduced), 1e-100))
        upper = np.where(point.reduced > 0, np.minimum(node.lower + reach, node.upper), node.upper)
        lower = np.where(point.reduced < 0, np.maximum(node.upper - reach, node.lower), node.lower)
        return node._replace(bound=max(node.bound, point.bound), lower=lower, upper=upper)

    def _children(self, node: Node, x: Floats, edge: int) -> list[Node]:
        lower, upper, rest = node.lower.copy(), node.upper.copy(), x[edge] % 1
        lower[edge], upper[edge] = math.ceil(x[edge]), math.floor(x[edge])
        return [
            Node(node.bound, next(self._numbers), lower, node.upper, edge, 1, 1 - rest),
            Node(node.bound, next(self._numbers), node.lower, upper, edge, 0, rest),
        ]

    def _learn(self, child: Node, bound: float) -> None:
        gain = max(min(bound, self._best.cost) - child.bound, 0.0)
        self._gain[child.side, child.edge] += gain / child.distance
        self._tries[child.side, child.edge] += 1

    def _scores(self, x: Floats, edges) -> Floats:
        cost, rest = self._program.task.instance.cost, x[edges] % 1
        tries = self._tries[:, edges]
        per_cost = (self._gain.sum(axis=1) + 1) / (self._tries @ cost + 1)
        guess = per_cost[:, None] * cost[edges]
        gain = np.where(tries > 0, self._gain[:, edges] / tries.clip(min=1), guess)
        gain = gain * np.array([rest, 1 - rest]) + 1e-6 * self._best.cost
        return gain[0] * gain[1]

    def _branch(self, node: Node, x: Floats) -> list[Node]:
        program, edges = self._program, is_fractional(x).nonzero()[0]
        ranked = edges[(-self._scores(x, edges)).argsort(kind="stable")][:TRIALS]
        tried = {}
        for edge in ranked[self._tries[:, ranked].min(axis=0) < RELIABLE].tolist():
            children = []
            for child in self._children(node, x, edge):
                bound = math.inf
                if program.admits(child.upper):
                    program.restrict(child.lower, child.upper)
                    bound = program.solve().bound
                self._learn(child, bound)
                if not self._best.settles(bound):
                    children.append(child._replace(bound=max(bound, node.bound), edge=-1))
            if len(children) < 2:
                return children
            tried[edge] = children
        edge = int(ranked[self._scores(x, ranked).argmax()])
        return tried.get(edge) or self._children(node, x, edge)


PLUNGE = 0.5
