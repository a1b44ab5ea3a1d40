"""Branch and price (Barnhart et al., 1998): the cheapest network under route rules.

Each tree node bounds the purchases, and solves the route relaxation within those bounds. The search
branches on a fractional purchase by pseudocosts, and tightens bounds by reduced-cost fixing. It
never branches on routes, so pricing stays a shortest-path problem.

Whole purchases can carry fractional routes and no whole ones. An exact search for routes therefore
has the last word on them. If it finds none, the node is split on a purchase that would help. Every
split shrinks both children, so the tree is finite. It can have exponential size.
"""

from __future__ import annotations

import bisect
import math
from dataclasses import replace

import numpy as np

from ...base.arrays import NONE, Floats, is_fractional
from ...base.control import Control
from ...base.work import Budget, OutOfWork
from ...instance import Routes
from ...routes import RouteParameters, Undecided, find_routes, only_hosts
from ..heuristics import construct
from ..lp.pseudocosts import Pseudocosts
from ..lp.tree import Tree, TreeNode
from .commodities import RouteRules
from .incumbent import RouteIncumbent
from .parameters import RouteRuleParameters
from .relaxation import Round, RouteRelaxation

# To look for routes within whole purchases takes about this much work, and more for each terminal.
CHECK_WORK = 2000
CHECK_WORK_PER_TERMINAL = 100


class BranchAndPrice:
    """This search gives the incumbent ``best`` each cheaper network and each better bound."""

    def __init__(
        self,
        best: RouteIncumbent,
        parameters: RouteRuleParameters,
        budget: Budget,
        control: Control,
    ) -> None:
        self.best = best
        self._parameters = parameters
        self._budget = budget
        self._control = control
        instance = best.instance
        cost = best.scale.instance.cost
        self._relaxation = RouteRelaxation(instance, cost, best.cost, parameters, budget, control)
        self._pseudocosts = Pseudocosts(cost)
        is_free_host = RouteRules.of(instance).host_cost == 0
        lower = np.append(np.zeros(instance.edge_count), is_free_host)
        upper = np.append(np.floor(instance.capacity), np.ones(instance.node_count))
        self._tree = Tree(lower, upper, parameters.plunge)
        self._next_heuristic = 0.0
        self._heuristic_calls = 0
        # This is the least bound of a node that could neither be pruned nor split.
        self._unresolved = math.inf

    @property
    def is_finished(self) -> bool:
        return self._tree.current is None

    @property
    def has_solved_root(self) -> bool:
        return self._tree.current is None or self._tree.current.number > 0

    def run(self) -> None:
        """Search to the end, or until the scale is too coarse for the incumbent.

        After `OutOfWork`, a later call goes on from the same node.
        """
        best = self.best
        while self._tree.current is not None and not (best.is_optimal or best.is_scale_coarse):
            lowest = self._tree.advance(self._visit(self._tree.current), best.cost)
            self._prove(min(lowest, self._unresolved))

    def _visit(self, node: TreeNode) -> list[TreeNode]:
        """Solve a node's relaxation, and return the nodes that are left of it."""
        if self.best.prunes(node.bound):
            return []
        last = self._solve(node)
        if node.decision != NONE:
            gain = max(min(last.bound, self.best.cost) - node.bound, 0.0)
            self._pseudocosts.record(node.decision, node.move, gain)
        if self.best.prunes(last.bound):
            return []
        if is_fractional(last.x).any():
            self._try_heuristic(last.x)
            return self._split_fractional(self._fixed(node, last), last.x)
        routes = self._routes_within(last.x.round())
        if routes is None:
            return self._split_unroutable(self._fixed(node, last), last)
        self.best.offer(routes)
        if not self.best.prunes(last.bound):
            self._unresolved = min(self._unresolved, max(node.bound, last.bound))
        return []

    def _solve(self, node: TreeNode) -> Round:
        """Return the last round of a node's relaxation, or the first whose bound prunes it."""
        for latest in self._relaxation.rounds(node.lower, node.upper):
            if node.number == 0:
                # The root may take all the work that there is, so its rounds count already.
                self._prove(latest.bound)
                self._try_heuristic(latest.x)
            if self.best.prunes(latest.bound):
                break
        return latest

    def _fixed(self, node: TreeNode, last: Round) -> TreeNode:
        """Reduced-cost fixing: tighten the bounds to what a network that beats ours can have.

        In such a network a purchase is at most gap / reduced cost from its cheapest bound.
        """
        margin = 1 + 2.0**-40
        gap = max(self.best.cost * margin - self.best.scale.granularity - last.bound, 0.0)
        reach = np.floor(gap * margin / np.abs(last.reduced).clip(min=1e-100))
        lower = np.where(last.reduced < 0, np.maximum(node.upper - reach, node.lower), node.lower)
        upper = np.where(last.reduced > 0, np.minimum(node.lower + reach, node.upper), node.upper)
        return TreeNode(max(node.bound, last.bound), node.number, lower, upper)

    def _split_fractional(self, node: TreeNode, x: Floats) -> list[TreeNode]:
        """Branch on the purchase that is expected to raise the bounds of both children most."""
        candidates = (is_fractional(x) & (node.lower < x) & (x < node.upper)).nonzero()[0]
        if not len(candidates):
            # Fixing has cut off x, so the node is solved again.
            return [node]
        scores = self._pseudocosts.scores(candidates, x, least_gain=1e-6 * self.best.cost)
        purchase = int(candidates[scores.argmax()])
        return self._tree.children(node, purchase, x[purchase])

    def _split_unroutable(self, node: TreeNode, last: Round) -> list[TreeNode]:
        """Branch where the LP's purchases are whole, but no whole routes fit in them.

        More purchases never hurt. So they are raised to their upper bounds in order of reduced
        cost, and bisection finds the one with which routes first fit. If there is none, the node
        holds no network.
        """
        x = np.minimum(last.x.round(), node.upper)
        raisable = (x < node.upper).nonzero()[0]
        raisable = raisable[last.reduced[raisable].argsort(kind="stable")]

        def is_enough(position: int) -> bool:
            purchases = x.copy()
            purchases[raisable[: position + 1]] = node.upper[raisable[: position + 1]]
            routes = self._routes_within(purchases)
            self.best.offer(routes)
            return routes is not None

        if not len(raisable) or not is_enough(len(raisable) - 1):
            return []
        purchase = int(raisable[bisect.bisect_left(range(len(raisable) - 1), True, key=is_enough)])
        value = max(x[purchase], node.lower[purchase])
        if value == node.upper[purchase]:
            return [node]
        children = self._tree.children(node, purchase, value + 0.5)
        # Such a split says nothing about the pseudocosts.
        return [child._replace(decision=NONE) for child in children]

    def _routes_within(self, purchases: Floats) -> Routes | None:
        """Return routes that obey all rules on these purchases, or None if there are none."""
        instance = self.best.instance
        copies, is_open = np.split(purchases, [instance.edge_count])
        network = only_hosts(instance.with_capacity(copies), is_open > 0)
        self._budget.charge(CHECK_WORK + CHECK_WORK_PER_TERMINAL * len(instance.terminals))
        # A hard decision may pass the budget, but not by much.
        limits = RouteParameters()
        work = min(max(self._budget.left, limits.optional_work), limits.decision_work)
        try:
            return find_routes(network, self._control, replace(limits, decision_work=work))
        except Undecided:
            if work == limits.decision_work:
                raise
            self._budget.charge(work)
            raise OutOfWork from None

    def _try_heuristic(self, x: Floats) -> None:
        """Build a network along the LP's solution, while that stays within its share of the work.

        What the solution has of a purchase counts as paid for.
        """
        best = self.best
        budget = self._budget
        share = self._parameters.heuristic_share
        if not share or budget.spent < self._next_heuristic:
            return
        self._heuristic_calls += 1
        work = self._parameters.heuristic_work_per_terminal * len(best.instance.terminals)
        built = construct(
            best.instance,
            self._control,
            price=best.scale.instance.cost * (1 - x.clip(max=1)),
            fallback=best.routes,
            work=work,
            seed=self._heuristic_calls,
        )
        if built is not None:
            best.offer(built.routes)
            work = built.work
        self._next_heuristic = budget.spent + work / share
        budget.charge(work)

    def _prove(self, bound: float) -> None:
        self.best.prove(bound, None)
        self._control.report(None, *self.best.progress())
