"""Reduced-cost fixing: the tighter limits within which a network can still beat the incumbent.

The *leeway* is the most by which such a network can exceed an LP's bound. So each decision is at
most leeway / |reduced cost| from the limit at which it is cheapest. Nor does a minimal network
add a copy whose shortest route is longer than the leeway, as `reductions.elimination` shows.
This takes O(m log m).
"""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from ..context import Context
from ..reductions.elimination import leeway, most_copies, shortest_routes
from .columns import Columns
from .relaxation import LPSolution

# A call takes this much work, and more for each decision.
WORK = 200
WORK_PER_DECISION = 0.25


def fixed_bounds(
    columns: Columns, solution: LPSolution, lower: Floats, upper: Floats, context: Context
) -> tuple[Floats, Floats]:
    """Tighten the limits of the decisions within which an LP was solved."""
    reduced = solution.reduced
    context.budget.charge(WORK + WORK_PER_DECISION * len(reduced))
    # The copies up to the lower limits are paid for in the LP's bound.
    length = np.where(lower > 0, 0.0, reduced.clip(min=0))
    length[upper == 0] = np.inf
    routes = shortest_routes(columns.formulation, columns.per_arc(length))
    spare = leeway(context.best, solution.bound)
    most_added = most_copies(reduced, columns.per_decision(routes), spare)
    most_removed = most_copies(-reduced, np.zeros(len(reduced)), spare)
    new_upper = np.minimum(lower + most_added, upper)
    return np.maximum(upper - most_removed, lower).clip(max=new_upper), new_upper
