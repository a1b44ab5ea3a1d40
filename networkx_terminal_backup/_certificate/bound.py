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
from fractions import Fraction
from heapq import heapify, heappop, heappush
from itertools import count

from networkx_terminal_backup._certificate.crowd import Crowd
from networkx_terminal_backup._certificate.meeting import Cuts, Legs, grouped, lowest_piece
from networkx_terminal_backup._certificate.question import Network, Prices, Question, Toll
from networkx_terminal_backup._certificate.units import rounded_up

# Legs within a speck of 0 are not followed, and the bound pays for that. The specks of all
# pieces come to this share of a step between whole costs, or of the value with other costs.
SPECKS_PER_STEP = Fraction(1, 1000)
SPECKS_PER_VALUE = Fraction(1, 10**9)
# Damaged prices can make the search as long as they like. It gives up after this many steps,
# plus so many per edge.
FEW_STEPS = 2_000_000
STEPS_PER_EDGE = 500
# A step counts once more for each so many odd cuts that it handles.
CUTS_PER_STEP = 64

_FREE = Toll()


class TooLongError(Exception):
    """The search has used up its steps."""


def lower_bound(question: Question, prices: Prices) -> Fraction:
    """Return a cost below which no network answers the question."""
    network = Network(question, prices)
    paths = sum(network.requirements.values())
    if network.value <= 0 or not paths or not network.costs:
        return Fraction(0)
    # Costs far above the value have no part in the final rounding.
    step = math.gcd(*(cost for cost in network.costs if cost <= 2 * network.value))
    whole = step and step % network.unit == 0
    specks = step * SPECKS_PER_STEP if whole else network.value * SPECKS_PER_VALUE
    speck = int(specks / (4 * paths))
    lowest = _LabelSetting(network, speck).lowest_reduced_costs()
    # Each piece of a minimal network can be charged to a terminal that needs it, and a star to
    # any of its three.
    saving = sum(need * (4 * speck - lowest[t]) for t, need in network.requirements.items())
    return Fraction(rounded_up(network.value - saving, network.costs), network.unit)


class _LabelSetting:
    """The search finds, within four specks, a floor under each terminal's reduced costs."""

    def __init__(self, network: Network, speck: int) -> None:
        self._network, self._floor = network, -speck
        self._steps_left = FEW_STEPS + STEPS_PER_EDGE * len(network.length)

    def lowest_reduced_costs(self) -> dict[int, int]:
        legs, replaced = self._legs({})
        if horizon := self._horizon(legs):
            legs, replaced = self._legs(horizon)
        lowest = dict.fromkeys(self._network.requirements, 0)
        for node, here in legs.items():
            self._meet(node, here, lowest)
        # A piece costs no less than it does with a stand-in for one of its legs.
        return lowest | dict.fromkeys(replaced, min(lowest.values()))

    def _legs(self, horizon: dict[int, int]) -> tuple[dict[int, list[Legs]], set[int]]:
        """Return the legs that end at each node, and the terminals for which others have stood in.

        This is label setting: a leg's value never falls, and it goes on while that is negative.
        """
        network, order, crowd = self._network, count(), Crowd(self._network)
        heap = []
        for terminal, price in network.terminal_price.items():
            odd = frozenset(network.cuts_of_terminal.get(terminal, ()))
            heap.append((-price - self._price_of(odd), next(order), terminal, terminal, odd))
        heapify(heap)
        legs = defaultdict(list)
        kept: dict[tuple[int, int], list[tuple[int, Cuts]]] = defaultdict(list)
        while heap:
            value, _, terminal, node, odd = heappop(heap)
            rivals = kept[terminal, node]
            self._spend(1 + len(rivals), odd)
            # A rival that is no worse even if it pays for its extra cuts can take this one's place.
            if any(other + self._price_of(cuts - odd) <= value for other, cuts in rivals):
                continue
            rivals.append((value, odd))
            # A leg that meets at a node uses its own terminal's port. One that passes uses all.
            port = network.ports[node].get(terminal, _FREE) if node in network.ports else _FREE
            meeting = value + port.price + self._price_of(odd & port.teeth)
            legs[node].append(Legs(meeting, terminal, self._flipped(odd, port.teeth)))

            if node != terminal:
                toll = network.passage.get(node, _FREE)
                value += toll.price + self._price_of(odd & toll.teeth)
                if node in network.requirements or value >= horizon.get(node, 0) + self._floor:
                    continue
                if not crowd.lets_pass(node, terminal, odd):
                    continue
                odd = self._flipped(odd, toll.teeth)
            self._spend(len(network.arcs[node]), odd)
            for neighbour, e in network.arcs[node]:
                there, odd_there = value + network.length[e], odd
                if teeth := network.cuts_of_edge.get(e):
                    there += self._price_of(odd & teeth)
                    odd_there = self._flipped(odd, teeth)
                heappush(heap, (there, next(order), terminal, neighbour, odd_there))
        return legs, crowd.replaced

    def _horizon(self, legs: dict[int, list[Legs]]) -> dict[int, int]:
        """Return what a leg that leaves each node could still gain by meeting at another's port.

        Elsewhere a negative leg comes to meet it. There the negative one may be unable to pass.
        """
        network, horizon = self._network, {}
        heap: list[tuple[int, int]] = []
        for node, owners in network.ports.items():
            foreign = (leg.value for leg in legs.get(node, ()) if owners.keys() != {leg.terminal})
            value = min(foreign, default=0)
            heap += ((value + network.length[e], neighbour) for neighbour, e in network.arcs[node])
        heapify(heap)
        while heap and heap[0][0] < self._floor:
            value, node = heappop(heap)
            if node not in horizon and node not in network.requirements:
                horizon[node] = -value
                value += network.passage.get(node, _FREE).price
                for neighbour, e in network.arcs[node]:
                    heappush(heap, (value + network.length[e], neighbour))
        return horizon

    def _meet(self, node: int, legs: list[Legs], lowest: dict[int, int]) -> None:
        """Lower ``lowest`` to the reduced costs of the pieces that meet at a node."""

        def price_of(cuts: Cuts) -> int:
            self._spend(1, cuts)
            return self._price_of(cuts)

        def complete(these: list[Legs], partners: list[Legs], others: int) -> None:
            if len(partners) >= others:
                groups = (grouped(partners),) * others
                for leg in these:
                    assert leg.terminal is not None
                    lowest[leg.terminal] = lowest_piece(
                        leg, groups, lowest[leg.terminal], -self._floor, price_of
                    )

        best = min(leg.value for leg in legs)
        legs = [leg for leg in legs if leg.value + best < self._floor]
        if len(legs) < 2:
            return
        if node in self._network.requirements:
            own = [leg for leg in legs if leg.terminal == node]
            complete(own, legs, 1)
            complete(legs, own, 1)
        else:
            complete(legs, legs, 1)
            # A star with a leg that is not negative costs no less than the path of the other two.
            negative = [leg for leg in legs if leg.value < self._floor]
            complete(negative, negative, 2)

    def _flipped(self, odd: Cuts, teeth: set[int]) -> Cuts:
        if teeth:
            odd ^= teeth
            self._spend(1, odd)
        return odd

    def _price_of(self, cuts: Cuts) -> int:
        return sum(map(self._network.cut_price.__getitem__, cuts))

    def _spend(self, steps: int, odd: Cuts) -> None:
        self._steps_left -= steps * (1 + len(odd) // CUTS_PER_STEP)
        if self._steps_left < 0:
            raise TooLongError
