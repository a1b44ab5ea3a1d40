"""Choose among the known paths by a matching, which gives a network, cuts and duals at once.

Stars keep the master's amounts, rounded, and `gadget` heeds only the capacities of edges at
terminals. So the result is exact where paths are short. Elsewhere it is a heuristic, which the
master and the pricer put to the test. Each call is one `cheapest_matching`, with O(1) edges for
each path.
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import TOLERANCE, Floats
from ...base.containers import Clock
from ...base.control import Control
from ...base.work import Budget
from ...bounds.plain import PlainIncumbent
from ...columns.duals import Duals
from ...columns.paths_and_stars import Columns
from .gadget import LARGEST_GROUP, Gadget

STEPS_PER_WORK = 20


class PathMatcher:
    """Each matching starts from the relaxation's terminal ``duals`` and its paths' ``amount``."""

    def __init__(
        self, best: PlainIncumbent, duals: Floats, amount: Floats, budget: Budget, control: Control
    ) -> None:
        self._best = best
        self._first_duals = duals
        self._first_amount = amount
        self._budget = budget
        self._control = control

    def match(self, known: Columns, amount: Floats) -> tuple[Columns, Floats, Duals]:
        """Choose among ``known`` columns, whose ``amount`` is the master's, and single edges.

        Return the chosen columns, their integral amounts, and duals.
        """
        instance = self._best.prepared.instance
        scale = self._best.scale
        columns = known + self._single_edges(known)
        amount = np.pad(amount, (0, len(columns) - len(amount)))
        first_amount = np.pad(self._first_amount, (0, len(columns) - len(self._first_amount)))
        is_large = columns.ending_at(instance.requirement > LARGEST_GROUP)
        kept = np.where(columns.is_path, is_large * (amount // 1), (amount + 0.5 - TOLERANCE) // 1)

        # In this unit every cost is even. No path is worth more than a terminal's own flow.
        unit = scale.grid / 2
        cost = np.minimum(columns.total(instance.cost), 4 * scale.magnitude) / unit
        artificial_cost = int(2 * scale.magnitude / unit)
        gadget = Gadget(instance, columns, kept, cost.astype(np.int64), artificial_cost)
        clock = Clock(self._control)
        most_steps = int(min(self._budget.left * STEPS_PER_WORK, 2**62))
        first_duals = (self._first_duals / unit).astype(np.int64)
        found = gadget.match(first_duals, first_amount, clock, most_steps)
        self._budget.charge(clock.steps // STEPS_PER_WORK + len(gadget.link))

        amount = kept + gadget.amounts(found)
        chosen = amount.nonzero()[0]
        return columns[chosen], amount[chosen], gadget.duals(found, scale)

    def _single_edges(self, known: Columns) -> Columns:
        """List the other edges between terminals whose reduced cost is within the gap."""
        best = self._best
        instance = best.prepared.instance
        y = np.append(self._first_duals, 0)[instance.terminal_index]
        reduced_cost = instance.cost - y[instance.tail] - y[instance.head]
        is_useful = instance.joins_sites & (reduced_cost < best.cost - best.bound)
        is_useful[known.edge] = False
        return Columns.of_edges(is_useful.nonzero()[0], instance)
