"""A policy's failures as a flow sees them: dead edges, unsafe edges, and what a flow survives.

Each operation takes time in proportion to the failures that it names or touches.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import NONE, TOLERANCE, float_view, floats, int_view, ints
from ..base.containers import Clock, IntList
from ..instance import Policy

# A cut needs two unsafe edges in place of a safe one.
UNSAFE_WEIGHT = 0.5


class Failures:
    """``dead`` marks the edges of the failure that was struck last.

    ``weight`` has the edges' weights in the flexible demand that was weighed last. ``suspects``
    lists the failures that none of a terminal's flows so far is known to survive, and ``excused``
    those that each terminal need not survive.
    """

    def __init__(self, policy: Policy, edge_count: int, clock: Clock) -> None:
        failures, risks = policy.failures, policy.failures.inverted(edge_count + 1)
        self.count, self._clock = failures.size, clock
        self._edge_start, self._edge = int_view(failures.start), int_view(failures.item)
        self._risk_start, self._risk = int_view(risks.start), int_view(risks.item)
        self.excused: dict[int, set[int]] = {}
        for f, t in zip(policy.excused.owner.tolist(), policy.excused.item.tolist(), strict=True):
            self.excused.setdefault(t, set()).add(f)

        self.dead, self._struck = ints(edge_count + 1, 0), NONE
        # An edge's threats are the failures that take it, less one for each time it is spared.
        threats = np.diff(risks.start)
        self.weight = float_view(np.where(threats > 0, UNSAFE_WEIGHT, 1.0))
        self._threats, self._spared = int_view(threats), IntList()
        # Each failure that is hit takes at most its loss from the present flow.
        self.suspects, self._hit, self._loss = IntList(), IntList(), floats(failures.size, 0.0)

    def is_excused(self, terminal: int, failure: int) -> bool:
        return terminal in self.excused and failure in self.excused[terminal]

    def strike(self, failure: int) -> None:
        """Revive the edges of the last failure, and kill those of this one unless it is NONE."""
        if failure != self._struck:
            self._mark(self._struck, 0)
            self._mark(failure, 1)
            self._struck = failure

    def weigh_for(self, terminal: int) -> None:
        """Set the weights for a terminal: an edge is unsafe if a failure that counts takes it."""
        while self._spared.size:
            e = self._spared.pop()
            self._threats[e] += 1
            self.weight[e] = UNSAFE_WEIGHT
        for failure in self.excused.get(terminal, ()):
            self._spare(failure)
        self._clock.tick(self._spared.size)

    def add_flow(self, edge: int, amount: float) -> None:
        """Note that the present flow has this amount on an edge."""
        for i in range(self._risk_start[edge], self._risk_start[edge + 1]):
            self._lose(self._risk[i], amount)

    def add_dependence(self, terminal: int, amount: float) -> None:
        """Note that the present flow ends at a terminal, which does not survive every failure."""
        for failure in self.excused.get(terminal, ()):
            self._lose(failure, amount)

    def sift(self, terminal: int, sent: float, is_first_flow: bool) -> None:
        """Keep as suspects the failures that may leave less than one route of the present flow."""
        candidates = self._hit if is_first_flow else self.suspects
        kept = 0
        for i in range(candidates.size):
            f = candidates.item[i]
            if sent - self._loss[f] < 1 - TOLERANCE and not self.is_excused(terminal, f):
                self.suspects.size = kept
                self.suspects.append(f)
                kept += 1
        self.suspects.size = kept
        steps = self._hit.size
        while self._hit.size:
            self._loss[self._hit.pop()] = 0.0
        self._clock.tick(steps)

    def _mark(self, failure: int, dead: int) -> None:
        if failure != NONE:
            for i in range(self._edge_start[failure], self._edge_start[failure + 1]):
                self.dead[self._edge[i]] = dead
            self._clock.tick(self._edge_start[failure + 1] - self._edge_start[failure])

    def _spare(self, failure: int) -> None:
        for i in range(self._edge_start[failure], self._edge_start[failure + 1]):
            e = self._edge[i]
            self._spared.append(e)
            self._threats[e] -= 1
            if not self._threats[e]:
                self.weight[e] = 1.0

    def _lose(self, failure: int, amount: float) -> None:
        if self._loss[failure] == 0:
            self._hit.append(failure)
        self._loss[failure] += amount
