"""Branch, cut and price: the order in which `Rounds` is called.

Cuts nearly always make the master's optimum whole. Where they stall, we branch on the copies
of an edge, depth first. No solver's claim is taken on trust: every bound is the value of some
duals less what pricing found against them, as `pieces.duals` derives it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..base.control import Unprovable
from ..bounds.incumbent import Incumbent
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

    def __init__(self, rounds: Rounds, best: Incumbent, tuning: Parameters) -> None:
        self.rounds, self._best, self._tuning = rounds, best, tuning
        self._open = [_Branch([], best.bound)]
        # The least bound of a branch whose whole optimum the arithmetic could not prove.
        self._unresolved = math.inf

    def run(self, work: float) -> bool:
        """Search to the end, or pause with a network after ``work`` in all. True for a pause."""
        best = self._best
        while self._open and not best.is_optimal:
            if best.settles(self._open[-1].bound):
                self._open.pop()
            elif self.rounds.work > work:
                self.rounds.find_network()
                return not best.is_optimal
            else:
                self._round(self._open[-1], work)
            best.prove(min([self._unresolved, *(branch.bound for branch in self._open)]), None)
        if not best.is_optimal:
            raise Unprovable.too_many_digits()
        return False

    def _round(self, branch: _Branch, work: float) -> None:
        rounds, best = self.rounds, self._best
        if rounds.match(work):
            return
        is_solved = rounds.solve(branch.ranges, work)
        priced = rounds.price(is_solved)
        branch.bound = max(branch.bound, priced.bound)
        if not branch.ranges:
            best.prove(priced.bound, priced.duals)
        if best.settles(branch.bound):
            return

        is_hopeful = not best.settles(rounds.master.objective)
        is_cut = is_hopeful and not self._has_stalled(branch, priced) and rounds.cut(priced)
        if not priced.is_final:
            return
        is_whole = not len(rounds.fractional_edges())
        if is_hopeful and (is_whole or not (is_cut or branch.ranges)):
            rounds.find_network()
        if is_cut or best.settles(branch.bound):
            return
        if is_whole and rounds.master.is_upset_outside:
            rounds.master.widen_zone()
            branch.record, branch.idle = -math.inf, 0
        else:
            self._branch()

    def _has_stalled(self, branch: _Branch, priced: Priced) -> bool:
        tuning, value = self._tuning, self.rounds.master.objective
        if priced.is_final:
            has_gained = value - branch.record > tuning.stalled * (self._best.cost - value)
            branch.record, branch.idle = (
                (value, 0) if has_gained else (branch.record, branch.idle + 1)
            )
        return branch.idle > (tuning.patience_below if branch.ranges else tuning.patience_at_root)

    def _branch(self) -> None:
        """Replace the present branch by its two parts."""
        parent, parts = self._open.pop(), self.rounds.split()
        self._open += [_Branch([*parent.ranges, part], parent.bound) for part in parts]
        if not parts:
            self._unresolved = min(self._unresolved, parent.bound)
