"""A feasible network as the heuristics take and return it, and its routes in a kernel's form."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, group_of, totals
from ...instance import Instance, Routes
from .route_list import RouteList


class Solution(NamedTuple):
    """A solution has the ``copies`` of each edge, and under route rules the ``routes`` too.

    Its ``cost`` includes that of the hosts at which the routes end. It is a sum of doubles, to
    steer by. ``work`` is what the call that returned it has spent.
    """

    copies: Floats
    routes: Routes | None
    cost: float
    work: float = 0.0

    @staticmethod
    def of(instance: Instance, copies: Floats, routes: Routes | None = None) -> Solution:
        """Add the cost to feasible copies, and to their routes if there are route rules."""
        cost = float((instance.cost * copies).sum())
        if routes is not None and instance.policy and instance.policy.host_cost is not None:
            cost += float(instance.policy.host_cost[np.unique(routes.host)].sum())
        return Solution(copies, routes, cost)


def copies_for(instance: Instance, routes: Routes) -> Floats:
    """Return the fewest copies of each edge that carry the routes of every terminal."""
    route = group_of(routes.start)
    keys = routes.terminal[route] * instance.edge_count + routes.edge
    keys, key = np.unique(keys, return_inverse=True)
    needed = totals(key, routes.amount[route], len(keys)).clip(min=1)
    copies = np.zeros(instance.edge_count)
    np.maximum.at(copies, keys % max(instance.edge_count, 1), needed)
    return copies


def to_table(instance: Instance, routes: RouteList) -> Routes:
    """Turn a kernel's routes, which are in order of terminal, into a table."""
    start = routes.start.array()
    edge = routes.arc.array() >> 1
    last = start[1:] - 1
    return Routes(
        terminal=routes.terminal.array(),
        amount=routes.amount.array(),
        host=edge[last] - instance.edge_count,
        start=start - np.arange(len(start)),
        edge=np.delete(edge, last),
    )


def to_route_list(instance: Instance, routes: Routes) -> RouteList:
    """Turn a table into a kernel's routes, with each terminal's spare routes after its others."""
    arcs = np.insert(
        _arcs(instance, routes), routes.start[1:], 2 * (instance.edge_count + routes.host)
    )
    start = routes.start + np.arange(len(routes.start))
    order = np.lexsort((routes.amount == 0, routes.terminal))
    listed = RouteList()
    for i in order.tolist():
        listed.extend(arcs[start[i] : start[i + 1]])
        listed.close(int(routes.terminal[i]), float(routes.amount[i]))
    return listed


def _arcs(instance: Instance, routes: Routes) -> Ints:
    """Return the arc by which a route takes each of its edges."""
    # The XOR of an edge's ends leads from one of them to the other.
    both_ends = instance.tail[routes.edge] ^ instance.head[routes.edge]
    before = np.bitwise_xor.accumulate(both_ends) ^ both_ends
    route = group_of(routes.start)
    origin = instance.terminals[routes.terminal][route] ^ before ^ before[routes.start[route]]
    arcs: Ints = 2 * routes.edge + (origin != instance.tail[routes.edge])
    return arcs
