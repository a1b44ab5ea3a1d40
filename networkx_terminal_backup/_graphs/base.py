"""What the rest of the package may ask of a graph, whichever library holds it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from typing import Any, ClassVar, NamedTuple

import numpy as np

from networkx_terminal_backup._core import Ints
from networkx_terminal_backup._messages import show

CostFunction = Callable[[Any, Any, Any], Any]

_CONTAINERS = frozenset({list, dict, set, bytearray, np.ndarray})


class Link(NamedTuple):
    """An edge as a caller names it: its ends, and its key or id if that was given."""

    tail: int
    head: int
    keyed: bool = False
    key: Hashable = None


class Source(ABC):
    """A graph whose nodes and edges are numbered from 0, in an order that never varies.

    A *label* is what the caller calls a node or an edge.
    """

    library: ClassVar[str]
    node_count: int
    tail: Ints
    head: Ints

    @abstractmethod
    def find_nodes(self, labels: list[Any]) -> list[int]:
        """The numbers of these nodes; raises NodeNotFound."""

    @abstractmethod
    def find_link(self, edge: Any) -> Link | None:
        """Read a caller's name for an edge; None if it cannot be one of this graph."""

    @abstractmethod
    def links_of(self, graph: Any) -> Iterable[tuple[Any, Any]] | None:
        """Each edge and its ``copies``, if ``graph`` is a graph of the same library."""

    @abstractmethod
    def node_labels(self, nodes: list[int]) -> list[Any]: ...

    @abstractmethod
    def edge_labels(self, edges: list[int]) -> list[Any]: ...

    @abstractmethod
    def edge_key(self, edge: int) -> Hashable:
        """What tells this edge from those parallel to it."""

    @abstractmethod
    def node_attributes(self) -> list[Hashable]: ...

    @abstractmethod
    def edge_attributes(self) -> list[Hashable]: ...

    @abstractmethod
    def node_values(self, name: Hashable, nodes: list[int]) -> list[Any]:
        """An attribute of these nodes, None where it is missing."""

    @abstractmethod
    def edge_values(self, name: Hashable) -> list[Any]:
        """An attribute of every edge, None where it is missing."""

    @abstractmethod
    def map_edges(self, function: CostFunction) -> list[Any]:
        """``function(u, v, data)`` for every edge."""

    @abstractmethod
    def copy_attributes(self, nodes: list[int], edges: list[int]) -> dict[str, Any]:
        """What `build_graph` needs, in plain containers that the graph does not share."""

    @staticmethod
    @abstractmethod
    def build_graph(
        attributes: dict[str, Any],
        nodes: list[Any],
        edges: list[Any],
        ends: Iterable[tuple[Any, Any]],
        copies: list[int],
    ) -> Any:
        """A new graph from labels and the output of `copy_attributes`."""

    @staticmethod
    def label_finder(attributes: dict[str, Any]) -> Callable[[Any], Any]:
        """A function from any name for a node to its label, once the graph is gone."""
        return lambda node: node

    def unapplied_default(self, name: Hashable) -> Any:
        """A file's default for an edge attribute, if its reader left that off the edges."""
        return None

    def describe_node(self, node: int) -> str:
        return show(self.node_labels([node])[0])

    def describe_edge(self, edge: int) -> str:
        return show(self.edge_labels([edge])[0], 160)


def detached(values: Iterable[Any]) -> list[Any]:
    """The values in a new list, containers copied so that edits in place do not reach it."""
    result = list(values)
    if _CONTAINERS.isdisjoint(map(type, result)):
        return result
    return [value.copy() if type(value) in _CONTAINERS else value for value in result]


def detached_dict(mapping: Any) -> dict[Any, Any]:
    return dict(zip(mapping, detached(mapping.values()), strict=True))
