"""The pipeline: relaxation, extreme point, rounding, improvement, exact search, check."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .check import check_network
from .control import Control, OutOfTime, TooLarge
from .instance import TOLERANCE, Floats, Instance, Ints, Route
from .integer.cutting import CutProgram
from .integer.exact import findings
from .integer.improve import improved_network
from .integer.repair import completed, pruned
from .jit import compiling_until
from .lazy import lazy
from .prepare import prepare
from .relaxation.extreme_point import ExtremePoint, extreme_point
from .relaxation.path_lp import CutShort, PathOptimum, solve_path_lp
from .rounding import find_cycles, round_point
from .splitting import split_off


class Answer(NamedTuple):
    """A checked network, as copies per edge, and what is proven about it."""

    copies: Ints
    lower_bound: float
    optimal: bool
    warning: str | None = None


class _Best(NamedTuple):
    """The best network so far and the best bound, both in the prepared instance."""

    copies: Floats
    cost: float
    bound: float


class Problem:
    """One instance, solved as far as is asked. No stage runs twice.

    Every method solves for the requirements in ``reachable``: what was asked, or as
    much of it as the graph can give.
    """

    def __init__(self, instance: Instance, control: Control) -> None:
        control.report("routing each terminal")
        began = time.perf_counter()
        self._prepared = prepare(instance)
        self._instance = self._prepared.instance
        self.reachable = self._instance.requirement
        self._original = replace(instance, requirement=self.reachable)
        # Winding up takes about twice as long as this did, unless this included compiling,
        # and may pass the deadline by a second.
        winding_up = min(2 * (time.perf_counter() - began), 4e-6 * instance.edge_count)
        self._control = replace(control, deadline=control.deadline - max(winding_up - 1.0, 0.0))

    def rounded(self) -> Answer:
        """The paper's algorithm."""
        return self._answer(self._rounded)

    def improved(self) -> Answer:
        """The paper's algorithm, then a bounded search near its odd cycles."""
        return self._answer(self._improved)

    def exact(self) -> Answer:
        """The optimum, unless the deadline or a size limit comes first."""
        best, warning = self._improved, None

        def cutoff() -> float:
            return self._prepared.cutoff(best.cost)

        try:
            with compiling_until(self._control.deadline):
                search = None
                while best.bound <= cutoff():
                    self._begin("exact search", best)
                    search = search or findings(self._cuts, cutoff, self._control)
                    copies, bound = next(search)
                    best = self._better(best._replace(bound=max(bound, best.bound)), copies)
        except (OutOfTime, StopIteration):
            pass
        except TooLarge as reason:
            warning = f"The network is not proven optimal: the exact search stopped, as {reason}."
        if best.bound > cutoff():
            best = best._replace(bound=best.cost)
        return self._answer(best)._replace(warning=warning)

    def relaxation(self) -> Floats:
        """A minimal extreme point, per edge."""
        if not self.reachable.any():
            return np.zeros(self._original.edge_count)
        return self._prepared.reduction.expand(self._point.values)

    def multiflow(self) -> list[Route]:
        """A cheapest half-integral multiflow."""
        if not self.reachable.any():
            return []
        point = self._point
        self._control.report("splitting off")
        return split_off(point).expand(self._prepared.reduction).routes(self._original)

    @lazy
    def _optimum(self) -> PathOptimum:
        return solve_path_lp(self._instance, self._prepared.own, self._control)

    @lazy
    def _point(self) -> ExtremePoint:
        optimum = self._optimum
        self._control.report("extreme point", optimum.bound * self._prepared.unit)
        return extreme_point(self._instance, optimum.load, self._control)

    @lazy
    def _cuts(self) -> CutProgram:
        return CutProgram(self._instance, self._optimum, self._control)

    @lazy
    def _rounded(self) -> _Best:
        if not self.reachable.any():
            return self._priced(np.zeros(self._instance.edge_count), 0.0)
        try:
            with compiling_until(self._control.deadline):
                point = self._point
        except CutShort as partial:
            return self._salvaged(partial.load, partial.bound)
        except OutOfTime:
            return self._salvaged(self._optimum.load, self._optimum.bound)
        self._control.report("rounding")
        return self._priced(round_point(point, find_cycles(point)), self._optimum.bound)

    @lazy
    def _improved(self) -> _Best:
        best = self._rounded
        with suppress(OutOfTime, TooLarge), compiling_until(self._control.deadline):
            self._begin("improvement", best)
            best = best._replace(copies=self._tidied(best.copies))
            if best.bound <= self._prepared.cutoff(best.cost):
                gap = 1 - best.bound / best.cost
                best = self._better(best, improved_network(self._cuts, gap, self._control))
        return best

    def _begin(self, stage: str, best: _Best) -> None:
        self._control.check_time()
        self._control.report(
            stage, best.bound * self._prepared.unit, best.cost * self._prepared.unit
        )

    def _priced(self, copies: Floats, bound: float) -> _Best:
        cost = float((copies * self._instance.cost).sum())
        return _Best(copies, cost, self._prepared.sharpened(bound))

    def _salvaged(self, load: Floats, bound: float) -> _Best:
        """What can be had at once from a relaxation that was cut short."""
        best = self._priced(self._prepared.own_network(), max(bound, self._prepared.own_bound))
        if not load.any():
            return best
        copies = np.minimum(np.floor(load + TOLERANCE), self._instance.capacity)
        other = self._priced(completed(self._instance, copies), best.bound)
        return other if other.cost < best.cost else best

    def _better(self, best: _Best, copies: Floats | None) -> _Best:
        if copies is None:
            return best
        copies = self._tidied(completed(self._instance, copies))
        other = self._priced(copies, 0.0)._replace(bound=best.bound)
        return other if other.cost < best.cost else best

    def _tidied(self, copies: Floats) -> Floats:
        # Nothing in an objective keeps a needless edge out when it is free.
        return pruned(self._instance, copies, self._instance.cost == 0)

    def _answer(self, best: _Best) -> Answer:
        unit = self._prepared.unit
        optimal = self._prepared.meets(best.bound, best.cost)
        bound = best.cost if optimal else best.bound
        self._control.report("check", bound * unit, best.cost * unit)
        copies = self._prepared.reduction.expand(best.copies)
        check_network(self._original, copies)
        return Answer(copies.astype(np.int64), bound * unit, optimal)
