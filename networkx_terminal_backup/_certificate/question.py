"""A backup problem and a claimed dual solution, cleaned and brought to a common unit.

Nothing in the prices is trusted. Whatever is not a positive price of something that exists is
left out, and any prices that remain give a valid bound.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

Port = tuple[int, int]  # A terminal, and a node that is not one.

# Prices are rounded down to this share of the costs' own unit. Any rounding is valid.
PRICE_GRID = 2**40
# Every double is a multiple of the inverse of this. Fractions whose common denominator would be
# larger are rounded down to such multiples, and lowering a cost keeps a bound valid.
LARGEST_DENOMINATOR = 2**1074


class Edge(NamedTuple):
    """``capacity`` is a whole number or infinite. An edge that cannot be bought has 0."""

    tail: int
    head: int
    cost: int | float | Fraction
    capacity: float


class Question(NamedTuple):
    """Nodes and edges are numbered from 0."""

    node_count: int
    edges: list[Edge]
    requirements: dict[int, int]
    node_disjoint: bool


class Prices(NamedTuple):
    """Each item with its price. A cut is its terminals, its edges and its ports."""

    terminals: Iterable[tuple[int, object]]
    edges: Iterable[tuple[int, object]]
    ports: Iterable[tuple[Port, object]]
    cuts: Iterable[tuple[tuple[set[int], set[int], set[Port]], object]]


class Mark(NamedTuple):
    """A port's price, with ``cut`` None; or else a port as a tooth of that cut."""

    terminal: int
    price: int
    cut: int | None


def _common_denominator(denominators: set[int]) -> int:
    common = 1
    for denominator in denominators:
        common = math.lcm(common, denominator)
        if common > LARGEST_DENOMINATOR:
            return LARGEST_DENOMINATOR
    return common


class Network:
    """A question and its prices as a search reads them. Amounts count ``1 / unit``.

    ``value`` is the dual objective, and every network costs a multiple of ``step``.
    """

    def __init__(self, question: Question, prices: Prices) -> None:
        self.requirements = question.requirements
        self._question = question
        self._most = max(question.requirements.values(), default=0)
        usable = [
            (e, edge, edge.cost.as_integer_ratio())
            for e, edge in enumerate(question.edges)
            if edge.capacity > 0 and edge.tail != edge.head
        ]
        denominator = _common_denominator({bottom for _, _, (_, bottom) in usable})
        self.unit, self.has_whole_costs = denominator * PRICE_GRID, denominator == 1
        self.length = {e: top * self.unit // bottom for e, _, (top, bottom) in usable}
        self.step = math.gcd(*self.length.values())
        self.arcs: list[list[tuple[int, int]]] = [[] for _ in range(question.node_count)]
        for e, edge, _ in usable:
            for u, v in ((edge.tail, edge.head), (edge.head, edge.tail)):
                # A terminal's own first step comes to meet a leg, so none has to enter it.
                if v not in self.requirements or u in self.requirements:
                    self.arcs[u].append((v, e))

        self.value = 0
        self.terminal_price = dict.fromkeys(self.requirements, 0)
        self.marks: dict[int, list[Mark]] = defaultdict(list)
        self.cut_price: list[int] = []
        self.cuts_of_terminal: dict[int, set[int]] = defaultdict(set)
        self.cuts_of_edge: dict[int, list[int]] = defaultdict(list)
        self._charge(prices)

    def _charge(self, prices: Prices) -> None:
        for terminal, price in prices.terminals:
            if terminal in self.requirements:
                self.terminal_price[terminal] += self._whole(price)
                self.value += self._whole(price) * self.requirements[terminal]
        for e, price in prices.edges:
            if e in self.length:
                self.length[e] += self._whole(price)
                self.value -= self._whole(price) * self._capacity(e)
        for (terminal, node), price in prices.ports:
            if self._is_port(terminal, node):
                self.marks[node].append(Mark(terminal, self._whole(price), None))
                self.value -= self._whole(price)
        for (terminals, edges, ports), price in prices.cuts:
            cut, count = len(self.cut_price), 0
            self.cut_price.append(self._whole(price))
            for terminal in terminals & self.requirements.keys():
                self.cuts_of_terminal[terminal].add(cut)
                count += self.requirements[terminal]
            for e in edges & self.length.keys():
                self.cuts_of_edge[e].append(cut)
                count -= self._capacity(e)
            for terminal, node in ports:
                if self._is_port(terminal, node):
                    self.marks[node].append(Mark(terminal, 0, cut))
                    count -= 1
            self.value += self.cut_price[cut] * ((count + 1) // 2)

    def _whole(self, price: object) -> int:
        if isinstance(price, int | float | Fraction) and 0 < price < math.inf:
            top, bottom = price.as_integer_ratio()
            return top * self.unit // bottom
        return 0

    def _capacity(self, e: int) -> int:
        """The most copies that a minimal network can have."""
        edge = self._question.edges[e]
        direct = edge.tail in self.requirements and edge.head in self.requirements
        most = self._most if direct or not self._question.node_disjoint else min(self._most, 1)
        return int(min(edge.capacity, most))

    def _is_port(self, terminal: int, node: int) -> bool:
        known = terminal in self.requirements and node not in self.requirements
        return known and self._question.node_disjoint
