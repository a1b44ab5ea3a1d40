"""The primal heuristic of branch and price: relax and fix, guided by the master.

The rounding loses only at odd cycles. Once cuts have made the master integral on a cycle, we fix
its edges at the master's values, and let the paper's algorithm find the rest of the network.
Each attempt takes the time of that algorithm, O(m log m) for each path.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Bools, Floats, is_fractional
from ..base.control import Control
from ..bounds.prepare import prepare
from ..instance import Instance
from ..relaxation.extreme_point import extreme_point
from ..relaxation.primal_dual.solve import solve_relaxation
from ..relaxation.rounding import find_cycles, round_point


def rerouted(
    instance: Instance, guide: Floats, fixable: Bools, first: Bools, most: int, control: Control
) -> tuple[Floats, int]:
    """Return copies of each edge, which may fall short, and the attempts made, up to ``most``.

    To fix an edge is to count its copies in ``guide`` as bought, and to sell no more. Of the
    ``fixable`` edges, the ``first`` ones are fixed, and then any that come out fractional.
    """
    fixed = fixable & first
    attempts = 0
    while True:
        cost = np.where(fixed, 0.0, instance.cost)
        capacity = np.where(fixed, guide, instance.capacity)
        rest = prepare(replace(instance, cost=cost, capacity=capacity))
        load = solve_relaxation(rest.instance, rest.scale, control).load
        control.check_time()  # A relaxation that the deadline has cut short cannot be rounded.
        attempts += 1
        more = is_fractional(rest.reduction.expand(load)) & fixable & ~fixed
        if attempts == most or not more.any():
            point = extreme_point(rest.instance, load, control)
            copies = round_point(point, find_cycles(point))
            return rest.reduction.expand(copies), attempts
        fixed = fixed | more
