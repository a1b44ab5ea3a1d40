"""The work that the default method spends on the gap which the rounding leaves."""

from __future__ import annotations

import numpy as np

from ..base.arrays import is_fractional
from ..bounds.plain import PlainIncumbent
from ..relaxation.primal_dual.solve import Optimum
from .parameters import Parameters

# The earlier stages take one unit of work to read an edge, one for this many arcs of the
# primal-dual method, and one to round and check an edge in use.
ARCS_PER_WORK = 10


def default_work(
    edge_count: int, optimum: Optimum, best: PlainIncumbent, parameters: Parameters
) -> float:
    """Return the default's budget: a base, plus the work so far times a multiple of the gap."""
    work_so_far = edge_count + optimum.arcs / ARCS_PER_WORK + np.count_nonzero(optimum.load)
    multiple = min(best.gap / parameters.gap_per_multiple, parameters.most_multiples)
    most = parameters.most_work_per_edge * edge_count
    return parameters.least_work + min(work_so_far * multiple, most)


def is_worth_beginning(
    work: float, optimum: Optimum, best: PlainIncumbent, parameters: Parameters
) -> bool:
    """Tell whether the gap is large, or so much work would get through the first rounds."""
    halves = int(np.count_nonzero(is_fractional(optimum.load)))
    first_rounds = parameters.work_per_half * halves + parameters.work_per_edge * len(optimum.load)
    return best.gap > parameters.small_gap or work > first_rounds
