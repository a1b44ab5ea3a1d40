"""Prove the optimum by branch, cut and price (Barnhart et al. 1998), depth first.

Each round at a tree node solves the restricted master, prices new columns and separates odd-set
cuts. Cuts nearly always make the master's optimum integral. Where they stall, we branch on the
copies of an edge, which changes only that edge's cost in the pricing. The number of rounds is
exponential at worst.

No solver's claim is taken on trust. Every bound is the Lagrangian bound of `columns.duals`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..base.control import Unprovable
from ..base.work import Budget
from ..bounds.plain import PlainIncumbent
from .master import Range
from .parameters import Parameters
from .rounds import Priced, Rounds


@dataclass
class _TreeNode:
    """A tree node stands for the networks within ``ranges``, which cost at least ``bound``.

    Cuts last raised the master's objective markedly to ``record``, ``idle_rounds`` rounds ago.
    """

    ranges: list[Range]
    bound: float
    record: float = -math.inf
    idle_rounds: int = 0

    @property
    def is_root(self) -> bool:
        return not self.ranges


class BranchAndPrice:
    """The search raises the bound of the incumbent and offers it networks, until the two meet."""

    def __init__(
        self, rounds: Rounds, best: PlainIncumbent, parameters: Parameters, budget: Budget
    ) -> None:
        self.rounds = rounds
        self._best = best
        self._parameters = parameters
        self._budget = budget
        self._open = [_TreeNode([], best.bound)]
        # The least bound of a leaf whose integral optimum the arithmetic could not prove.
        self._unresolved = math.inf

    def run(self) -> None:
        """Search to the end, or find a network and pause once the budget is spent."""
        best = self._best
        while self._open and not best.is_optimal:
            node = self._open[-1]
            if best.prunes(node.bound):
                self._open.pop()
            elif self._budget.left < 0:
                self.rounds.find_network()
                return
            else:
                self._round(node)
            open_bounds = [each.bound for each in self._open]
            best.prove(min([self._unresolved, *open_bounds]), None)
        if not best.is_optimal:
            raise Unprovable.too_many_digits()

    def _round(self, node: _TreeNode) -> None:
        """Solve and price once at the last open node, and then cut or branch if it is time."""
        rounds = self.rounds
        best = self._best
        if rounds.match():
            return
        is_solved = rounds.solve(node.ranges)
        priced = rounds.price(is_solved)
        node.bound = max(node.bound, priced.bound)
        if node.is_root:
            best.prove(priced.bound, priced.duals)
        if best.prunes(node.bound):
            return

        # If the master's objective is high enough to prune, only pricing has to catch up.
        may_improve = not best.prunes(rounds.master.objective)
        has_new_cuts = False
        if may_improve and not self._has_stalled(node, priced):
            has_new_cuts = rounds.cut(priced)
        if not priced.is_final:
            return

        is_integral = not len(rounds.fractional_edges())
        if may_improve and (is_integral or (node.is_root and not has_new_cuts)):
            rounds.find_network()
        if has_new_cuts or best.prunes(node.bound):
            return
        if is_integral and rounds.master.violates_dualised_rows:
            rounds.master.widen_zone()
            node.record = -math.inf
            node.idle_rounds = 0
        else:
            self._branch()

    def _has_stalled(self, node: _TreeNode, priced: Priced) -> bool:
        """Count a round of cuts, and tell whether too many in a row have gained too little."""
        parameters = self._parameters
        objective = self.rounds.master.objective
        if priced.is_final:
            if objective - node.record > parameters.stalled * (self._best.cost - objective):
                node.record = objective
                node.idle_rounds = 0
            else:
                node.idle_rounds += 1
        patience = parameters.patience_at_root if node.is_root else parameters.patience_below
        return node.idle_rounds > patience

    def _branch(self) -> None:
        """Replace the last open node by its two children."""
        parent = self._open.pop()
        ranges = self.rounds.branching_ranges()
        self._open += [_TreeNode([*parent.ranges, each], parent.bound) for each in ranges]
        if not ranges:
            self._unresolved = min(self._unresolved, parent.bound)
