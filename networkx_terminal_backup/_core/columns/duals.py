"""The path formulation, its dual, and why any duals give a valid bound.

Every minimal network is a sum of columns P, the paths and 3-stars, with integral amounts x(P)::

    minimise  sum of c(P) x(P)                                                      dual
    for each terminal t       sum over P that end at t of x(P)    >= r(t)     y(t)  terminal
    for each capacity row l   sum of uses(l, P) x(P)              <= u(l)     w(l)  capacity
    for each cut C            sum of ceil(count(C, P) / 2) x(P)   >= b(C)     z(C)  cut

`capacity_rows` defines uses and u, and `odd_sets` defines count and b. For any y, w, z >= 0::

    value            =  sum r(t) y(t)  -  sum u(l) w(l)  +  sum b(C) z(C)
    reduced cost(P)  =  c(P)  -  sum of y(t) at its ends  +  sum uses(l, P) w(l)
                              -  sum ceil(count(C, P) / 2) z(C)

Adding up the rows shows that a network costs at least the value plus the reduced costs of its
columns. A minimal one has at most R columns, the sum of the requirements. So if no column has a
reduced cost below -d, no network costs less than ``value - d R``. This is the Lagrangian bound of
column generation. It holds for any duals, whichever solver made them and however accurately.
`branch_and_price.pricing` finds d.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..instance import Instance, Reduction
from .capacity_rows import CapacityRows
from .odd_sets import NO_ODD_SETS, OddSets

# A product of doubles is rounded by at most this share, with a factor to spare.
ROUNDING = 2.0**-51


class Duals(NamedTuple):
    """The duals y, w and z are ``terminal``, ``capacity`` and ``cut``.

    The last two belong to ``capacity_rows`` and ``cuts``. No capacity row is listed twice, and
    rows that are not listed have the dual 0.
    """

    terminal: Floats
    capacity_rows: CapacityRows
    capacity: Floats
    cuts: OddSets = NO_ODD_SETS
    cut: Floats = np.zeros(0)

    def value(self, instance: Instance) -> float:
        """Return the dual objective, rounded down."""
        terms = [
            self.terminal * instance.requirement,
            -self.capacity * self.capacity_rows.capacity(instance),
            self.cut * self.cuts.right_sides(instance),
        ]
        return sum_rounded_down(np.concatenate(terms))

    def bound(self, instance: Instance, lowest: float) -> float:
        """Return the Lagrangian bound, given that no reduced cost is below ``lowest`` <= 0."""
        return self.value(instance) + lowest * float(instance.requirement.sum())

    def expanded(self, reduction: Reduction, unit: float) -> Duals:
        """Return the positive duals, times ``unit``, in the instance that was reduced."""
        has_dual = self.capacity > 0
        cuts = self.cuts.only(self.cut > 0)
        return Duals(
            self.terminal * unit,
            self.capacity_rows.only(has_dual).expanded(reduction),
            self.capacity[has_dual] * unit,
            cuts._replace(teeth=cuts.teeth.expanded(reduction)),
            self.cut[self.cut > 0] * unit,
        )


def sum_rounded_down(products: Floats) -> float:
    """Return at most the sum that these products would have if they had not been rounded."""
    return math.fsum(products.tolist()) - ROUNDING * float(np.abs(products).sum())
