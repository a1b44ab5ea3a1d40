"""What a caller controls in a run: the solver, the deadline and progress reports."""

from __future__ import annotations

import logging
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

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
    # Copies of a control share this list.
    _interrupts: list[BaseException] = field(default_factory=list)

    @contextmanager
    def keeping_interrupts(self) -> Iterator[None]:
        """Python drops a Ctrl-C that strikes in a finalizer, and each solver's model has some.

        Within this block it is kept, and raised by `check_time` or at the end.
        """
        outer = sys.unraisablehook

        def keep(report: sys.UnraisableHookArgs) -> None:
            is_interrupt = isinstance(report.exc_value, KeyboardInterrupt | SystemExit)
            # The hook serves the whole process, and runs in the thread of the finalizer.
            if is_interrupt and threading.current_thread() is threading.main_thread():
                assert report.exc_value is not None
                self._interrupts.append(report.exc_value)
            else:
                outer(report)

        # Only the main thread takes signals, so calls in other threads leave the hook alone.
        if threading.current_thread() is threading.main_thread():
            sys.unraisablehook = keep
        try:
            yield
        finally:
            if sys.unraisablehook is keep:
                sys.unraisablehook = outer
            self.unhurried().check_time()

    def unhurried(self) -> Control:
        """For the steps that must finish: the first network, and the check of the last."""
        return replace(self, deadline=math.inf)

    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    def check_time(self) -> None:
        if self._interrupts:
            raise self._interrupts.pop()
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
