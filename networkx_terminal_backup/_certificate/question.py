"""A backup problem and a claimed dual solution, cleaned and brought to a common unit.

Nothing in the prices is trusted. Whatever is not a positive price of something that exists is
left out, and any prices that remain give a valid bound.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from networkx_terminal_backup._certificate.units import whole, whole_costs

T = TypeVar("T")
Port = tuple[int, int]  # A terminal, and a node that is not one.


class Edge(NamedTuple):
    """An edge's ``capacity`` is a whole number or infinite, and 0 if it cannot be bought."""

    tail: int
    head: int
    cost: object
    capacity: float


class Question(NamedTuple):
    """A question is a backup problem whose nodes and edges are numbered from 0."""

    node_count: int
    edges: list[Edge]
    requirements: dict[int, int]
    node_disjoint: bool

    def whole_costs(self) -> tuple[int, dict[int, int]]:
        """Return a unit, and in it the cost of each edge that a network can use."""
        edges = enumerate(self.edges)
        return whole_costs({e: x.cost for e, x in edges if x.capacity > 0 and x.tail != x.head})


class Prices(NamedTuple):
    """Each item comes with its price. A cut is its terminals, its edges and its ports."""

    terminals: Iterable[tuple[int, object]]
    edges: Iterable[tuple[int, object]]
    ports: Iterable[tuple[Port, object]]
    cuts: Iterable[tuple[tuple[set[int], set[int], set[Port]], object]]


@dataclass
class Toll:
    """A toll is what a leg pays to use an edge or some ports.

    A tooth lowers the leg's count by one, and from odd to even its half rounds up to less. So
    two teeth of a cut cost its price, and one does if the cut is odd in the leg. ``teeth`` has
    the cuts with a tooth left over.
    """

    price: int = 0
    teeth: set[int] = field(default_factory=set)

    def add_tooth(self, cut: int, price: int) -> None:
        self.price += price if cut in self.teeth else 0
        self.teeth ^= {cut}


class Network:
    """This is a question with its prices, as the search reads them. Amounts count ``1 / unit``.

    ``value`` is the dual objective, and ``costs`` are the edges' distinct positive costs.
    """

    def __init__(self, question: Question, prices: Prices) -> None:
        self.requirements = {t: operator.index(need) for t, need in question.requirements.items()}
        self._question = question
        self._most = max(self.requirements.values(), default=0)
        self.unit, self.length = question.whole_costs()
        self.costs = set(self.length.values()) - {0}
        self.arcs: list[list[tuple[int, int]]] = [[] for _ in range(question.node_count)]
        for e in self.length:
            edge = question.edges[e]
            for u, v in ((edge.tail, edge.head), (edge.head, edge.tail)):
                # A terminal's own first step comes to meet a leg, so none has to enter it.
                if v not in self.requirements or u in self.requirements:
                    self.arcs[u].append((v, e))

        self.value = 0
        self.terminal_price = dict.fromkeys(self.requirements, 0)
        self.cut_price: list[int] = []
        self.cuts_of_terminal: dict[int, set[int]] = defaultdict(set)
        self.cuts_of_edge: dict[int, set[int]] = defaultdict(set)
        self.toothless: dict[int, set[int]] = {}  # The terminals of each cut without teeth.
        # By node: each terminal's own port, and all the ports together.
        self.ports: dict[int, dict[int, Toll]] = defaultdict(lambda: defaultdict(Toll))
        self.passage: dict[int, Toll] = defaultdict(Toll)
        self._charge(prices)

    def _charge(self, prices: Prices) -> None:
        for terminal, price in self._positive(prices.terminals):
            if terminal in self.requirements:
                self.terminal_price[terminal] += price
                self.value += price * self.requirements[terminal]
        for e, price in self._positive(prices.edges):
            if e in self.length:
                self.length[e] += price
                self.value -= price * self._capacity(e)
        for (terminal, node), price in self._positive(prices.ports):
            if self._is_port(terminal, node):
                self.ports[node][terminal].price += price
                self.passage[node].price += price
                self.value -= price
        for cut, ((terminals, edges, ports), price) in enumerate(self._positive(prices.cuts)):
            self.cut_price.append(price)
            count, members = 0, terminals & self.requirements.keys()
            if not edges and not ports:
                self.toothless[cut] = members
            for terminal in members:
                self.cuts_of_terminal[terminal].add(cut)
                count += self.requirements[terminal]
            for e in edges & self.length.keys():
                self.cuts_of_edge[e].add(cut)
                count -= self._capacity(e)
            for terminal, node in ports:
                if self._is_port(terminal, node):
                    self.ports[node][terminal].add_tooth(cut, price)
                    self.passage[node].add_tooth(cut, price)
                    count -= 1
            self.value += price * ((count + 1) // 2)

    def _positive(self, prices: Iterable[tuple[T, object]]) -> Iterator[tuple[T, int]]:
        for item, price in prices:
            if amount := whole(price, self.unit):
                yield item, amount

    def _capacity(self, e: int) -> int:
        """Return the most copies that a minimal network can have."""
        edge = self._question.edges[e]
        direct = edge.tail in self.requirements and edge.head in self.requirements
        most = self._most if direct or not self._question.node_disjoint else min(self._most, 1)
        return int(min(edge.capacity, most))

    def _is_port(self, terminal: int, node: int) -> bool:
        known = terminal in self.requirements and node not in self.requirements
        return known and self._question.node_disjoint
