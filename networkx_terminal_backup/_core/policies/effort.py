"""How much work the stages may do. Work is a count, so the answer is the same on every run."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ..base.arrays import Ints
from ..base.control import Control
from ..base.lazy import lazy
from ..flows.policy import PolicyResidual
from ..flows.single import Demands
from ..solver.model import Model
from .formulation import Formulation

PER_STEP = 0.04  # The work of a flow's step to a node.


@dataclass(frozen=True)
class Task(Formulation):
    """A formulation with one residual graph, for the local search and the cut relaxation."""

    control: Control

    @lazy
    def order(self) -> Ints:
        return self.demands.own.terminal

    @lazy
    def graph(self) -> PolicyResidual:
        return self.residual(self.control)

    @lazy
    def flows(self) -> Demands:
        return Demands(self.instance, self.arcs, self.graph)

    @property
    def steps(self) -> int:
        return self.graph.clock.steps


class Tuning:
    """The engine's parameters. None of them bears on whether an answer or a bound is right."""

    # The default's work: this much, and more for each edge and each percent of gap, up to a most.
    least_work = 1e6
    work_per_edge_and_percent = 12.0
    most_percent = 10.0
    # The steps for each edge that the ascent may take, and that local search may.
    steps_per_edge = 400
    # Each round of the ascent raises the moats by this share of their height so far.
    growth = 0.25
    # A graph of up to so many edges is its own core.
    largest_whole = 1200
    # A core is not begun with less work than this for each of its edges.
    work_per_core_edge = 200
    # When its duals are spread over the graph, so many heights are held before they are added up.
    unmerged_heights = 500_000
    # The default adds routes to a core while that might close this share of the gap.
    worthwhile_share = 0.2

    # Cuts for each demand in a round.
    depth = 3
    # Added to every capacity, this leads to cuts of few edges. Without it a corridor takes
    # tens of times as many rounds.
    creep = 1e-3
    # A cut is dropped after it has been slack in so many solves.
    idle_solves = 3
    # Only as many groups are oriented as take up so many columns, and at least one.
    most_arc_columns = 20_000

    # Both branches are solved for the best few edges that have not been branched on.
    trials = 6
    # The search goes on with a child while that is within this share of the gap.
    plunge = 0.5
    # It routes a network along the relaxation at every so many nodes, and improves those that
    # are within this share of the best.
    nodes_per_guess = 10
    near = 0.03


class OutOfWork(Exception):  # noqa: N818
    """A budget is spent. Always caught inside the engine."""


class Budget:
    """Work is ``spent`` up to a ``limit``, in units of roughly a microsecond."""

    def __init__(self) -> None:
        self.spent, self.limit = 0.0, math.inf

    def check(self) -> None:
        if self.spent >= self.limit:
            raise OutOfWork

    def steps_left(self) -> float:
        return (self.limit - self.spent) / PER_STEP

    def pivots_left(self, model: Model) -> float:
        return (self.limit - self.spent) / _per_pivot(model)

    def solved(self, model: Model, pivots: int) -> None:
        self.spent += 700 + (25 + pivots) * _per_pivot(model)

    @contextmanager
    def counting(self, task: Task, overhead: float = 100) -> Iterator[None]:
        """Charge the steps of the task's flows."""
        before = task.steps
        yield
        self.spent += overhead + PER_STEP * (task.steps - before)


def allowance(edge_count: int, gap: float) -> float:
    """So the default is given time in proportion to what it could gain."""
    percent = min(100 * gap, Tuning.most_percent)
    return Tuning.least_work + Tuning.work_per_edge_and_percent * edge_count * percent


def _per_pivot(model: Model) -> float:
    return 5 + 0.003 * len(model.entries.row) + 0.015 * (len(model.low) + len(model.cost))
