"""How much work a stage may do. Work is a count, so the answer is the same on every run."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..solver.model import Model


class OutOfWork(Exception):  # noqa: N818
    """A budget is spent. Always caught inside the engine."""


@dataclass
class Budget:
    """The unit is about a microsecond."""

    limit: float = math.inf
    spent: float = 0.0
    solves: int = 0
    pivots: int = 0
    steps: int = 0

    def solved(self, model: Model, pivots: int) -> None:
        self.solves += 1
        self.pivots += pivots
        size = len(model.entries.row) + 5 * (len(model.low) + len(model.cost))
        self.spent += 500 + size * (0.1 + 0.004 * pivots)

    def stepped(self, steps: int) -> None:
        self.steps += steps
        self.spent += 100 + steps * 0.02

    def check(self) -> None:
        if self.spent > self.limit:
            raise OutOfWork
