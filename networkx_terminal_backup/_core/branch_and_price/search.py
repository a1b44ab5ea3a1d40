"""Branch, cut and price: the order in which `Rounds` is called.

Cuts nearly always make the master's optimum whole. Where they stall, we branch on the copies
of an edge, depth first. No solver's claim is taken on trust: every bound is the value of some
duals less what pricing found against them, as `pieces.duals` derives it.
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
class _Branch:
    """The networks within ``ranges``, none of which costs less than ``bound``."""

    ranges: list[Range]
    bound: float
    record: float = -math.inf  # The master's objective when cuts last raised it markedly,
    idle: int = 0  # and the rounds of cuts since.


class Search:
    """Raises the bound of ``best`` and offers it networks, until they meet.

    The number of rounds is exponential at worst.
    """

    def __init__(
        self, rounds: Rounds, best: PlainIncumbent, parameters: Parameters, budget: Budget
    ) -> None:
        self._budget = budget
        self.rounds, self._best, self._parameters = rounds, best, parameters
        self._open = [_Branch([], best.bound)]
        # The least bound of a branch whose whole optimum the arithmetic could not prove.
        self._unresolved = math.inf

    def run(self) -> None:
        """Search to the end, or pause with a network once the budget is spent."""
        best = self._best
        while self._open and not best.is_optimal:
            if best.prunes(self._open[-1].bound):
                self._open.pop()
            elif self._budget.left < 0:
                self.rounds.find_network()
                return
            else:
                self._round(self._open[-1])
            best.prove(min([self._unresolved, *(branch.bound for branch in self._open)]), None)
        if not best.is_optimal:
            raise Unprovable.too_many_digits()

    def _round(self, branch: _Branch) -> None:
        rounds, best = self.rounds, self._best
        if rounds.match():
            return
        is_solved = rounds.solve(branch.ranges)
        priced = rounds.price(is_solved)
        branch.bound = max(branch.bound, priced.bound)
        if not branch.ranges:
            best.prove(priced.bound, priced.duals)
        if best.prunes(branch.bound):
            return

        is_hopeful = not best.prunes(rounds.master.objective)
        is_cut = is_hopeful and not self._has_stalled(branch, priced) and rounds.cut(priced)
        if not priced.is_final:
            return
        is_whole = not len(rounds.fractional_edges())
        if is_hopeful and (is_whole or not (is_cut or branch.ranges)):
            rounds.find_network()
        if is_cut or best.prunes(branch.bound):
            return
        if is_whole and rounds.master.is_upset_outside:
            rounds.master.widen_zone()
            branch.record, branch.idle = -math.inf, 0
        else:
            self._branch()

    def _has_stalled(self, branch: _Branch, priced: Priced) -> bool:
        parameters, value = self._parameters, self.rounds.master.objective
        if priced.is_final:
            has_gained = value - branch.record > parameters.stalled * (self._best.cost - value)
            branch.record, branch.idle = (
                (value, 0) if has_gained else (branch.record, branch.idle + 1)
            )
        return branch.idle > (
            parameters.patience_below if branch.ranges else parameters.patience_at_root
        )

    def _branch(self) -> None:
        """Replace the present branch by its two parts."""
        parent, parts = self._open.pop(), self.rounds.split()
        self._open += [_Branch([*parent.ranges, part], parent.bound) for part in parts]
        if not parts:
            self._unresolved = min(self._unresolved, parent.bound)
