"""Reading and building NetworkX graphs.

Whole-graph passes use C-level iteration and create no container per edge: on a large
graph, new containers set off garbage collections that cost more than the pass itself.
What lives on is kept in NumPy object arrays, which the collector does not traverse.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import chain, compress, islice, repeat
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from networkx_terminal_backup._core import Ints
from networkx_terminal_backup._core.lazy import lazy
from networkx_terminal_backup._graphs.base import (
    CostFunction,
    Link,
    Source,
    detached,
    detached_dict,
)
from networkx_terminal_backup._graphs.views import plain_adjacency
from networkx_terminal_backup._messages import plain, show

Objects = NDArray[np.object_]

_flatten = chain.from_iterable


class NetworkXSource(Source):
    """Nodes and edges are numbered, and edges oriented, as ``G.edges`` gives them."""

    library = "networkx"

    def __init__(self, graph: Any) -> None:
        if graph.is_directed():
            raise nx.NetworkXNotImplemented(
                "Terminal backup is not implemented for directed graphs. Pass "
                "G.to_undirected(), which merges each pair of opposite edges into one."
            )
        adjacency = plain_adjacency(graph)
        rows = adjacency.values()
        self._graph = graph
        self._nodes = _objects(adjacency, len(adjacency))
        self.node_count = len(adjacency)
        self._number = dict(zip(adjacency, range(self.node_count), strict=True))

        tail = np.repeat(np.arange(self.node_count), _sizes(rows))
        head = self._numbers_of(_flatten(rows), len(tail))
        forward = tail <= head
        self.tail, self.head = tail[forward], head[forward]
        data = compress(_flatten(map(dict.values, rows)), forward.tobytes())
        self._data = _as_dicts(_objects(data, len(self.tail)))

        self._keys: Objects | None = None
        if graph.is_multigraph():
            parallel = _sizes(self._data)
            self.tail, self.head = np.repeat(self.tail, parallel), np.repeat(self.head, parallel)
            self._keys = _objects(_flatten(self._data), len(self.tail))
            self._data = _as_dicts(_objects(_flatten(map(dict.values, self._data)), len(self.tail)))

    def _numbers_of(self, labels: Iterable[Any], count: int) -> Ints:
        nodes = self._number
        # For dense integer labels, a table takes half the time of the dict.
        if set(map(type, nodes)) == {int} and min(nodes) >= 0 and max(nodes) < 4 * len(nodes):
            table = np.empty(4 * len(nodes), np.int64)
            table[self._nodes.astype(np.int64)] = np.arange(len(nodes))
            return table[np.fromiter(labels, np.int64, count)]
        return np.fromiter(map(nodes.__getitem__, labels), np.int64, count)

    def find_nodes(self, labels: list[Any]) -> list[int]:
        try:
            return list(map(self._number.__getitem__, labels))
        except (KeyError, TypeError):
            unknown = next(label for label in labels if self._find(label) is None)
            raise nx.NodeNotFound(self._explain_unknown(unknown)) from None

    def _find(self, label: Any) -> int | None:
        try:
            return self._number.get(label)
        except TypeError:
            return None

    def _explain_unknown(self, label: Any) -> str:
        message = f"Terminal {show(label)} is not a node of G."
        spelling = plain(label).removesuffix(".0")
        for node in self._nodes:
            if plain(node).removesuffix(".0") == spelling:
                # Escapes tell apart the ways to encode an accent.
                return (
                    f"{message} G has the node {node!a} ({type(node).__name__}), "
                    f"which is not the same as {label!a} ({type(label).__name__})."
                )
        if isinstance(label, str):
            for node, data in self._graph.nodes(data=True):
                for name, value in data.items():
                    if isinstance(value, str) and value == label:
                        return f"{message} It is the {name!r} of the node {show(node)}: pass that."
        if self.node_count:
            return f"{message} Its nodes look like {show(self._nodes[0])}."
        return message

    def find_link(self, edge: Any) -> Link | None:
        if isinstance(edge, str) or not isinstance(edge, Iterable):
            return None
        parts = list(edge)
        if len(parts) > 2 and isinstance(parts[-1], Mapping):
            parts.pop()
        if not 2 <= len(parts) <= (2 if self._keys is None else 3):
            return None
        tail, head = self._find(parts[0]), self._find(parts[1])
        if tail is None or head is None:
            return None
        return Link(tail, head) if len(parts) == 2 else Link(tail, head, True, parts[2])

    def links_of(self, graph: Any) -> Iterable[tuple[Any, Any]] | None:
        if not isinstance(graph, nx.Graph):
            return None
        width = 2 if self._keys is None else 3
        return ((edge[:width], data.get("copies")) for edge, data in graph.edges.items())

    def node_labels(self, nodes: list[int]) -> list[Any]:
        return list(self._nodes[nodes])

    def edge_labels(self, edges: list[int]) -> list[Any]:
        columns = [self._nodes[end[edges]] for end in (self.tail, self.head)]
        if self._keys is not None:
            columns.append(self._keys[edges])
        return list(zip(*columns, strict=True))

    def edge_key(self, edge: int) -> Hashable:
        return None if self._keys is None else self._keys[edge]

    def node_attributes(self) -> list[Hashable]:
        return list(dict.fromkeys(_flatten(self._node_data(list(range(self.node_count))))))

    def edge_attributes(self) -> list[Hashable]:
        return self._edge_attributes

    @lazy
    def _edge_attributes(self) -> list[Hashable]:
        # A set is faster to fill but has no stable order, which the first edges usually settle.
        total = len(set().union(*self._data))
        names: dict[Hashable, Any] = {}
        for data in self._data:
            if len(names) == total:
                break
            names.update(data)
        return list(names)

    def _node_data(self, nodes: list[int]) -> Objects:
        rows = map(self._graph._node.__getitem__, self._nodes[nodes])
        return _as_dicts(_objects(rows, len(nodes)))

    def node_values(self, name: Hashable, nodes: list[int]) -> list[Any]:
        return list(map(dict.get, self._node_data(nodes), repeat(name)))

    def edge_values(self, name: Hashable) -> list[Any]:
        return list(map(dict.get, self._data, repeat(name)))

    def map_edges(self, function: CostFunction) -> list[Any]:
        tails, heads = self._nodes[self.tail], self._nodes[self.head]
        return [function(u, v, d) for u, v, d in zip(tails, heads, self._data, strict=True)]

    def unapplied_default(self, name: Hashable) -> Any:
        defaults = self._graph.graph.get("edge_default")
        return defaults.get(name) if isinstance(defaults, Mapping) else None

    def copy_attributes(self, nodes: list[int], edges: list[int]) -> dict[str, Any]:
        return {
            "multigraph": self._keys is not None,
            "graph": detached_dict(self._graph.graph),
            "nodes": _pack(self._node_data(nodes)),
            "edges": _pack(self._data[edges]),
        }

    @staticmethod
    def build_graph(
        attributes: dict[str, Any],
        nodes: list[Any],
        edges: list[Any],
        ends: Iterable[tuple[Any, Any]],
        copies: list[int],
    ) -> Any:
        graph: Any = nx.MultiGraph() if attributes["multigraph"] else nx.Graph()
        graph.graph.update(detached_dict(attributes["graph"]))
        graph.add_nodes_from(zip(nodes, _unpack(*attributes["nodes"]), strict=True))
        graph.add_edges_from(
            (*edge, data | {"copies": number})
            for edge, data, number in zip(edges, _unpack(*attributes["edges"]), copies, strict=True)
        )
        return graph


def _sizes(rows: Iterable[Any]) -> Ints:
    return np.fromiter(map(len, rows), np.int64)


def _objects(items: Iterable[Any], count: int) -> Objects:
    return np.fromiter(items, object, count)


def _as_dicts(rows: Objects) -> Objects:
    """A graph subclass may make its rows with a factory of other mappings."""
    return _objects(map(dict, rows), len(rows)) if len(rows) and type(rows[0]) is not dict else rows


def _pack(rows: Objects) -> tuple[list[int], list[Any], list[Any]]:
    """Many dicts as three flat lists: their sizes, their keys and their values."""
    values = detached(_flatten(map(dict.values, rows)))
    return list(map(len, rows)), list(_flatten(rows)), values


def _unpack(sizes: list[int], keys: list[Any], values: list[Any]) -> Iterator[dict[Any, Any]]:
    items = zip(keys, detached(values), strict=True)
    return (dict(islice(items, size)) for size in sizes)
