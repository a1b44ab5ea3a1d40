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

# Solvers work to an absolute 1e-7. The dearest terminal is scaled to the first of these costs,
# which leaves 11 digits to tell networks apart and keeps rounding errors far under that
# tolerance. Whole costs of more digits get up to the second, where the errors come near it.
DEAREST_RANGE = 2.0**19, 2.0**24
# A step of this size stands clear of the solvers' tolerance and of the noise in the duals.
CLEAR_STEP = 2.0**-10
# Finer than a double, and it leaves potentials a factor of 64 before they overflow.
DEAREST_IN_QUANTA = 2**56
CLIPPED = 8 * DEAREST_IN_QUANTA
# Doubles add multiples of this many quanta, and their halves, without error up to CLIPPED.
GRID_IN_QUANTA = 2**7
# Costs without a common step count as equal within this share.
RESOLUTION = 1e-10


@dataclass(frozen=True)
class Scale:
    """The costs of a reduced instance, in a ``unit`` that is a power of two.

    Each edge costs between ``low`` and ``high`` quanta, or more than ``high`` if that is
    `CLIPPED`. ``instance`` has the low costs, lowered further to the `grid`. Every network
    costs a multiple of ``granularity``, which is 0 when none is known.
    """

    instance: Instance
    unit: float
    magnitude: float
    granularity: float
    low: Ints
    high: Ints

    @staticmethod
    def of(reduction: Reduction, unit: float, size: float) -> Scale:
        """``reduction`` has its costs in ``unit``. No optimum has an edge above twice ``size``."""
        original, reduced, size = reduction.original, reduction.instance, power_of_two_above(size)
        step = _step(original.cost[reduction.edges] * unit, size * unit) / unit
        dearest = DEAREST_RANGE[0]
        if step:
            dearest = float(np.clip(power_of_two_above(CLEAR_STEP * size / step), *DEAREST_RANGE))
        quanta = np.minimum(original.cost[reduction.edges] / size, 8.0) * DEAREST_IN_QUANTA
        low, high = (
            np.where(
                reduced.cost < 7 * size,
                np.add.reduceat(whole(quanta).astype(np.int64), reduction.start[:-1]),
                clipped,
            )
            for whole, clipped in ((np.floor, 6 * DEAREST_IN_QUANTA), (np.ceil, CLIPPED))
        )
        cost = (low - low % GRID_IN_QUANTA) * (dearest / DEAREST_IN_QUANTA)
        factor = size / dearest
        return Scale(_with_cost(reduced, cost), unit * factor, dearest, step / factor, low, high)

    @property
    def quantum(self) -> float:
        return self.magnitude / DEAREST_IN_QUANTA

    @property
    def grid(self) -> float:
        return self.quantum * GRID_IN_QUANTA

    def on_grid(self, values: Floats) -> Floats:
        """Duals that add to the costs without error. Any duals give a bound, so these do."""
        return (values / self.grid).round() * self.grid

    def on_half_steps(self, quanta: Ints) -> Ints:
        """Potentials without the trace of `positive`, where half a step stands clear of that."""
        half = int(min(self.granularity / self.quantum, CLIPPED)) // 2
        return (quanta + half // 2) // half * half if half > 8 * len(self.low) else quanta

    def positive(self) -> Ints:
        """Even and positive costs, at most 2 quanta above ``low``, for the integer methods.

        Halving them leaves no remainder, and no optimum holds a needless free edge.
        """
        positive: Ints = np.maximum(self.low & ~1, 2)
        return positive

    def from_quanta(self, quanta: Ints) -> Floats:
        return quanta.astype(np.float64) * self.quantum

    def in_quanta(self, on_grid: Floats) -> Ints:
        return (on_grid / self.quantum).astype(np.int64)

    def total(self, amounts: Floats | Ints, quanta: Ints) -> Fraction:
        """The exact sum of their products, in the unit. The amounts are multiples of 1/2."""
        used = ((amounts != 0) & (quanta != 0)).nonzero()[0]
        halves = (2 * amounts[used]).astype(np.int64).tolist()
        return sum(map(operator.mul, halves, quanta[used].tolist())) * Fraction(self.quantum / 2)

    def cost_of(self, copies: Floats) -> Fraction | float:
        """At least the true cost."""
        return math.inf if copies[self.high == CLIPPED].any() else self.total(copies, self.high)

    def closes_gap(self, bound: Fraction | float, cost: Fraction | float, parts: int = 1) -> bool:
        """Whether ``bound`` rules out all below ``cost``, if copies come in so many ``parts``."""
        if math.isinf(bound) or math.isinf(cost):
            return bound >= cost
        gap = Fraction(cost) - Fraction(bound)
        return parts * gap < self.granularity if self.granularity else gap <= RESOLUTION * cost


def rounded_down(value: Fraction | float) -> float:
    nearest = float(value)
    return nearest if nearest <= value else math.nextafter(nearest, -math.inf)


def power_of_two_above(value: float) -> float:
    return math.ldexp(1.0, min(math.frexp(value)[1], 1023))


def _step(cost: Floats, dearest: float) -> float:
    """The costs' greatest common divisor, if they are whole or it is large enough to be meant."""
    for unit in (1.0, dearest * CLEAR_STEP / DEAREST_RANGE[0]):
        multiples = cost / unit
        if multiples.max(initial=0.0) <= 2.0**53 and (multiples == multiples.round()).all():
            return float(np.gcd.reduce(multiples.astype(np.int64))) * unit
    return 0.0


def _with_cost(instance: Instance, cost: Floats) -> Instance:
    """Spares a second sort of the edges, if these costs leave them in order."""
    changed, (start, _, edge) = replace(instance, cost=cost), instance.adjacency
    if not ((np.diff(cost[edge]) < 0) & (np.diff(group_of(start)) == 0)).any():
        vars(changed)["adjacency"] = instance.adjacency
    return changed
