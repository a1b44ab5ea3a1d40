"""Iterative rounding (Jain, 2001)."""

from __future__ import annotations

import numpy as np

from ...base.arrays import TOLERANCE, Floats, is_fractional
from .program import Program


def iterated_rounding(program: Program) -> Floats:
    """Round up every edge whose fraction is at least 1/2, or else the largest, and solve again.

    If the cuts' right sides are weakly supermodular, each vertex has an edge of the first kind.
    The network then costs at most twice the relaxation. It takes at most a round for each edge.
    """
    upper = program.task.instance.capacity
    lower = np.zeros(len(upper))
    program.restrict(lower, upper)
    while is_fractional(x := program.converge().x).any():
        fraction = np.where(is_fractional(x), x % 1, 0.0)
        chosen = fraction >= min(fraction.max(), 0.5) - TOLERANCE
        lower = np.where(chosen, np.ceil(x), np.maximum(lower, np.floor(x + TOLERANCE)))
        program.restrict(lower, upper)
    return x.round()
