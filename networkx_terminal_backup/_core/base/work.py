"""Work, the measure of effort that every engine shares.

Work is a count of steps, pivots and matrix entries, weighted so that one unit takes roughly a
microsecond. It is never read from a clock, so a call that stops by work gives the same answer on
every run and every machine.
"""

from __future__ import annotations

import math

# One step on a kernel's `Clock`, such as a flow's visit to a node, takes this much work.
WORK_PER_STEP = 0.04


class OutOfWork(Exception):  # noqa: N818
    """A budget is spent. This ends a stage, and is always caught inside the core.

    Later stages still run, so it may be raised only where all lasting state is consistent.
    """


class Budget:
    """A budget adds up the work ``spent`` in one call. Each stage sets the ``limit`` on it."""

    def __init__(self) -> None:
        self.spent = 0.0
        self.limit = math.inf

    @property
    def left(self) -> float:
        """The work that is left is negative once the limit has been passed."""
        return self.limit - self.spent

    def steps_left(self) -> float:
        """Return the work that is left as a number of steps of a kernel."""
        return self.left / WORK_PER_STEP

    def charge(self, work: float) -> None:
        self.spent += work

    def charge_steps(self, steps: float) -> None:
        self.spent += WORK_PER_STEP * steps

    def check(self) -> None:
        """Raise `OutOfWork` if no work is left."""
        if self.left <= 0:
            raise OutOfWork
