"""The pipeline: relaxation, extreme point, rounding, improvement, exact search, check."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import networkx as nx
import numpy as np

from .control import Control, OutOfTime
from .flows.single import connectivity
from .instance import Floats, Instance, Ints, Route
from .prepare import prepare
from .relaxation.extreme_point import ExtremePoint, extreme_point
from .relaxation.path_lp import PathOptimum, solve_path_lp
from .rounding import Cycle, find_cycles, round_point
from .splitting import split_off


class Answer(NamedTuple):
    """A checked network, as copies per edge, and what is proven about it."""

    copies: Ints
    lower_bound: float
    optimal: bool
    warning: str | None = None


class Problem:
    """One instance, solved as far as is asked. No stage runs twice."""

    def __init__(self, instance: Instance, control: Control) -> None:
        control.report("routing each terminal")
        self._control = control
        self._prepared = prepare(instance)
        self._instance = self._prepared.instance
        self.reachable = self._instance.requirement
        self._original = replace(instance, requirement=self.reachable)

    def rounded(self) -> Answer:
        return self._answer(round_point(self._point, self._cycles), self._optimum.bound)

    improved = exact = rounded

    def relaxation(self) -> Floats:
        return self._prepared.reduction.expand(self._point.values)

    def multiflow(self) -> list[Route]:
        point = self._point
        self._control.report("splitting off")
        return split_off(point).expand(self._prepared.reduction).routes(self._original)

    @cached_property
    def _optimum(self) -> PathOptimum:
        self._control.report("relaxation")
        return solve_path_lp(self._instance, self._prepared.own, self._control)

    @cached_property
    def _point(self) -> ExtremePoint:
        optimum = self._optimum
        self._control.report("extreme point")
        load = optimum.pieces.load(optimum.amount, self._instance.edge_count)
        return extreme_point(self._instance, load, self._control)

    @cached_property
    def _cycles(self) -> list[Cycle]:
        point = self._point
        self._control.report("rounding")
        return find_cycles(point)

    def _answer(self, network: Floats, bound: float) -> Answer:
        self._control.report("check")
        copies = self._prepared.reduction.expand(network)
        check_network(self._original, copies)
        bound *= self._prepared.unit
        cost = float((copies * self._original.cost).sum())
        return Answer(copies.astype(np.int64), min(bound, cost), cost <= bound * (1 + 1e-11))


def check_network(instance: Instance, copies: Floats) -> None:
    """Refuse a network that misses a requirement, judged on the caller's own graph."""
    bought = copies.nonzero()[0]
    kept = np.zeros(instance.node_count, bool)
    kept[instance.terminals] = kept[instance.tail[bought]] = kept[instance.head[bought]] = True
    label = kept.cumsum() - 1
    network = Instance(
        int(kept.sum()),
        label[instance.tail[bought]],
        label[instance.head[bought]],
        np.zeros(len(bought)),
        copies[bought],
        label[instance.terminals],
        instance.requirement,
        instance.node_disjoint,
    )
    allowed = (copies >= 0) & (copies <= instance.capacity) & (copies == copies.round())
    met = connectivity(network, instance.requirement.astype(np.float64)) >= instance.requirement
    if not (allowed.all() and met.all()):
        raise nx.NetworkXAlgorithmError("The network that was found failed its final check.")
