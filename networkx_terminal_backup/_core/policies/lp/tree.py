"""The tree of a branch-and-bound search over integer decisions: best first, with plunges."""

from __future__ import annotations

import heapq
import itertools
import math
from typing import NamedTuple

from ...base.arrays import NONE, Floats
from ...base.control import Unprovable

# The open nodes may hold this many bounds of decisions, which take about 12 bytes each.
MOST_BOUNDS = 10**8


class TreeNode(NamedTuple):
    """A node stands for the networks from ``lower`` to ``upper``. None costs less than ``bound``.

    Unless ``decision`` is NONE, it was forced to ``move`` from the parent's LP solution, and the
    bound is still the parent's. The ``number`` breaks ties, and is 0 at the root.
    """

    bound: float
    number: int
    lower: Floats
    upper: Floats
    decision: int = NONE
    move: float = 0.0


class Tree:
    """A tree holds the nodes that are left to visit. The next is ``current``, or None at the end.

    The search plunges into a child whose bound is within the share ``plunge`` of the gap.
    """

    def __init__(self, lower: Floats, upper: Floats, plunge: float) -> None:
        self.current: TreeNode | None = TreeNode(0.0, 0, lower, upper)
        self._open: list[TreeNode] = []
        self._numbers = itertools.count(1)
        self._plunge = plunge

    def children(self, node: TreeNode, decision: int, value: float) -> list[TreeNode]:
        """Split a node at a fractional value of a decision. The child above it comes first."""
        lower = node.lower.copy()
        lower[decision] = math.ceil(value)
        upper = node.upper.copy()
        upper[decision] = math.floor(value)
        up = node._replace(lower=lower, move=lower[decision] - value)
        down = node._replace(upper=upper, move=upper[decision] - value)
        return [
            child._replace(number=next(self._numbers), decision=decision) for child in (up, down)
        ]

    def advance(self, children: list[TreeNode], incumbent_cost: float) -> float:
        """Replace the current node by what is left of it, and return the least bound of all."""
        if children and len(self._open) * len(children[0].lower) > MOST_BOUNDS:
            raise Unprovable.too_many(len(self._open), "open branches")
        lowest = min((node.bound for node in children + self._open[:1]), default=math.inf)
        plunge_limit = lowest + self._plunge * (incumbent_cost - lowest)
        plunges = bool(children) and children[0].bound <= max(plunge_limit, lowest)
        for child in children[plunges:]:
            heapq.heappush(self._open, child)
        if plunges:
            self.current = children[0]
        else:
            self.current = heapq.heappop(self._open) if self._open else None
        return lowest
