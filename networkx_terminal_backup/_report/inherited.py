"""What a report takes over from a result: its terminals, rules, prices, lengths and routes.

The rules are turned back into keywords, so that they pass the same gate as a caller's own.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Any

import numpy as np

from networkx_terminal_backup._core import NONE, Floats, Ints, Routes
from networkx_terminal_backup._core.base.arrays import members, starts
from networkx_terminal_backup._core.base.lazy import lazy
from networkx_terminal_backup._graphs import is_igraph
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._input.costs import Costs
from networkx_terminal_backup._input.links import find_edges
from networkx_terminal_backup._input.policies import Rules
from networkx_terminal_backup._report.analysis import Stored
from networkx_terminal_backup._report.bought import Bought
from networkx_terminal_backup._results import BackupNetwork
from networkx_terminal_backup._results.snapshot import check_origin, stored_failures, stored_routes


class Inherited:
    """A result, read in the terms of the graph that it was computed on."""

    def __init__(self, result: BackupNetwork, graph: Any, source: Source) -> None:
        check_origin(result._snapshot, source)
        self._result = result
        self._snapshot = result._snapshot
        self._policy: dict[str, Any] = result._snapshot.get("policy") or {}
        self._graph = graph
        self._source = source

    @property
    def connectivity(self) -> str:
        return "node" if self._snapshot["node_disjoint"] else "edge"

    @property
    def has_lengths(self) -> bool:
        return self._snapshot.get("length") is not None

    def terminals(self) -> dict[Any, int]:
        """Map each terminal to what was asked for it, even if it fell short of that."""
        met, missing = self._result.requirements, self._result.shortfall
        return {terminal: met[terminal] + missing.get(terminal, 0) for terminal in met}

    def fill_in(self, given: Rules, terminals: Collection[int]) -> Rules:
        """Put the result's rule in place of each None, for the terminals at these nodes.

        The result's lengths have no keyword's form: ``length`` becomes 0, and `lengths` has them.
        """
        policy = self._policy
        hosts = {host for own in policy.get("hosts", []) for host in own}
        # A rule is built only if it is needed: one that is replaced may no longer fit the graph.
        own: dict[str, Callable[[], Any]] = {
            "hosts": lambda: self._hosts(terminals) if policy else None,
            "regions": lambda: self._by_node(policy.get("regions") or {}) or None,
            "distinct": lambda: policy.get("distinct", False),
            "failures": self._failures,
            "length": lambda: 0 if self.has_lengths else None,
            "max_length": lambda: self._numbers("max_length", self._result.requirements),
            "host_capacity": lambda: self._numbers("host_capacity", hosts),
            "host_cost": lambda: self._numbers("host_cost", hosts),
        }
        return given._replace(**{rule: own[rule]() for rule in own if getattr(given, rule) is None})

    def prices(self) -> Costs:
        """Return what the result paid for a copy of each edge of the graph, or 0 if unbought."""
        prices = self._on_all_edges(self._snapshot["cost"])
        return Costs(prices, integral=isinstance(self._result.cost, int))

    def lengths(self) -> Floats:
        """Return the result's length of each edge of the graph, or 0 if it is not bought."""
        return self._on_all_edges(self._snapshot["length"])

    def stored(self, bought: Bought) -> Stored | None:
        """Return the result's routes and hosts in the report's numbers, if it has all of them."""
        routes = stored_routes(self._snapshot)
        if routes is None or (self._edges == NONE).any():
            return None
        find = self._source.find_node
        number = {find(label): node for node, label in enumerate(bought.nodes)}
        nodes = np.array([number.get(find(v), NONE) for v in self._snapshot["nodes"]], np.int64)
        origins = nodes[self._snapshot["terminals"]][routes.terminal]
        terminal = bought.network.terminal_index[origins]
        if (terminal == NONE).any():
            return None
        # The report has the bought edges in the graph's order.
        routes = routes.renamed(nodes, self._edges.argsort().argsort())
        routes = _sorted_by_terminal(routes._replace(terminal=terminal))
        has_host_costs = self._policy.get("host_cost") is not None
        return Stored(routes, nodes[self._snapshot["paid_hosts"]] if has_host_costs else None)

    @lazy
    def _edges(self) -> Ints:
        return find_edges(self._source, self._snapshot["edges"])

    def _on_all_edges(self, values: list[float]) -> Floats:
        spread = np.zeros(len(self._source.tail))
        is_there = self._edges != NONE
        spread[self._edges[is_there]] = np.array(values)[is_there]
        return spread

    def _hosts(self, terminals: Collection[int]) -> Any:
        lists = [self._nodes(own, "The result's host") for own in self._policy["hosts"]]
        if len(lists) == 1:
            are_terminals = set(self._policy["hosts"][0]) == set(self._result.requirements)
            return None if are_terminals else lists[0]
        host_set = self._policy["host_set"]
        kept = {t: lists[i] for t, i in host_set.items() if self._source.find_node(t) in terminals}
        return self._by_node(kept)

    def _failures(self) -> Any:
        stored = stored_failures(self._snapshot)
        pairs = [(self._nodes(nodes, "A failure's node"), edges) for _, nodes, edges in stored]
        named = {name: pair for (name, _, _), pair in zip(stored, pairs, strict=True)}
        # Release 1.2 let names repeat. Positions then tell the failures apart.
        return (named if len(named) == len(pairs) else pairs) or None

    def _numbers(self, rule: str, sites: Collection[Any]) -> Any:
        """Return a rule's numbers. One that all ``sites`` share holds for further sites too."""
        values = self._policy.get(rule)
        if not values:
            return None
        if len(values) == len(sites) and len(set(values.values())) == 1:
            return next(iter(values.values()))
        return self._by_node(values)

    def _by_node(self, values: dict[Any, Any]) -> dict[Any, Any]:
        return dict(zip(self._nodes(values, "The result's site"), values.values(), strict=True))

    def _nodes(self, labels: Iterable[Any], role: str) -> list[Any]:
        """Name nodes so that the gate cannot doubt whether an id of igraph is meant as a name."""
        nodes = self._source.find_nodes(list(labels), role)
        if is_igraph(self._graph):
            return [self._graph.vs[node] for node in nodes]
        return self._source.node_labels(nodes)


def _sorted_by_terminal(routes: Routes) -> Routes:
    order = routes.terminal.argsort(kind="stable")
    positions, sizes = members(routes.start, order)
    return Routes(
        terminal=routes.terminal[order],
        amount=routes.amount[order],
        host=routes.host[order],
        start=starts(sizes),
        edge=routes.edge[positions],
    )
