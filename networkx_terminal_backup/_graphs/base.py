"""What the rest of the package may ask of a graph, whichever library holds it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from networkx_terminal_backup._core import Ints
from networkx_terminal_backup._messages import show

CostFunction = Callable[[Any, Any, Any], Any]
Owner = Literal["node", "edge"]

_CONTAINERS = frozenset({list, dict, set, bytearray, np.ndarray})


class Link(NamedTuple):
    """An edge as a caller names it: its ends, and its key or id if that was given."""

    tail: int
    head: int
    keyed: bool = False
    key: Hashable = None

    @property
    def ends(self) -> tuple[int, int]:
        return self.tail, self.head


class Source(ABC):
    """A graph whose nodes and edges are numbered from 0, in an order that never varies.

    A *label* is what the caller calls a node or an edge.
    """

    library: ClassVar[str]
    # The code that lists a graph's nodes, and its edges, for advice in messages.
    all_nodes: ClassVar[str]
    all_edges: ClassVar[str]
    node_count: int
    tail: Ints
    head: Ints

    @abstractmethod
    def find_nodes(self, labels: list[Any], role: str = "Terminal") -> list[int]:
        """The numbers of these nodes; raises NodeNotFound, whose message begins with ``role``."""

    @abstractmethod
    def find_link(self, edge: Any) -> Link | None:
        """Read a caller's name for an edge; None if it cannot be one of this graph."""

    @abstractmethod
    def find_node(self, label: Any) -> int | None: ...

    @abstractmethod
    def explain_edge(self, edge: Any) -> str:
        """A sentence on why `find_link` cannot read this edge."""

    @abstractmethod
    def split_edge(self, edge: Any) -> tuple[Any, Mapping[Any, Any]]:
        """An edge as `find_link` takes it, and the attributes that the caller gave with it."""

    @abstractmethod
    def edges_of(self, graph: Any) -> Iterable[tuple[Any, Mapping[Any, Any]]] | None:
        """Like `split_edge`, for each edge of ``graph`` if that is of the same library."""

    @abstractmethod
    def data(self, owner: Owner, number: int) -> Mapping[Any, Any]:
        """The attributes of one node or edge."""

    @abstractmethod
    def node_labels(self, nodes: list[int]) -> list[Any]: ...

    @abstractmethod
    def text_names(self) -> Sequence[Any]:
        """Every node's name as it is stored. It may be empty if no name is text."""

    @abstractmethod
    def blank_nodes(self, nodes: Ints) -> list[int]:
        """Those of these nodes that stand for an empty cell of a table."""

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

    def has_node(self, label: Any) -> bool:
        return self.find_node(label) is not None

    def node_names(self, nodes: list[int]) -> list[Any]:
        """What people call these nodes: their labels, unless those are mere ids."""
        return self.node_labels(nodes)

    def namesakes(self, labels: Iterable[Any]) -> dict[int, int]:
        """For each of these labels that is an id and also a node's name, the node so named."""
        return {}

    def defaults(self, owner: Owner) -> dict[str, Mapping[Any, Any]]:
        """A file's default attributes, by the graph attribute in which its reader left them."""
        return {}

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
