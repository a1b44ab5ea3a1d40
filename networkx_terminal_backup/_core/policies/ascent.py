"""Dual ascent: moats that fit within the costs of the whole graph, found without a solver."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import NONE, Bools, Floats, Ints, group_of, starts
from ..bounds.prepare import prepare
from ..flows.cheapest import CheapFlow
from ..relaxation.primal_dual.solve import solve_relaxation
from .gauge import Gauge
from .lifter import Lifter
from .moats import Moats
from .task import Task

# Each round raises the moats by this share of their height so far.
GROWTH = 0.25


def without_policy(task: Task) -> tuple[Moats, Floats]:
    """The moats and the load of the paper's relaxation, with every site as a terminal.

    A route to a host has a first part that ends at a site, so this is a relaxation of any policy.
    """
    instance = task.instance
    sites, needs = instance.is_site.nonzero()[0], np.zeros(instance.node_count, np.int64)
    needs[instance.terminals] = instance.requirement
    plain = replace(
        instance, terminals=sites, requirement=needs[sites], node_disjoint=False, policy=None
    )
    prepared = prepare(plain)
    optimum, reduction = solve_relaxation(prepared, task.control), prepared.reduction
    height = task.scale.on_grid(prepared.scale.from_quanta(optimum.potential) * prepared.scale.unit)
    terminal = instance.terminal_index[sites[optimum.owner]]
    inside = ((height > 0) & (optimum.owner != NONE) & (terminal != NONE)).nonzero()[0]
    inside = inside[terminal[inside].argsort(kind="stable")]
    terminals, sizes = np.unique(terminal[inside], return_counts=True)
    none, height = np.full(len(terminals), NONE), height[inside]
    moats = Moats(terminals, none, none, starts(sizes), reduction.nodes[inside], height, height)
    return moats, reduction.expand(optimum.load)


class Ascent:
    """Moats that start as ``first``, and grow for at most so many ``steps``."""

    def __init__(self, task: Task, first: Moats, steps: float) -> None:
        self._task, self._last_step = task, int(min(task.steps + steps, 2**62))
        arcs, instance = task.demands.arcs, task.instance
        self._leader = np.full(len(instance.terminals), NONE)
        for group in task.groups[::-1]:
            self._leader[group.members] = group.name
        # A moat that holds no host of a group serves it too, and leaves more slack there.
        self._first = first._replace(group=self._leader[first.terminal])
        gauge = Gauge(task.graph)
        gauge.load(self._first)
        self._arc, self._drop = gauge.arc.array(), gauge.drop.array()
        self._group = self._first.group[group_of(gauge.arc_start.array())]

        real = (arcs.edge < instance.edge_count).nonzero()[0]
        real = real[arcs.edge[real].argsort(kind="stable")]
        self._twin = np.arange(len(arcs.edge))
        self._twin[real] = real.reshape(-1, 2)[:, ::-1].ravel()
        flow = task.demands.max_flow(instance.capacity)
        free = np.zeros(instance.edge_count + 1)
        self._lifter = Lifter(task.graph, CheapFlow(flow, free, 2**62, False), self._twin)
        self._slack = np.asarray(self._lifter.slack)
        self._taken = np.bincount(self._arc, self._drop, len(self._slack))
        self._slack[:] = (self._slack - self._taken - self._taken[self._twin]).clip(min=0)

    def moats(self) -> Moats:
        return self._first.joined(Moats.of(self._lifter.gauge)).merged()

    def used(self) -> Bools:
        """The edges of the routes that have held the moats down."""
        return np.asarray(self._lifter.is_used)[:-1] == 1

    def follow(self, moats: Moats) -> None:
        """Raise the same demands by as much as these cuts, the inner ones first."""
        order = np.lexsort((np.diff(moats.start), moats.group == NONE))
        moats = moats.only(order)
        rise = np.maximum.reduceat(moats.entry, moats.start[:-1])
        self._lifter.replay(moats, rise, self._last_step)

    def grow(self) -> None:
        """Raise all moats at one pace until none can rise, a group at a time."""
        task = self._task
        for name, members in task.groups:
            own = members[self._leader[members] == name]
            arcs = self._twin[self._arc[self._group == name]]
            # The way back along a group's own drops is still open to it.
            np.add.at(self._slack, arcs, self._drop[self._group == name])
            task.graph.join(name, own)
            self._in_rounds(own)
            self._lifter.level()
            self._slack[arcs] = np.minimum(self._slack[arcs], self._slack[self._twin[arcs]])
        task.graph.group = NONE
        self._in_rounds(task.order)

    def _in_rounds(self, terminals: Ints) -> None:
        cost, scale = self._task.instance.cost, self._task.scale
        height = max(float(np.median(cost)), scale.dearest * 2.0**-24) / GROWTH
        while len(terminals):
            rise = float(scale.on_grid(np.array(height * GROWTH)))
            terminals = self._lifter.lift_all(terminals, rise, self._last_step)
            height += rise
