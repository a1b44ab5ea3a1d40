"""What a caller controls in a run: the solver, the deadline and progress reports."""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Callable
from dataclasses import dataclass

logger = logging.getLogger("networkx_terminal_backup")

Observer = Callable[[str, float | None, float | None], None]


class OutOfTime(Exception):  # noqa: N818
    """The deadline passed. Always caught inside the core."""


class TooLarge(Exception):  # noqa: N818
    """The exact search would pass a size limit. Always caught inside the core."""

    @staticmethod
    def of(limit: float, things: str) -> TooLarge:
        return TooLarge(f"its model would have more than {int(limit):,} {things}")


@dataclass(frozen=True)
class Control:
    """Settings of one run.

    ``solver`` is ``"highs"``, ``"cbc"`` or ``"gurobi"``. ``deadline`` is a reading of
    ``time.perf_counter``. ``observer`` is called with the current stage, the lower
    bound and the cost of the best network; a value that is None has not changed.
    """

    solver: str = "highs"
    deadline: float = math.inf
    observer: Observer | None = None

    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    def check_time(self) -> None:
        if self.seconds_left() <= 0:
            raise OutOfTime

    def report(self, stage: str, bound: float | None = None, cost: float | None = None) -> None:
        logger.debug("%s: bound %s, cost %s", stage, bound, cost, extra={"stage": stage})
        if self.observer is not None:
            self.observer(stage, bound, cost)
