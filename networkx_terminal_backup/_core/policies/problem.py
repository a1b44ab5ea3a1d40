"""The stages for a policy: a first network, moats, the relaxation, rounding, and the search."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ..base.arrays import Bools
from ..base.control import AlgorithmError, Control, OutOfTime, Unprovable
from ..bounds.incumbent import Answer, Incumbent
from ..flows.check import check_network
from ..instance import Instance
from .duals.ascent import ascent_work, dual_ascent
from .duals.evaluation import evaluate
from .duals.moats import NO_MOATS, Moats
from .effort import Budget, OutOfWork, Task, Tuning, allowance
from .heuristics.networks import polished, routed, trimmed
from .lp.core import Core
from .lp.program import Program
from .lp.rounding import iterated_rounding
from .lp.search import Search
from .prepare import attainable, first_network


class PolicyProblem:
    """Like `problem.Problem`. ``exposed`` has the failures that each terminal cannot survive."""

    def __init__(self, instance: Instance, control: Control) -> None:
        control.report("routing each terminal")
        self._original, self.exposed = attainable(instance)
        self.reachable, self._control = self._original.requirement, control
        self._reduction, scale, copies = first_network(self._original)
        self._task, self._best = (
            Task(scale.instance, scale, control),
            Incumbent(scale, copies, NO_MOATS),
        )
        self._budget, self._allowance = Budget(), 0.0
        self._done, self._failure = 0, Exception()
        # The edges for the next core, and the search on the last whose relaxation was solved.
        self._edges: Bools = copies > 0
        self._search: Search | None = None

    def rounded(self) -> Answer:
        """Iterative rounding."""
        answer = self._after(self._begin, self._round)
        bound = self._best.progress()[0]
        return answer if answer.optimal else answer._replace(lower_bound=bound)

    def improved(self) -> Answer:
        """Iterative rounding, then as much of the exact method as a count of work allows."""
        return self._after(self._begin, self._round, self._improve)

    def exact(self) -> Answer:
        """The optimum, unless the deadline or a failure comes first."""
        return self._after(self._begin, self._round, self._improve, self._finish)

    def _after(self, *stages: Callable[[], None]) -> Answer:
        """Run those that have not run. Whatever stops one, the best network so far stands."""
        best, unit = self._best, self._best.scale.unit
        for stage in stages[self._done :]:
            self._done += 1
            try:
                if not self._failure.args and (stage == self._begin or not best.is_optimal):
                    stage()
            except (OutOfTime, OutOfWork):
                pass
            except (Unprovable, AlgorithmError) as failure:
                self._failure = failure
        self._control.report("check", *best.progress())
        copies = self._reduction.expand(best.copies)
        check_network(self._original, copies)
        moats = best.duals.only(np.arange(len(best.duals.terminal)), unit)
        moats = moats._replace(node=self._reduction.nodes[moats.node])
        bound = (best.cost if best.is_optimal else best.sharpened_bound) * unit
        failed = self._failure.args and not best.is_optimal
        warning = f"The network is not proven optimal. {self._failure}" if failed else None
        return Answer(copies.astype(np.int64), bound, best.is_optimal, moats, warning)

    def _begin(self) -> None:
        """A good network and a bound without a solver, in time that follows the graph's size."""
        task, best = self._task, self._best
        steps = Tuning.steps_per_edge * (task.instance.edge_count + 2_000)
        self._control.report("first network", *best.progress())
        if best.cost == 0:
            best.copies = trimmed(task, best.copies)
            return
        for ascent in dual_ascent(task, self._control, ascent_work(task)):
            best.prove(ascent.bound.value, ascent.bound.moats)
            best.copies = trimmed(task, best.copies) if best.is_optimal else best.copies
            best.keep(trimmed(task, routed(task, np.floor(ascent.load))))
            self._control.report("moats", *best.progress())
            self._edges |= ascent.edges
        best.keep(polished(task, best.copies, steps))
        self._edges |= best.copies > 0
        if task.instance.edge_count <= Tuning.largest_whole:
            self._edges[:] = True
        self._allowance = allowance(self._original.edge_count, best.gap)

    def _round(self) -> None:
        """Jain's factor of 2 needs the whole graph's relaxation, without orientations.

        Where that is too much work, the factor is checked instead, and worked for if it fails.
        """
        best, policy = self._best, self._task.policy
        self._budget.limit = self._allowance
        with suppress(OutOfWork):
            self._relax(oriented=not self._edges.all(), share=Tuning.worthwhile_share)
            self._round_relaxation()
        is_plain = not (
            policy.distinct or policy.failures.size or self._task.instance.node_disjoint
        )
        if is_plain and policy.hosts.size == 1 and best.cost > 2 * best.bound:
            self._budget.limit, self._edges[:] = math.inf, True
            self._relax(oriented=False)
            self._round_relaxation()

    def _round_relaxation(self) -> None:
        if self._search is not None and not self._best.is_optimal:
            self._control.report("rounding", *self._best.progress())
            self._search.offer(iterated_rounding(self._search.program))

    def _improve(self) -> None:
        self._budget.limit = self._allowance
        self._control.report("improvement", *self._best.progress())
        if self._edges.all() and self._task.demands.groups:
            self._relax(oriented=True)
        self._branch()

    def _finish(self) -> None:
        self._budget.limit = math.inf
        self._control.report("exact search", *self._best.progress())
        search = self._search
        if search is None or not search.is_complete:
            self._relax(oriented=True)
        self._branch()
        if not self._best.is_optimal and not self._edges.all():
            self._edges[:] = True
            self._relax(oriented=True)
            self._branch()
        if not self._best.is_optimal:
            raise Unprovable.too_many_digits()

    def _relax(self, *, oriented: bool, share: float = 0.0) -> None:
        """Solve the relaxation on a core, and add the routes that spoil its duals.

        That goes on while they keep more than ``share`` of the gap open, and work is left.
        """
        best, budget = self._best, self._budget
        while not best.is_optimal:
            core, before = Core(self._task, self._edges.copy()), budget.spent
            if Tuning.work_per_core_edge * core.task.instance.edge_count > budget.limit - before:
                raise OutOfWork
            program = Program(core.task, budget, oriented=oriented)
            try:
                point = program.converge()
            except (OutOfTime, OutOfWork):
                if core.is_whole:
                    self._prove(program.moats())
                raise
            self._search = Search(core, program, best)
            with budget.counting(self._task):
                moats, used = core.lift(program.moats(), (-point.reduced).clip(min=0))
            self._prove(moats)
            self._search.guess(point.x)
            is_close = point.bound - best.bound <= share * (best.cost - best.bound)
            is_last = budget.spent + 2 * (budget.spent - before) > budget.limit
            if is_close or is_last or not (used & ~self._edges).any():
                return
            self._edges |= used | (best.copies > 0)

    def _branch(self) -> None:
        if self._search is not None:
            self._search.run()

    def _prove(self, moats: Moats) -> None:
        bound = evaluate(self._task, moats, self._control.unhurried())
        self._best.prove(bound.value, bound.moats)
        self._control.report(None, *self._best.progress())
