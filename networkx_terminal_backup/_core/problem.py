"""The pipeline: relaxation, extreme point, rounding, branch, cut and price, and the check."""

from __future__ import annotations

import math
import time
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .check import check_network
from .control import AlgorithmError, Control, OutOfTime, TooLarge
from .edge_cover.solve import cheapest_cover, is_edge_cover
from .exact.master import Start
from .exact.rounds import Rounds
from .exact.search import Search
from .incumbent import Incumbent
from .instance import NONE, Floats, Instance, Ints, Route
from .jit import running_under
from .lazy import lazy
from .pieces.duals import Duals
from .prepare import prepare
from .pricing.pricer import Footprints
from .primal_dual.solve import Optimum, solve_relaxation
from .relaxation.extreme_point import ExtremePoint, extreme_point
from .relaxation.rounding import find_cycles, round_point
from .relaxation.splitting import split_off

ARCS_PER_WORK = 10
WORK_PER_PATH = 1
LEAST_WORK = 100_000
GAP_PER_MULTIPLE = 1e-4
MULTIPLES = 1.0, 30.0


class Answer(NamedTuple):
    """A checked network, as copies per edge, and what is proven about it.

    ``duals`` prove the best bound that needed no branching, in the caller's own instance.
    """

    copies: Ints
    lower_bound: float
    optimal: bool
    duals: Duals
    warning: str | None = None


class Problem:
    """One instance, solved as far as is asked. No stage runs twice.

    Every method solves for the requirements in ``reachable``: what was asked, or as
    much of it as the graph can give. Call them in the order rounded, improved, exact.
    """

    def __init__(self, instance: Instance, control: Control) -> None:
        control.report("routing each terminal")
        began = time.perf_counter()
        with running_under(control, must_finish=True):
            self._prepared = prepare(instance)
        self._instance = self._prepared.instance
        self.reachable = self._instance.requirement
        self._original = replace(instance, requirement=self.reachable)
        # Winding up takes about twice as long as this did, unless this included compiling,
        # and may pass the deadline by a second.
        winding_up = min(2 * (time.perf_counter() - began), 4e-6 * instance.edge_count)
        self._control = control.earlier(max(winding_up - 1.0, 0.0))
        self._failure: str | None = None

    def rounded(self) -> Answer:
        """The paper's algorithm."""
        best = self._best
        return self._answer(best.bound, best.bound >= best.cost)

    def improved(self) -> Answer:
        """The paper's algorithm, then as much of the exact method as a count of work allows."""
        return self._searched("improvement", self._budget())

    def exact(self) -> Answer:
        """The optimum, unless the deadline or a size limit comes first."""
        return self._searched("exact search", math.inf)

    def _budget(self) -> float:
        """The work that the default method may spend, in the unit of `Rounds.work`."""
        best, optimum = self._best, self._optimum
        before = (
            self._original.edge_count
            + optimum.work / ARCS_PER_WORK
            + WORK_PER_PATH * np.count_nonzero(optimum.load)
        )
        gap = 1 - best.bound / best.cost if best.cost else 0.0
        return LEAST_WORK + before * float(np.clip(gap / GAP_PER_MULTIPLE, *MULTIPLES))

    def relaxation(self) -> Floats:
        """A minimal extreme point, per edge."""
        with running_under(self._control):
            return self._prepared.reduction.expand(self._point.values)

    def multiflow(self) -> list[Route]:
        """A cheapest half-integral multiflow."""
        with running_under(self._control):
            point = self._point
            self._control.report("splitting off")
            return split_off(point).expand(self._prepared.reduction).routes(self._original)

    @lazy
    def _optimum(self) -> Optimum:
        self._control.report("relaxation")
        return solve_relaxation(self._prepared, self._control)

    @lazy
    def _point(self) -> ExtremePoint:
        if not self._optimum.finished:
            raise OutOfTime
        self._control.report("extreme point")
        return extreme_point(self._instance, self._optimum.load, self._control)

    @lazy
    def _best(self) -> Incumbent:
        """The rounded extreme point, or what can be had at once if time has run out."""
        prepared = self._prepared
        with suppress(OutOfTime), running_under(self._control):
            point = self._point
            self._control.report("rounding")
            copies = round_point(point, find_cycles(point))
            best = Incumbent(prepared, copies, 0.0, self._optimum.duals)
            # The difference is exact even where the sums have more digits than a double.
            changed = (copies != self._optimum.load).nonzero()[0]
            loss = math.fsum((copies - self._optimum.load)[changed] * self._instance.cost[changed])
            best.prove(
                min(best.cost - loss, math.nextafter(best.cost, 0)) if loss > 0 else best.cost,
                self._optimum.duals,
            )
            return best
        optimum = self._optimum
        bound = max(optimum.duals.value(self._instance), prepared.own_bound)
        best = Incumbent(prepared, prepared.own_network(), bound, optimum.duals)
        if optimum.load.any():
            with running_under(self._control, must_finish=True):
                best.offer(np.floor(optimum.load))
        return best

    @lazy
    def _search(self) -> Search:
        optimum, instance = self._optimum, self._instance
        walks = split_off(self._point)
        start = Start(walks.pieces(instance), walks.amount, optimum.duals)
        nodes = (optimum.owner != NONE).nonzero()[0]
        potential = self._prepared.snapped(optimum.exact_potential[nodes] * optimum.quantum)
        moats = Footprints(optimum.owner[nodes], nodes, -potential)
        return Search(Rounds(start, moats, self._best, self._control), self._best)

    def _searched(self, stage: str, work: float) -> Answer:
        best = self._best
        try:
            with running_under(self._control):
                self._control.check_time()
                self._control.report(stage, *best.progress())
                best.copies = best.without_free_waste(best.copies)
                if not best.is_optimal and self._failure is None:
                    self._close_gap(work)
        except OutOfTime:
            pass
        except (TooLarge, AlgorithmError) as reason:
            self._failure = str(reason)
        step = self._prepared.step
        bound = math.ceil(best.bound / step) * step if step else best.bound
        answer = self._answer(bound, best.is_optimal)
        if self._failure is None or best.is_optimal:
            return answer
        return answer._replace(warning=f"The network is not proven optimal: {self._failure}")

    def _close_gap(self, work: float) -> None:
        best = self._best
        if is_edge_cover(self._instance):
            copies, duals = cheapest_cover(self._prepared, self._optimum, self._control)
            best.offer(copies)
            best.prove(best.cost, duals)
        else:
            self._search.run(work)

    def _answer(self, bound: float, optimal: bool) -> Answer:
        best, unit = self._best, self._prepared.unit
        self._control.report("check", *best.progress())
        copies = self._prepared.reduction.expand(best.copies)
        with running_under(self._control, must_finish=True):
            check_network(self._original, copies)
        bound = (best.cost if optimal else bound) * unit
        duals = best.duals.expanded(self._prepared.reduction, unit)
        return Answer(copies.astype(np.int64), bound, optimal, duals)
