"""The pipeline: relaxation, extreme point, rounding, closing the gap, and the check."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from .base.arrays import Floats
from .base.control import AlgorithmError, Control, OutOfTime, Unprovable
from .base.lazy import lazy
from .bounds.incumbent import Answer, Incumbent
from .bounds.prepare import prepare
from .exact.effort import allowance, is_worth_beginning
from .exact.matching.edge_cover import cheapest_cover, is_edge_cover
from .exact.parameters import Parameters
from .exact.rounds import Rounds
from .exact.search import Search
from .flows.check import check_network
from .instance import Instance, Route, Sets
from .policies.problem import PolicyProblem
from .relaxation.extreme_point import ExtremePoint, extreme_point
from .relaxation.primal_dual.solve import Optimum, solve_relaxation
from .relaxation.rounding import find_cycles, round_point
from .relaxation.splitting import split_off

# Winding up after a deadline takes about this many times as long as `prepare`. It may pass the
# deadline by a second.
WINDING_UP = 2.0


def problem_for(instance: Instance, control: Control) -> Problem | PolicyProblem:
    """A route of a policy may be as long as the network, so it takes an engine of its own."""
    return (Problem if instance.policy is None else PolicyProblem)(instance, control)


class Problem:
    """One instance, solved as far as is asked. No stage runs twice.

    Every method solves for the requirements in ``reachable``: what was asked, or as
    much of it as the graph can give. Call them in the order rounded, improved, exact.
    """

    tuning = Parameters()

    def __init__(self, instance: Instance, control: Control) -> None:
        control.report("routing each terminal")
        began = time.perf_counter()
        self._prepared = prepare(instance)
        self._instance = self._prepared.instance
        self.reachable = self._instance.requirement
        self.exposed = Sets.of(self.reachable[:0], self.reachable[:0], len(self.reachable))
        self._original = replace(instance, requirement=self.reachable)
        winding_up = WINDING_UP * (time.perf_counter() - began)
        self._control = control.earlier(max(winding_up - 1.0, 0.0))
        self._failure: Exception | None = None

    def rounded(self) -> Answer:
        """The paper's algorithm."""
        best = self._best
        return self._answer(best.bound, self._is_exact(best.copies))

    def improved(self) -> Answer:
        """The paper's algorithm, then as much of the exact method as a count of work allows."""
        return self._narrowed("improvement", to_the_end=False)

    def exact(self) -> Answer:
        """The optimum, unless the deadline, a size limit or a failure comes first."""
        return self._narrowed("exact search", to_the_end=True)

    def relaxation(self) -> Floats:
        """A minimal extreme point, per edge."""
        return self._prepared.reduction.expand(self._point.values)

    def multiflow(self) -> list[Route]:
        """A cheapest half-integral multiflow."""
        point = self._point
        self._control.report("splitting off")
        return split_off(point).expand(self._prepared.reduction).routes(self._original)

    def is_relaxation_proven(self) -> bool:
        """False if the costs have too many digits to rule out a cheaper point."""
        return self._is_exact(self._point.values)

    def _is_exact(self, load: Floats) -> bool:
        """Whether ``load`` is an optimum of the relaxation, which has one in halves."""
        scale = self._prepared.scale
        return scale.settles(self._optimum.bound, scale.cost_of(load), parts=2)

    @lazy
    def _optimum(self) -> Optimum:
        self._control.report("relaxation")
        return solve_relaxation(self._instance, self._prepared.scale, self._control)

    @lazy
    def _point(self) -> ExtremePoint:
        if not self._optimum.finished:
            raise OutOfTime
        self._control.report("extreme point")
        return extreme_point(self._instance, self._optimum.load, self._control)

    @lazy
    def _best(self) -> Incumbent:
        """The rounded extreme point, or what can be had at once if time has run out."""
        prepared, optimum, unhurried = self._prepared, self._optimum, self._control.unhurried()
        try:
            copies = self._whole_copies()
        except OutOfTime:
            best = Incumbent(prepared, prepared.own_network(), optimum.duals, unhurried)
            best.prove(prepared.own_bound, None)
            if optimum.load.any():
                best.offer(np.floor(optimum.load))
        else:
            best = Incumbent(prepared, copies, optimum.duals, unhurried)
        best.prove(optimum.bound, optimum.duals)
        return best

    def _whole_copies(self) -> Floats:
        """A whole optimum need not be made extreme, which spares it the solver."""
        load = self._optimum.load
        if self._optimum.finished and not (load % 1).any():
            return load
        point = self._point
        self._control.report("rounding")
        return round_point(point, find_cycles(point))

    @lazy
    def _search(self) -> Search:
        flow, best = split_off(self._point), self._best
        rounds = Rounds(self._optimum, flow, best, self.tuning, self._control)
        return Search(rounds, best, self.tuning)

    def _narrowed(self, stage: str, *, to_the_end: bool) -> Answer:
        """Narrow the gap. Whatever stops that, the best network so far is the answer."""
        best = self._best
        try:
            self._control.check_time()
            self._control.report(stage, *best.progress())
            best.drop_free_waste()
            if not best.is_optimal and self._failure is None:
                self._narrow(to_the_end)
        except OutOfTime:
            pass
        except (Unprovable, AlgorithmError) as failure:
            self._failure = failure
        answer = self._answer(best.sharpened_bound, best.is_optimal)
        # Only the exact method promises a proof.
        unprovable = isinstance(self._failure, Unprovable) and to_the_end
        if best.is_optimal or not (unprovable or isinstance(self._failure, AlgorithmError)):
            return answer
        return answer._replace(warning=f"The network is not proven optimal. {self._failure}")

    def _narrow(self, to_the_end: bool) -> None:
        best = self._best
        if is_edge_cover(self._instance):
            copies, bound, duals = cheapest_cover(self._prepared, self._optimum, self._control)
            best.offer(copies)
            best.prove(bound, duals)
            if not best.is_optimal:
                raise Unprovable.too_many_digits()
            return
        work = allowance(self._original.edge_count, self._optimum, best, self.tuning)
        while True:
            is_begun = is_worth_beginning(work, self._optimum, best, self.tuning)
            if (is_begun and not self._search.run(work)) or not to_the_end:
                return
            work *= self.tuning.pause_growth

    def _answer(self, bound: float, optimal: bool) -> Answer:
        best, unit = self._best, self._prepared.scale.unit
        self._control.report("check", *best.progress())
        copies = self._prepared.reduction.expand(best.copies)
        check_network(self._original, copies)
        bound = (best.cost if optimal else bound) * unit
        duals = best.duals.expanded(self._prepared.reduction, unit)
        return Answer(copies.astype(np.int64), bound, optimal, duals)
