"""How much work the default method spends on the gap that rounding leaves.

Work is a count, never a time, so the answer is the same on every run.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import is_fractional
from ..bounds.plain import PlainIncumbent
from ..relaxation.primal_dual.solve import Optimum
from .parameters import Parameters

# The stages before take one unit of work to read an edge, one for this many arcs of the
# primal-dual method, and one to round and check an edge in use.
ARCS_PER_WORK = 10


def allowance(
    edge_count: int, optimum: Optimum, best: PlainIncumbent, parameters: Parameters
) -> float:
    """The default's work on a graph of so many edges."""
    before = edge_count + optimum.arcs / ARCS_PER_WORK + np.count_nonzero(optimum.load)
    multiples = min(best.gap / parameters.gap_per_multiple, parameters.most_multiples)
    return parameters.least_work + min(
        before * multiples, parameters.most_work_per_edge * edge_count
    )


def is_worth_beginning(
    work: float, optimum: Optimum, best: PlainIncumbent, parameters: Parameters
) -> bool:
    halves = int(np.count_nonzero(is_fractional(optimum.load)))
    first_rounds = parameters.work_per_half * halves + parameters.work_per_edge * len(optimum.load)
    return best.gap > parameters.small_gap or work > first_rounds
