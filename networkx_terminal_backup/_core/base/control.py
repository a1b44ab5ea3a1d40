"""What a caller controls in a run: the solver, the deadline and progress reports."""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

logger = logging.getLogger("networkx_terminal_backup")

Observer = Callable[[str, float | None, float | None], None]


class OutOfTime(Exception):  # noqa: N818
    """The deadline passed. Always caught inside the core."""


class Unprovable(Exception):  # noqa: N818
    """The search is past a limit of size or precision. Always caught inside the core."""

    @staticmethod
    def too_many(limit: int, things: str) -> Unprovable:
        return Unprovable(f"The search stopped, as it would hold more than {limit:,} {things}.")

    @staticmethod
    def too_many_digits() -> Unprovable:
        return Unprovable("Its costs have more digits than the search can tell apart.")


class AlgorithmError(Exception):
    """A solver failed, or a stage broke its own promise. The message is for the user."""


class SolverMissingError(Exception):
    """A solver cannot be loaded. The message is for the user."""


@dataclass
class Control:
    """Settings of one run.

    ``solver`` is ``"highs"``, ``"cbc"`` or ``"gurobi"``. ``deadline`` is a reading of
    ``time.perf_counter``. ``observer`` is called with the current stage, the lower
    bound and the cost of the best network; a value that is None has not changed.
    """

    solver: str = "highs"
    deadline: float = math.inf
    observer: Observer | None = None
    stage: str = ""

    def earlier(self, seconds: float) -> Control:
        return replace(self, deadline=self.deadline - seconds)

    def unhurried(self) -> Control:
        """For the steps that must finish: the first network, and the check of the last."""
        return replace(self, deadline=math.inf)

    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    def check_time(self) -> None:
        if self.deadline < math.inf and self.seconds_left() <= 0:
            raise OutOfTime

    def report(
        self, stage: str | None, bound: float | None = None, cost: float | None = None
    ) -> None:
        """Announce a stage, or with None news from the present one."""
        self.stage = stage = stage or self.stage
        logger.debug("%s: bound %s, cost %s", stage, bound, cost, extra={"stage": stage})
        if self.observer is not None:
            self.observer(stage, bound, cost)
