"""Pseudocosts (Bénichou et al., 1971): what branching on each decision has gained so far."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Bools, Floats, Ints


class Pseudocosts:
    """Pseudocosts are the mean rise of the bound for each copy that a decision was moved.

    They are kept apart for moves down and up. A decision that has not been tried is expected to
    gain in proportion to its ``cost``.
    """

    def __init__(self, cost: Floats) -> None:
        self._cost = cost
        self._gain = np.zeros((2, len(cost)))
        self._tries = np.zeros((2, len(cost)))

    def record(self, decision: int, move: float, gain: float) -> None:
        """Note that the bound rose by ``gain`` when a decision was forced to ``move``."""
        side = int(move > 0)
        self._gain[side, decision] += gain / abs(move)
        self._tries[side, decision] += 1

    def are_unknown(self, decisions: Ints) -> Bools:
        """Mark the decisions that have not been tried in both directions."""
        is_unknown: Bools = self._tries[:, decisions].min(axis=0) == 0
        return is_unknown

    def scores(self, decisions: Ints, x: Floats, least_gain: float) -> Floats:
        """Score decisions by the product of the gains that are expected down and up from x."""
        tries = self._tries[:, decisions]
        gain_per_cost = (self._gain.sum(axis=1) + 1) / (self._tries @ self._cost + 1)
        measured = self._gain[:, decisions] / tries.clip(min=1)
        gain = np.where(tries > 0, measured, np.outer(gain_per_cost, self._cost[decisions]))
        fraction = x[decisions] % 1
        down = gain[0] * fraction + least_gain
        up = gain[1] * (1 - fraction) + least_gain
        scores: Floats = down * up
        return scores
