"""Settle the odd cycles as the master has, and let the paper's algorithm find the rest."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import is_fractional
from ..control import Control
from ..instance import Bools, Floats, Instance
from ..prepare import prepare
from ..primal_dual.solve import solve_relaxation
from ..relaxation.extreme_point import extreme_point
from ..relaxation.rounding import find_cycles, round_point

# Each attempt costs a relaxation. The first nearly always leaves no odd cycle.
ATTEMPTS = 3


def rerouted(
    instance: Instance, load: Floats, guide: Floats, trusted: Bools, control: Control
) -> tuple[Floats, int]:
    """Copies per edge, which may fall short, and the number of relaxations that it took.

    Where the relaxation's ``load`` is fractional and ``trusted``, the whole copies of ``guide``
    count as bought, and no more are for sale.
    """
    settled, attempts = np.zeros(instance.edge_count, bool), 0
    while not attempts or (attempts < ATTEMPTS and (is_fractional(load) & trusted).any()):
        settled |= is_fractional(load) & trusted
        trusted, attempts = trusted & ~settled, attempts + 1
        cost, capacity = instance.cost * ~settled, np.where(settled, guide, instance.capacity)
        rest = prepare(replace(instance, cost=cost, capacity=capacity))
        optimum = solve_relaxation(rest, control)
        control.check_time()
        load = rest.reduction.expand(optimum.load)
    point = extreme_point(rest.instance, optimum.load, control)
    return rest.reduction.expand(round_point(point, find_cycles(point))), attempts
