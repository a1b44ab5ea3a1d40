"""Find and improve networks by flows alone."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.control import Control
from ...flows.design import Design
from ...flows.repair import design, pruned
from ...flows.single import Demands
from ...instance import Sets, reduce
from ..formulation import Formulation

# A route may search this many times its share of the graph before the fewest hops will do. The
# first terminals have no peers yet, and their hosts may be far.
PATIENCE = 30


class Task:
    """A task is a formulation with a residual graph for the local search."""

    def __init__(self, formulation: Formulation, control: Control) -> None:
        self.instance = formulation.instance
        self.control = control
        self.order = formulation.demands.own.terminal
        self.flows = Demands(self.instance, formulation.arcs, formulation.residual(control))

    @property
    def steps(self) -> int:
        return self.flows.graph.clock.steps


def route_in_turn(
    demands: Demands, order: Ints, start: Floats, price: Floats | None = None
) -> Floats:
    """Buy each demand in turn what it lacks at ``start``, at the least cost or ``price``.

    O(m log m) for each path, at worst.
    """
    network = design(demands, start, PATIENCE * demands.effort(), price)
    network.complete(order)
    return network.network()


def routed(task: Task, start: Floats, price: Floats | None = None) -> Floats:
    return route_in_turn(task.flows, task.order, start, price)


def trimmed(task: Task, copies: Floats) -> Floats:
    """Without the copies that no demand needs."""
    return pruned(task.instance, copies, copies > 0, task.control)


def polished(task: Task, copies: Floats, steps: float) -> Floats:
    """Local search: exchange a chain of the network, or all those at a node, for cheaper routes."""
    last_step = task.steps + steps
    while task.steps < last_step:
        network = design(task.flows, copies, task.flows.effort())
        network.complete(task.order)
        if not _exchange_all(task, network, last_step):
            break
        copies = trimmed(task, network.network())
    return copies


def _exchange_all(task: Task, network: Design, last_step: float) -> bool:
    reduction = reduce(task.instance.with_capacity(network.network()))
    support, chains = reduction.instance, Sets(reduction.start, reduction.edges)
    moves = [chains.at(i) for i in (-support.cost).argsort(kind="stable").tolist()]
    start, _, chain = support.adjacency
    for v in (np.diff(start) > 1).nonzero()[0].tolist():
        moves.append(np.concatenate([chains.at(i) for i in chain[start[v] : start[v + 1]]]))
    return sum(network.exchange(edges) for edges in moves if task.steps < last_step) > 0
