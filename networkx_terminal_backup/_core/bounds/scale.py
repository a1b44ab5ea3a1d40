"""The one place where costs are rounded, and always against us.

A cost is rounded *down* wherever it enters a lower bound, and *up* wherever it enters the cost
of our network. So a bound for the rounded costs is one for the true costs, and a gap that is
closed for them is closed. Sums are taken in integers or fractions, which lose nothing more.
"""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ..base.arrays import Floats, Ints, group_of
from ..instance import Instance, Reduction

# Solvers work to an absolute 1e-7. The cost of the most expensive terminal, the *magnitude*, is
# scaled to the first of these. That leaves 11 digits to tell networks apart, and keeps rounding
# errors far under the tolerance. Integral costs of more digits get up to the second, where the
# errors come near it.
MAGNITUDE_RANGE = 2.0**19, 2.0**24
# A granularity of this size stands clear of the solvers' tolerance and of the noise in the duals.
CLEAR_GRANULARITY = 2.0**-10
# A quantum is finer than a double's last digit, and leaves potentials a factor of 64 to overflow.
MAGNITUDE_IN_QUANTA = 2**56
CLIPPED = 8 * MAGNITUDE_IN_QUANTA
# Doubles add multiples of this many quanta, and their halves, without error up to CLIPPED.
GRID_IN_QUANTA = 2**7
# Costs without a granularity count as equal within this share.
RESOLUTION = 1e-10


@dataclass(frozen=True)
class Scale:
    """A scale holds the costs of a reduced instance, in a ``unit`` that is a power of two.

    Each edge costs between ``low`` and ``high`` quanta, or more than ``high`` if that is `CLIPPED`.
    ``instance`` has the low costs, lowered further to the `grid`. Every network costs a multiple of
    ``granularity``, which is 0 when none is known.
    """

    instance: Instance
    unit: float
    magnitude: float
    granularity: float
    low: Ints
    high: Ints

    @staticmethod
    def of(reduction: Reduction, unit: float, size: float) -> Scale:
        """Scale a reduction whose costs are in ``unit``. No optimum has an edge over 2 ``size``."""
        reduced = reduction.instance
        edge_cost = reduction.original.cost[reduction.edges]
        size = power_of_two_above(size)
        granularity = _granularity(edge_cost * unit, size * unit) / unit
        magnitude = MAGNITUDE_RANGE[0]
        if granularity:
            wanted = power_of_two_above(CLEAR_GRANULARITY * size / granularity)
            magnitude = float(np.clip(wanted, *MAGNITUDE_RANGE))

        # Each edge is rounded before its chain is added up. The sum for a chain that is clipped
        # may overflow, and is not used.
        quanta = np.minimum(edge_cost / size, 8.0) * MAGNITUDE_IN_QUANTA
        low = np.add.reduceat(np.floor(quanta).astype(np.int64), reduction.start[:-1])
        high = np.add.reduceat(np.ceil(quanta).astype(np.int64), reduction.start[:-1])
        is_clipped = reduced.cost >= 7 * size
        low[is_clipped] = 6 * MAGNITUDE_IN_QUANTA
        high[is_clipped] = CLIPPED

        cost = (low - low % GRID_IN_QUANTA) * (magnitude / MAGNITUDE_IN_QUANTA)
        factor = size / magnitude
        instance = _with_cost(reduced, cost)
        return Scale(instance, unit * factor, magnitude, granularity / factor, low, high)

    @property
    def quantum(self) -> float:
        """The quantum is the unit in which the integer methods count costs."""
        return self.magnitude / MAGNITUDE_IN_QUANTA

    @property
    def grid(self) -> float:
        """Sums of multiples of the grid are exact in doubles."""
        return self.quantum * GRID_IN_QUANTA

    def on_grid(self, values: Floats) -> Floats:
        """Round duals so that they add to the costs without error. Any duals give a bound."""
        return (values / self.grid).round() * self.grid

    def snapped(self, quanta: Ints) -> Ints:
        """Round potentials to half the granularity, which removes what `positive` has added.

        They stay as they are where that half does not stand clear of those additions.
        """
        half = int(min(self.granularity / self.quantum, CLIPPED)) // 2
        if half <= 8 * len(self.low):
            return quanta
        return (quanta + half // 2) // half * half

    def positive(self) -> Ints:
        """Return even and positive costs, at most 2 quanta above ``low``.

        Halving them leaves no remainder, and no optimum for them holds a needless free edge.
        """
        positive: Ints = np.maximum(self.low & ~1, 2)
        return positive

    def from_quanta(self, quanta: Ints) -> Floats:
        return quanta.astype(np.float64) * self.quantum

    def in_quanta(self, on_grid: Floats) -> Ints:
        return (on_grid / self.quantum).astype(np.int64)

    def total(self, amounts: Floats | Ints, quanta: Ints) -> Fraction:
        """Return the exact sum of the products, in the unit. Amounts are multiples of 1/2."""
        used = ((amounts != 0) & (quanta != 0)).nonzero()[0]
        halves = (2 * amounts[used]).astype(np.int64).tolist()
        half_quanta: int = sum(map(operator.mul, halves, quanta[used].tolist()))
        return half_quanta * Fraction(self.quantum / 2)

    def cost_of(self, copies: Floats) -> Fraction | float:
        """Return a cost of these copies that is not below the true one."""
        return math.inf if copies[self.high == CLIPPED].any() else self.total(copies, self.high)

    def closes_gap(self, bound: Fraction | float, cost: Fraction | float, parts: int = 1) -> bool:
        """Tell whether ``bound`` rules out all below ``cost``, if a copy has so many ``parts``."""
        if math.isinf(bound) or math.isinf(cost):
            return bound >= cost
        gap = Fraction(cost) - Fraction(bound)
        return parts * gap < self.granularity if self.granularity else gap <= RESOLUTION * cost


def rounded_down(value: Fraction | float) -> float:
    """Return the largest double that is not above the value."""
    nearest = float(value)
    return nearest if nearest <= value else math.nextafter(nearest, -math.inf)


def power_of_two_above(value: float) -> float:
    return math.ldexp(1.0, min(math.frexp(value)[1], 1023))


def _granularity(cost: Floats, size: float) -> float:
    """Return the costs' greatest common divisor, or 0 if it is too small to be meant.

    Integral costs always have one.
    """
    for unit in (1.0, size * CLEAR_GRANULARITY / MAGNITUDE_RANGE[0]):
        multiples = cost / unit
        if multiples.max(initial=0.0) <= 2.0**53 and (multiples == multiples.round()).all():
            return float(np.gcd.reduce(multiples.astype(np.int64))) * unit
    return 0.0


def _with_cost(instance: Instance, cost: Floats) -> Instance:
    """Give an instance new costs, and keep its adjacency if they leave the edges in order."""
    changed = replace(instance, cost=cost)
    (start, _, edge) = instance.adjacency
    is_out_of_order = (np.diff(cost[edge]) < 0) & (np.diff(group_of(start)) == 0)
    if not is_out_of_order.any():
        vars(changed)["adjacency"] = instance.adjacency
    return changed
