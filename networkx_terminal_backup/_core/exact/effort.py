"""How much work the default method spends on the gap that rounding leaves.

Work is a count, never a time, so the answer is the same on every run. Its unit is that of
`rounds.Rounds.work`: about the time to find one leg.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import is_fractional
from ..bounds.incumbent import Incumbent
from ..relaxation.primal_dual.solve import Optimum

# What the stages before have taken: one unit to read and prepare an edge, one for this many
# arcs of the primal-dual method, and one to round and check an edge in use.
ARCS_PER_WORK = 10
# The search may take as long again for each GAP_PER_MULTIPLE by which the rounding exceeds the
# bound, up to MOST_MULTIPLES. So it is given time in proportion to what it could gain.
GAP_PER_MULTIPLE = 1e-4
MOST_MULTIPLES = 30.0
# This much is too short to wait for, and is enough to prove the optimum on a backbone.
LEAST_WORK = 100_000
# With less than this for each half-integral edge and for each edge, the search ends before its
# first rounds pay off. It is then not begun, unless the gap is above SMALL_GAP.
WORK_PER_HALF = 600
WORK_PER_EDGE = 3
SMALL_GAP = 5e-4
# The exact method pauses for a network each time its work has grown by this factor. Less serves
# a time limit better, and more comes to the proof sooner.
PAUSE_GROWTH = 4


def default_work(edge_count: int, optimum: Optimum, best: Incumbent) -> float:
    """The allowance for a graph of so many edges."""
    before = edge_count + optimum.arcs / ARCS_PER_WORK + np.count_nonzero(optimum.load)
    return LEAST_WORK + before * min(best.gap / GAP_PER_MULTIPLE, MOST_MULTIPLES)


def is_worth_beginning(work: float, optimum: Optimum, best: Incumbent) -> bool:
    halves = int(np.count_nonzero(is_fractional(optimum.load)))
    return best.gap > SMALL_GAP or work > WORK_PER_HALF * halves + WORK_PER_EDGE * len(optimum.load)
