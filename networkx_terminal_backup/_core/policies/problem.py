"""The stages for a policy."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..base.control import Control, OutOfTime
from ..base.lazy import lazy
from ..bounds.incumbent import Answer, Bounds
from ..bounds.prepare import reduce_in_unit
from ..bounds.scale import Scale
from ..flows.check import check_network
from ..flows.single import survey
from ..instance import Instance, Sets
from .effort import Budget, OutOfWork
from .moats import NO_MOATS, Moats, appraise
from .networks import routed, trimmed
from .program import Program
from .search import Search, iterated_rounding
from .task import Task


def _attainable(instance: Instance) -> tuple[Instance, Sets]:
    """With the requirements that can be met and the failures that can be survived."""
    paths, exposed = survey(reduce_in_unit(instance)[0].instance, instance.requirement)
    policy = instance.policy
    assert policy is not None
    failure = np.append(policy.excused.owner, exposed.item)
    terminal = np.append(policy.excused.item, exposed.owner)
    policy = replace(policy, excused=Sets.of(failure, terminal, policy.failures.size))
    return replace(instance, requirement=paths.astype(np.int64), policy=policy), exposed


class PolicyProblem:
    def __init__(self, instance: Instance, control: Control) -> None:
        control.report("routing each terminal")
        self._original, self.exposed = _attainable(instance)
        self.reachable, self._control = self._original.requirement, control

    @lazy
    def _best(self) -> Bounds[Moats]:
        original = self._original
        reduction, unit = reduce_in_unit(original)
        rough = Task(reduction.instance, None, self._control.unhurried())
        first = routed(rough, np.zeros(rough.instance.edge_count))
        size = float(first @ rough.instance.cost)
        cost = np.where(original.cost > 4 * size * unit, 0.0, original.cost)
        scale = Scale.of(reduction, unit, size)
        self._reduction, self._task = reduction, Task(scale.instance, scale, self._control)
        return Bounds(scale, first, NO_MOATS)

    def _prove(self, moats: Moats) -> None:
        moats = moats.merged()
        self._best.prove(appraise(self._task, moats).bound, moats)

    def _offer(self, copies):
        self._best.keep(trimmed(self._task, routed(self._task, copies)))

    def rounded(self) -> Answer:
        self._rounded
        return self._answer()

    @lazy
    def _rounded(self):
        best = self._best
        self.budget = Budget()
        self._program = Program(self._task, self.budget)
        self._program.converge()
        self._prove(self._program.moats())
        self.root = best.progress()[0], self.budget.solves, self.budget.spent
        self._offer(iterated_rounding(self._program))
        self._search = Search(self._program, best, self._offer, self.budget)

    def _run(self, limit):
        self._rounded
        self.budget.limit = limit
        try:
            self._search.run(lambda: None)
        except (OutOfWork, OutOfTime):
            pass
        self._best.prove(self._search.bound, None)
        return self._answer()

    def improved(self) -> Answer:
        return self._run(1e6)

    def exact(self) -> Answer:
        return self._run(math.inf)

    def _answer(self) -> Answer:
        best, unit = self._best, self._best.scale.unit
        self._control.report("check", *best.progress())
        copies = self._reduction.expand(best.copies)
        check_network(self._original, copies)
        bound = (best.cost if best.is_optimal else best.sharpened_bound) * unit
        duals = best.duals
        duals = duals._replace(
            node=self._reduction.nodes[duals.node], entry=duals.entry * unit, exit=duals.exit * unit
        )
        return Answer(copies.astype(np.int64), bound, best.is_optimal, duals)
