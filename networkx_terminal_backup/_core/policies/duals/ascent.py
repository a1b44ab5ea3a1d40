"""Dual ascent: moats that fit within the costs of the whole graph, found without a solver."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...base.arrays import NONE, Bools, Floats, Ints, group_of, starts, totals
from ...flows.min_cost import MinCostFlow
from ...instance import Sets
from ...relaxation.primal_dual.solve import solve_relaxation
from ..effort import Tuning
from ..task import Task
from .gauge import Gauge
from .moats import Moats
from .slack import Slack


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
    optimum = solve_relaxation(plain, task.scale, task.control)
    height = task.scale.on_grid(task.scale.from_quanta(optimum.potential))
    terminal = instance.terminal_index[sites[optimum.owner]]
    inside = ((height > 0) & (optimum.owner != NONE) & (terminal != NONE)).nonzero()[0]
    inside = inside[terminal[inside].argsort(kind="stable")]
    terminals, sizes = np.unique(terminal[inside], return_counts=True)
    none, height = np.full(len(terminals), NONE), height[inside]
    moats = Moats(terminals, none, none, starts(sizes), inside, height, height)
    return moats, optimum.load


def ascend(task: Task, first: Moats, steps: float) -> tuple[Moats, Bools]:
    """Raise the ``first`` moats, which hold no host, at one pace until none can rise.

    The groups go first, one at a time. Also marks the edges of the routes that held them down.
    O(m log m) for each path in each round, and at most about ``steps`` in all.
    """
    leader = np.full(len(task.instance.terminals), NONE)
    for name, members in task.groups[::-1]:
        leader[members] = name
    first, gauge = first._replace(group=leader[first.terminal]), Gauge(task.graph)
    gauge.load(first)
    arc, drop, twin = gauge.arc.array(), gauge.drop.array(), task.twin
    by_group = Sets.of(
        first.group[group_of(gauge.arc_start.array())] + 1, np.arange(len(arc)), len(leader) + 1
    )
    flow = task.demands.max_flow(task.instance.capacity)
    cheap = MinCostFlow(flow, np.zeros(task.instance.edge_count + 1), 2**62, False)
    left = np.asarray(flow.cost)
    taken = totals(arc, drop, len(left))
    left[:] = (left - taken - taken[twin]).clip(min=0)
    slack, last_step = Slack(gauge, left, twin), int(task.steps + steps)

    def in_rounds(terminals: Ints) -> None:
        # The late ones stop at their earlier peers. An early one that went first would cross the
        # moats of all the others, and use up their edges.
        height, terminals = least, terminals[::-1].copy()
        while len(terminals):
            rise = float(task.scale.on_grid(np.array(height * Tuning.growth)))
            terminals, height = slack.raise_all(cheap, terminals, rise, last_step), height + rise

    least = (
        max(float(np.median(task.instance.cost)), task.scale.magnitude * 2.0**-24) / Tuning.growth
    )
    for name, members in task.groups:
        # The way back along a group's own drops is still open to it.
        own = by_group.at(name + 1)
        back = twin[arc[own]]
        left[back] += drop[own]
        task.graph.join(name, members := members[leader[members] == name])
        in_rounds(members)
        slack.level()
        left[back] = np.minimum(left[back], left[twin[back]])
    task.graph.group = NONE
    in_rounds(task.order)
    return Moats.of(gauge), np.asarray(slack.is_used)[:-1] == 1
