"""The one gate between a caller's arguments and the algorithms' arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from networkx_terminal_backup._core import MAX_COST_RATIO, Instance, Ints
from networkx_terminal_backup._core.lazy import lazy
from networkx_terminal_backup._graphs import read_graph
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._input.attributes import Costs, read_capacities, read_costs
from networkx_terminal_backup._input.options import is_node_disjoint
from networkx_terminal_backup._input.terminals import find_terminals, read_terminals

# Leaves room for sums, and for scaling by a typical cost, within the range of a double.
MAX_COST = 1e250
MIN_COST = 1e-250

# As a requirement: the call has none, and ignores any that come with the terminals.
NO_REQUIREMENT = object()


@dataclass(frozen=True)
class Request:
    """A valid instance, and what it takes to answer in the caller's terms.

    The instance has its terminals in the graph's order, so that the order in which they
    were given cannot change the answer. ``order`` lists their positions as given.
    """

    source: Source
    instance: Instance
    costs: Costs
    order: Ints

    @lazy
    def _labels(self) -> list[Any]:
        return self.source.node_labels(self.instance.terminals[self.order].tolist())

    def by_terminal(self, values: Any) -> dict[Any, Any]:
        """Label an array that has one entry per terminal."""
        return dict(zip(self._labels, values[self.order].tolist(), strict=True))

    def shortfall(self, reachable: Ints) -> dict[Any, int]:
        missing = self.by_terminal(self.instance.requirement - reachable)
        return {terminal: paths for terminal, paths in missing.items() if paths}


def read_request(
    graph: Any, terminals: Any, requirement: Any, *, connectivity: Any, cost: Any, capacity: Any
) -> Request:
    """Validate the description of a problem and turn it into arrays."""
    node_disjoint = is_node_disjoint(connectivity)
    source = read_graph(graph)
    if requirement is NO_REQUIREMENT:
        needs = dict.fromkeys(find_terminals(source, terminals), 0)
    else:
        needs = read_terminals(source, terminals, requirement)
    capacities = read_capacities(source, capacity)
    costs = read_costs(source, cost, capacity)

    capacities[np.isinf(costs.values)] = 0
    # The cost of an edge that can never be bought must not count towards the limits.
    prices = np.where((capacities > 0) & (source.tail != source.head), costs.values, 0.0)
    _check_range(source, prices)

    nodes = np.fromiter(needs, np.int64, len(needs))
    by_node = np.argsort(nodes)
    instance = Instance(
        node_count=source.node_count,
        tail=source.tail,
        head=source.head,
        cost=prices,
        capacity=capacities,
        terminals=nodes[by_node],
        requirement=np.fromiter(needs.values(), np.int64, len(needs))[by_node],
        node_disjoint=node_disjoint,
    )
    return Request(source, instance, costs, np.argsort(by_node))


def _check_range(source: Source, prices: Any) -> None:
    if not prices.any():
        return
    dearest, cheapest = int(prices.argmax()), int(np.where(prices > 0, prices, np.inf).argmin())
    high, low = float(prices[dearest]), float(prices[cheapest])
    if high > MAX_COST or low < MIN_COST:
        limit = f"Positive costs must lie between {MIN_COST:g} and {MAX_COST:g}"
    elif high > low * MAX_COST_RATIO:
        limit = f"The limit on the ratio of two positive costs is {MAX_COST_RATIO:g}"
    else:
        return
    raise nx.NetworkXError(
        f"{limit}, but edge {source.describe_edge(cheapest)} costs {low:g} and edge "
        f"{source.describe_edge(dearest)} costs {high:g}. Use 0 for an edge that is as good as "
        "free, and math.inf for one that must not be bought."
    )
