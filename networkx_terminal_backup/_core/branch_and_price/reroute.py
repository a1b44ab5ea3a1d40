"""Settle the odd cycles as the master has, and let the paper's algorithm find the rest."""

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
    instance: Instance, guide: Floats, trusted: Bools, wanted: Bools, most: int, control: Control
) -> tuple[Floats, int]:
    """Copies per edge, which may fall short, and how many of the ``most`` relaxations it took.

    An edge is *settled* if the copies of ``guide`` count as bought, and no more are for sale. Of
    the ``trusted`` edges, the ``wanted`` ones are settled, and then any that come out fractional.
    An attempt takes the time of the paper's algorithm, O(m log m) for each path.
    """
    settled, attempts = trusted & wanted, 0
    while True:
        cost, capacity = instance.cost * ~settled, np.where(settled, guide, instance.capacity)
        rest = prepare(replace(instance, cost=cost, capacity=capacity))
        load = solve_relaxation(rest.instance, rest.scale, control).load
        control.check_time()
        attempts += 1
        more = is_fractional(rest.reduction.expand(load)) & trusted & ~settled
        if attempts == most or not more.any():
            point = extreme_point(rest.instance, load, control)
            return rest.reduction.expand(round_point(point, find_cycles(point))), attempts
        settled = settled | more
