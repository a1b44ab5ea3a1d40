"""The best network and the best bound so far, and the rule for when they meet."""

from __future__ import annotations

import math

import numpy as np

from .flows.repair import completed, pruned
from .instance import Floats
from .pieces.duals import ROUNDING, Duals
from .prepare import Prepared
from .primal_dual.solve import Optimum

# Costs without a common step count as optimal within this share.
RESOLUTION = 1e-10
# Pricing ignores values this close to 0, and the bound pays for that. Less than the first is
# the noise of adding up doubles; more than the second could hide an improving piece.
DUST_RANGE = 1e-8, 1e-6


class Incumbent:
    """All numbers are in the prepared instance. ``duals`` prove the best unbranched bound."""

    def __init__(self, prepared: Prepared, copies: Floats, bound: float, duals: Duals) -> None:
        self.prepared, self.copies, self.cost = prepared, copies, self._cost(prepared, copies)
        self.bound, self.duals = max(bound, 0.0), duals
        self._proven_by_duals = self.bound

    @staticmethod
    def rounded(prepared: Prepared, copies: Floats, optimum: Optimum) -> Incumbent:
        """A rounding of the relaxation, whose value is the bound."""
        best = Incumbent(prepared, copies, 0.0, optimum.duals)
        # The loss is exact even where the costs add up to more digits than a double has.
        changed = (copies != optimum.load).nonzero()[0]
        loss = math.fsum((copies - optimum.load)[changed] * prepared.instance.cost[changed])
        below = min(best.cost - loss, math.nextafter(best.cost, 0))
        best.prove(below if loss > 0 else best.cost, optimum.duals)
        return best

    @staticmethod
    def _cost(prepared: Prepared, copies: Floats) -> float:
        bought = copies.nonzero()[0]
        return math.fsum((copies[bought] * prepared.instance.cost[bought]).tolist())

    @property
    def dust(self) -> float:
        """As much as pricing can ignore for each piece without spoiling a proof."""
        margin = self.prepared.step / 100 or RESOLUTION * self.cost
        return float(np.clip(margin / (20 * self.prepared.instance.requirement.sum()), *DUST_RANGE))

    @property
    def gap(self) -> float:
        return 1 - self.bound / self.cost if self.cost else 0.0

    @property
    def is_optimal(self) -> bool:
        return self.settles(self.bound)

    @property
    def sharpened_bound(self) -> float:
        """The bound, rounded up to a cost that a network can have."""
        step = self.prepared.step
        return math.ceil(self.bound * (1 - ROUNDING) / step) * step if step else self.bound

    def settles(self, bound: float) -> bool:
        """Whether ``bound`` rules out every network that is cheaper than ours."""
        if bound >= self.cost:
            return True
        if self.prepared.step:
            return self.cost - bound < self.prepared.step - ROUNDING * self.cost
        return self.cost - bound <= RESOLUTION * self.cost

    def prove(self, bound: float, duals: Duals | None) -> None:
        self.bound = max(self.bound, bound)
        if duals is not None and bound > self._proven_by_duals:
            self.duals, self._proven_by_duals = duals, bound

    def offer(self, copies: Floats) -> None:
        """Make whole ``copies`` feasible, and keep them if they are cheaper."""
        if self._cost(self.prepared, copies) < self.cost:
            copies = completed(self.prepared.instance, copies)
            cost = self._cost(self.prepared, copies)
            if cost < self.cost:
                self.copies, self.cost = copies, cost
                self.drop_free_waste()

    def drop_free_waste(self) -> None:
        """Nothing in an objective keeps a needless edge out when it is free."""
        instance = self.prepared.instance
        self.copies = pruned(instance, self.copies, instance.cost == 0)

    def progress(self) -> tuple[float, float]:
        """The bound and the cost in the caller's unit."""
        return min(self.bound, self.cost) * self.prepared.unit, self.cost * self.prepared.unit
