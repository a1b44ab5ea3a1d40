"""The lower bound that any prices prove. The manual's page on certificates has the proof.

Some cheapest network is a sum of *pieces*: paths between two terminals and stars that join
three. It costs at least the prices' value plus the pieces' reduced costs. So we look for the
pieces of negative reduced cost, and take off what they could save.

A piece is two or three *legs*, walks from different terminals to one node. Its reduced cost is
the sum of their values, plus the price of each cut that is *odd* in two or three of them.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from networkx_terminal_backup._certificate.question import Network, Prices, Question

# Legs within a speck of 0 are not followed, and the bound pays for that. The specks of all
# pieces come to this share of a step between whole costs, or of the value with other costs.
SPECKS_PER_STEP = Fraction(1, 1000)
SPECKS_PER_VALUE = Fraction(1, 10**9)
# Damaged prices can make the search as long as they like. It gives up after this many steps,
# plus so many per edge, which honest ones stay far below.
FEW_STEPS = 2_000_000
STEPS_PER_EDGE = 500
# A step counts once more for each so many odd cuts that it handles.
CUTS_PER_STEP = 64


class _Leg(NamedTuple):
    value: int
    terminal: int
    odd: frozenset[int]


class _TooLongError(Exception):
    pass


def lower_bound(question: Question, prices: Prices) -> Fraction:
    """No network that answers the question costs less."""
    network = Network(question, prices)
    paths = sum(network.requirements.values())
    if network.value <= 0 or not paths or not network.step:
        return Fraction(0)
    whole = network.has_whole_costs
    specks = network.step * SPECKS_PER_STEP if whole else network.value * SPECKS_PER_VALUE
    speck = int(specks / (4 * paths))
    try:
        lowest = _Search(network, speck).lowest_reduced_costs()
    except _TooLongError:
        return Fraction(0)
    # Each piece of a minimal network can be charged to a terminal that needs it, and a star to
    # any of its three.
    saving = sum(need * (4 * speck - lowest[t]) for t, need in network.requirements.items())
    steps = math.ceil(Fraction(network.value - saving, network.step))
    return Fraction(max(steps, 0) * network.step, network.unit)


class _Search:
    """Finds, within four specks, each terminal's lowest reduced cost if that is negative."""

    def __init__(self, network: Network, speck: int) -> None:
        self._network, self._floor = network, -speck
        self._steps_left = FEW_STEPS + STEPS_PER_EDGE * len(network.length)

    def lowest_reduced_costs(self) -> dict[int, int]:
        legs = self._all_legs({})
        if horizon := self._horizon(legs):
            legs = self._all_legs(horizon)
        lowest = dict.fromkeys(self._network.requirements, 0)
        for node, here in legs.items():
            if len(here) > 1:
                here.sort(key=lambda leg: leg.value)
                for piece, reduced_cost in self._pieces(node, here):
                    for leg in piece:
                        lowest[leg.terminal] = min(lowest[leg.terminal], reduced_cost)
        return lowest

    def _all_legs(self, horizon: dict[int, int]) -> dict[int, list[_Leg]]:
        """The legs that end at each node."""
        legs = defaultdict(list)
        for terminal in self._network.requirements:
            for node, leg in self._legs(terminal, horizon):
                legs[node].append(leg)
        return legs

    def _legs(self, terminal: int, horizon: dict[int, int]) -> Iterator[tuple[int, _Leg]]:
        """Label setting. A leg's value never falls, and it goes on while that is negative."""
        network, order = self._network, count()
        odd = frozenset(network.cuts_of_terminal.get(terminal, ()))
        value = -network.terminal_price[terminal] - self._price_of(odd)
        heap = [(value, next(order), terminal, odd)]
        kept: dict[int, list[tuple[int, frozenset[int]]]] = defaultdict(list)
        while heap:
            value, _, node, odd = heappop(heap)
            rivals = kept[node]
            self._spend(1 + len(rivals), odd)
            # A rival that is no worse even if it pays for its extra cuts can take this one's place.
            if any(other + self._price_of(cuts - odd) <= value for other, cuts in rivals):
                continue
            rivals.append((value, odd))
            meeting, meeting_odd = self._enter(node, terminal, value, odd)
            yield node, _Leg(meeting, terminal, meeting_odd)

            value, odd = self._enter(node, None, value, odd)
            goes_on = (
                node not in network.requirements and value < horizon.get(node, 0) + self._floor
            )
            if node == terminal or goes_on:
                self._spend(len(network.arcs[node]), odd)
                for neighbour, e in network.arcs[node]:
                    if neighbour != terminal:
                        there, odd_there = value + network.length[e], odd
                        for cut in network.cuts_of_edge.get(e, ()):
                            there, odd_there = self._bite(cut, there, odd_there)
                        heappush(heap, (there, next(order), neighbour, odd_there))

    def _enter(
        self, node: int, terminal: int | None, value: int, odd: frozenset[int]
    ) -> tuple[int, frozenset[int]]:
        """A leg that meets at a node uses its own ``terminal``'s port. One that passes uses all."""
        for mark in self._network.marks.get(node, ()):
            if terminal is None or mark.terminal == terminal:
                value += mark.price
                if mark.cut is not None:
                    value, odd = self._bite(mark.cut, value, odd)
        return value, odd

    def _bite(self, cut: int, value: int, odd: frozenset[int]) -> tuple[int, frozenset[int]]:
        """A tooth lowers the leg's count by one. From odd to even, its half rounds up to less."""
        self._spend(1, odd)
        return value + (self._network.cut_price[cut] if cut in odd else 0), odd ^ {cut}

    def _horizon(self, legs: dict[int, list[_Leg]]) -> dict[int, int]:
        """What a leg that leaves each node could still gain by meeting at another's port.

        Elsewhere a negative leg comes to meet it. There the negative one may be unable to pass.
        """
        network, horizon = self._network, {}
        heap = sorted(
            (leg.value + network.length[e], neighbour)
            for node, marks in network.marks.items()
            for leg in self._best_with_foreign_port(legs.get(node, []), {m.terminal for m in marks})
            for neighbour, e in network.arcs[node]
        )
        while heap and heap[0][0] < self._floor:
            value, node = heappop(heap)
            if node not in horizon and node not in network.requirements:
                horizon[node] = -value
                value += sum(mark.price for mark in network.marks.get(node, ()))
                for neighbour, e in network.arcs[node]:
                    heappush(heap, (value + network.length[e], neighbour))
        return horizon

    @staticmethod
    def _best_with_foreign_port(legs: list[_Leg], owners: set[int]) -> list[_Leg]:
        foreign = (leg for leg in legs if owners != {leg.terminal})
        return sorted(foreign, key=lambda leg: leg.value)[:1]

    def _pieces(self, node: int, legs: list[_Leg]) -> Iterator[tuple[tuple[_Leg, ...], int]]:
        """The pieces that meet at a node and may be negative. ``legs`` are by rising value.

        A star with a leg that is not negative costs no less than the path of the other two.
        """
        is_terminal = node in self._network.requirements
        for k, c in enumerate(legs):
            for j in range(k):
                b = legs[j]
                if b.value + c.value >= self._floor:
                    break
                self._spend(1, b.odd)
                if b.terminal == c.terminal or (
                    is_terminal and node not in (b.terminal, c.terminal)
                ):
                    continue
                path = b.value + c.value + self._price_of(b.odd & c.odd)
                yield (b, c), path
                for i in range(j if c.value < self._floor and not is_terminal else 0):
                    a = legs[i]
                    if path + a.value >= self._floor:
                        break
                    self._spend(1, c.odd)
                    if a.terminal not in (b.terminal, c.terminal):
                        yield (a, b, c), path + a.value + self._price_of(a.odd & (b.odd ^ c.odd))

    def _price_of(self, cuts: frozenset[int]) -> int:
        return sum(map(self._network.cut_price.__getitem__, cuts))

    def _spend(self, steps: int, odd: frozenset[int]) -> None:
        self._steps_left -= steps * (1 + len(odd) // CUTS_PER_STEP)
        if self._steps_left < 0:
            raise _TooLongError
