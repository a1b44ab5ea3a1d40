"""The best network and the best bound so far."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.control import Control
from ..exact.pieces.duals import Duals
from ..flows.repair import completed, pruned
from .prepare import Prepared
from .scale import RESOLUTION, Scale, rounded_down

# Pricing ignores values this close to 0, and the bound pays for that. Less than the first is
# the noise in a solver's duals; more than the second could hide an improving piece.
DUST_RANGE = 1e-8, 1e-6

Proof = TypeVar("Proof")


class Answer(NamedTuple):
    """A checked network, as copies per edge, and what is proven about it.

    ``duals`` prove the best bound that needed no branching, in the caller's own instance.
    """

    copies: Ints
    lower_bound: float
    optimal: bool
    duals: Any
    warning: str | None = None


class Bounds(Generic[Proof]):
    """All numbers are in the unit of ``scale``. ``duals`` prove the best unbranched bound.

    ``cost`` and ``bound`` are doubles to steer by. Claims rest on the exact values behind them.
    """

    def __init__(self, scale: Scale, copies: Floats, duals: Proof) -> None:
        self.scale, self.copies, self.duals = scale, copies, duals
        self._cost = scale.cost_of(copies)
        self._bound: Fraction | float = 0.0
        self._proven_by_duals: Fraction | float = 0.0

    @property
    def cost(self) -> float:
        return float(self._cost)

    @property
    def bound(self) -> float:
        return rounded_down(self._bound)

    @property
    def gap(self) -> float:
        return 1 - self.bound / self.cost if self.cost else 0.0

    @property
    def is_optimal(self) -> bool:
        return self.settles(self._bound)

    @property
    def sharpened_bound(self) -> float:
        """The bound, rounded up to a cost that a network can have."""
        step = Fraction(self.scale.step)
        bound = Fraction(min(self._bound, self._cost))
        return rounded_down(math.ceil(bound / step) * step if step else bound)

    def settles(self, bound: Fraction | float) -> bool:
        """Whether ``bound`` rules out every network that is cheaper than ours."""
        return self.scale.settles(bound, self._cost)

    def prove(self, bound: Fraction | float, duals: Proof | None) -> None:
        """No network that is cheaper than ours costs less than ``bound``."""
        self._bound = max(self._bound, min(bound, self._cost))
        if duals is not None and bound > self._proven_by_duals:
            self.duals, self._proven_by_duals = duals, bound

    def keep(self, copies: Floats) -> bool:
        """Take feasible ``copies`` if they are cheaper."""
        cost = self.scale.cost_of(copies)
        if is_cheaper := cost < self._cost:
            self.copies, self._cost = copies, cost
        return is_cheaper

    def progress(self) -> tuple[float, float]:
        """The bound and the cost in the caller's unit."""
        return min(self.bound, self.cost) * self.scale.unit, self.cost * self.scale.unit


class Incumbent(Bounds[Duals]):
    """The bounds of the paper's problem."""

    def __init__(self, prepared: Prepared, copies: Floats, duals: Duals, control: Control) -> None:
        super().__init__(prepared.scale, copies, duals)
        self.prepared, self._control = prepared, control

    @property
    def dust(self) -> float:
        """As much as pricing can ignore for each piece without spoiling a proof."""
        margin = self.scale.step / 100 or RESOLUTION * self.cost
        return float(np.clip(margin / (20 * self.prepared.instance.requirement.sum()), *DUST_RANGE))

    def offer(self, copies: Floats) -> None:
        """Make whole ``copies`` feasible, and keep them if they are cheaper."""
        is_promising = self.scale.cost_of(copies) < self._cost
        if is_promising and self.keep(completed(self.prepared.instance, copies)):
            self.drop_free_waste()

    def drop_free_waste(self) -> None:
        """Nothing in an objective keeps a needless edge out when it is free."""
        instance = self.prepared.instance
        self.copies = pruned(instance, self.copies, self.scale.high == 0, self._control)
