"""Reading and building igraph graphs. Labels are vertex ids and edge ids."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import chain, repeat
from typing import Any

import networkx as nx
import numpy as np

from networkx_terminal_backup._core.lazy import lazy
from networkx_terminal_backup._graphs.base import (
    CostFunction,
    Link,
    Source,
    detached,
    detached_dict,
)
from networkx_terminal_backup._messages import listing, plain, show

# Where igraph keeps vertex names: as a rule, after from_networkx, and after reading a file.
_NAME_ATTRIBUTES = ("name", "_nx_name", "id")


def is_igraph(value: object, kind: str = "Graph") -> bool:
    """Test without importing igraph, which is slow and may not be installed."""
    return isinstance(value, getattr(sys.modules.get("igraph"), kind, ()))


def _is_id(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


class _Vertices:
    """Finds vertices by id or name, given the columns of their attributes."""

    def __init__(self, count: int, attributes: list[str], column: Callable[[str], list[Any]]):
        self._count, self._attributes, self._column = count, attributes, column
        self.name_attribute = next((a for a in _NAME_ATTRIBUTES if a in attributes), None)

    @lazy
    def names(self) -> list[Any]:
        return [] if self.name_attribute is None else self._column(self.name_attribute)

    @lazy
    def by_name(self) -> dict[Any, int | None]:
        """The vertex of each name, or None where several share it."""
        found: dict[Any, int | None] = {}
        for vertex, name in enumerate(self.names):
            if isinstance(name, Hashable):
                found[name] = None if name in found else vertex
        return found

    def get(self, label: Any) -> int | None:
        if isinstance(label, str):
            return self.by_name.get(label)
        if is_igraph(label, "Vertex"):
            label = label.index
        return int(label) if _is_id(label) and 0 <= label < self._count else None

    def find(self, label: Any) -> int:
        vertex = self.get(label)
        if vertex is None:
            raise nx.NodeNotFound(f"Terminal {show(label)} {self._explain(label)}")
        return vertex

    def _explain(self, label: Any) -> str:
        if isinstance(label, str) and label in self.by_name:
            twins = [str(vertex) for vertex, name in enumerate(self.names) if name == label]
            return f"is ambiguous: the vertices {listing(twins)} have that name. Pass an id."
        if _is_id(label):
            problem = f"is not a vertex id: G has {self._count} vertices, numbered from 0."
        elif isinstance(label, str):
            problem = "is not the name of a vertex of G."
        else:
            problem = "is not a vertex id (an integer), a name (a string) or a Vertex."
        spelling = plain(label).removesuffix(".0")
        for attribute in sorted(self._attributes, key=lambda a: a != self.name_attribute):
            for vertex, value in enumerate(self._column(attribute)):
                is_label = attribute in _NAME_ATTRIBUTES or isinstance(value, str)
                if is_label and plain(value).removesuffix(".0") == spelling:
                    return (
                        f"{problem} Vertex {vertex} has {attribute}={show(value)}: "
                        f"pass the id {vertex}."
                    )
        if spelling.isdecimal() and not _is_id(label):
            return f"{problem} For the vertex with that id, pass the integer {spelling}."
        return problem


def _vertices_of(graph: Any) -> _Vertices:
    return _Vertices(graph.vcount(), graph.vs.attributes(), graph.vs.get_attribute_values)


class IgraphSource(Source):
    library = "igraph"

    def __init__(self, graph: Any) -> None:
        if graph.is_directed():
            raise nx.NetworkXNotImplemented(
                "Terminal backup is not implemented for directed graphs. Pass "
                'G.as_undirected(combine_edges="first"), which keeps one edge for each pair '
                'of neighbours, or G.as_undirected(mode="each"), which keeps them all.'
            )
        self._graph = graph
        self._vertices = _vertices_of(graph)
        self.node_count = graph.vcount()
        ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
        self.tail, self.head = ends[0::2].copy(), ends[1::2].copy()

    def find_nodes(self, labels: list[Any]) -> list[int]:
        if set(map(type, labels)) == {int} and 0 <= min(labels) <= max(labels) < self.node_count:
            return labels
        for label in labels:
            if is_igraph(label, "Vertex") and label.graph is not self._graph:
                raise nx.NodeNotFound(
                    f"The terminal with index {label.index} is a Vertex of another graph than G. "
                    "Pass its id or its name."
                )
        return list(map(self._vertices.find, labels))

    def find_link(self, edge: Any) -> Link | None:
        if is_igraph(edge, "Edge"):
            edge = edge.index if edge.graph is self._graph else edge.tuple
        if _is_id(edge):
            if not 0 <= edge < len(self.tail):
                return None
            return Link(int(self.tail[edge]), int(self.head[edge]), True, int(edge))
        if isinstance(edge, str) or not isinstance(edge, Iterable):
            return None
        match list(map(self._vertices.get, edge)):
            case [int(tail), int(head)]:
                return Link(tail, head)
        return None

    def links_of(self, graph: Any) -> Iterable[tuple[Any, Any]] | None:
        if not is_igraph(graph):
            return None
        ends = graph.get_edgelist()
        ours, theirs = self._vertices, _vertices_of(graph)
        # Taking a subgraph renumbers the vertices, but keeps their names.
        if ours.name_attribute == theirs.name_attribute and ours.names != theirs.names:
            vertex = [ours.by_name.get(name) for name in theirs.names]
            ends = [(vertex[u], vertex[v]) for u, v in ends]
        copies = graph.es["copies"] if "copies" in graph.es.attributes() else repeat(None)
        return zip(ends, copies, strict=False)

    def node_labels(self, nodes: list[int]) -> list[Any]:
        return list(nodes)

    def edge_labels(self, edges: list[int]) -> list[Any]:
        return list(edges)

    def edge_key(self, edge: int) -> Hashable:
        return edge

    def describe_node(self, node: int) -> str:
        names = self._vertices.names
        return f"{node} ({show(names[node])})" if names and names[node] is not None else str(node)

    def describe_edge(self, edge: int) -> str:
        tail, head = (self.describe_node(int(end[edge])) for end in (self.tail, self.head))
        return f"{edge} [{tail} -- {head}]"

    def node_attributes(self) -> list[Hashable]:
        return list(self._graph.vs.attributes())

    def edge_attributes(self) -> list[Hashable]:
        return list(self._graph.es.attributes())

    def node_values(self, name: Hashable, nodes: list[int]) -> list[Any]:
        if name not in self.node_attributes():
            return [None] * len(nodes)
        return list(map(self._graph.vs[name].__getitem__, nodes))

    def edge_values(self, name: Hashable) -> list[Any]:
        if name not in self.edge_attributes():
            return [None] * len(self.tail)
        values: list[Any] = self._graph.es[name]
        return values

    def map_edges(self, function: CostFunction) -> list[Any]:
        names = self.edge_attributes()
        rows = zip(
            self.tail.tolist(), self.head.tolist(), *map(self.edge_values, names), strict=True
        )
        return [function(row[0], row[1], dict(zip(names, row[2:], strict=True))) for row in rows]

    def copy_attributes(self, nodes: list[int], edges: list[int]) -> dict[str, Any]:
        graph = self._graph
        bought = graph.es.select(edges) if edges else None
        return {
            "vertex_count": self.node_count,
            "graph": detached_dict({name: graph[name] for name in graph.attributes()}),
            "vertices": {name: detached(graph.vs[name]) for name in graph.vs.attributes()},
            "edges": {n: detached(bought[n] if bought else ()) for n in graph.es.attributes()},
        }

    @staticmethod
    def build_graph(
        attributes: dict[str, Any],
        nodes: list[Any],
        edges: list[Any],
        ends: Iterable[tuple[Any, Any]],
        copies: list[int],
    ) -> Any:
        # Every vertex stays: dropping any would change the ids of the others.
        return importlib.import_module("igraph").Graph(
            n=attributes["vertex_count"],
            edges=list(ends),
            graph_attrs=detached_dict(attributes["graph"]),
            vertex_attrs=_detached_columns(attributes["vertices"]),
            edge_attrs=_detached_columns({**attributes["edges"], "copies": copies}),
        )

    @staticmethod
    def label_finder(attributes: dict[str, Any]) -> Callable[[Any], Any]:
        columns = attributes["vertices"]
        return _Vertices(attributes["vertex_count"], list(columns), columns.__getitem__).find


def _detached_columns(columns: Mapping[str, list[Any]]) -> dict[str, list[Any]]:
    return {name: detached(values) for name, values in columns.items()}
