"""Each terminal's cheapest legs under the current prices, up to a given label.

A leg's label is its length less its terminal's reward and the worth of the terminal's
cuts. It carries the set of cuts in which its count is odd. A tooth of such a cut costs
the cut's worth and takes it out of the set; any other tooth is free and puts its cut
in. Two legs that meet pay for the cuts that they share. Without cuts this is Dijkstra's
algorithm; with them a node keeps every leg that could still turn out the cheapest.
"""

from __future__ import annotations

import math
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ..arrays import starts
from ..control import TooLarge
from ..instance import Floats, Instance, Ints
from ..jit import filled, helper, kernel
from ..relaxation.prices import PricedGraph
from .odd_sets import CutPrices

MOST_LABELS = 5_000_000


class Balls(NamedTuple):
    """One *label* for each leg, grouped by terminal; the first is the terminal itself.

    ``arrival`` is the label on reaching ``node``, and ``meeting`` adds the cost of ending
    there. The last step takes ``edge`` from the label ``parent``. The search went on
    from the ``inner`` labels only. The odd cuts at the meeting are a linked list from
    the cell ``odd``, through ``cell_cut`` and ``cell_next``. -1 stands for none.
    """

    terminal: Ints
    node: Ints
    parent: Ints
    edge: Ints
    inner: Ints
    odd: Ints
    arrival: Floats
    meeting: Floats
    cell_cut: Ints
    cell_next: Ints


class Extent(NamedTuple):
    """How far the balls grow.

    A terminal goes on from labels up to ``reach``, while it has fewer than ``base``
    labels plus ``growth`` for each negative one.
    """

    reach: float
    base: float = math.inf
    growth: float = 0.0


class _Cuts(NamedTuple):
    """The cuts of each place: an edge, a node after the edges, or a terminal after those."""

    start: Ints
    cut: Ints
    terminal: Ints
    worth: Floats


def grow_balls(instance: Instance, priced: CutPrices, extent: Extent) -> Balls:
    sets, first_terminal = priced.sets, instance.edge_count + instance.node_count
    place = np.concatenate([sets.teeth.place, sets.terminal + first_terminal])
    order = place.argsort(kind="stable")
    cuts = _Cuts(
        starts(np.bincount(place, minlength=first_terminal + len(instance.terminals))),
        np.concatenate([sets.tooth_cut, sets.terminal_cut])[order],
        np.concatenate([sets.teeth.terminal, sets.terminal])[order],
        priced.worth,
    )
    graph = priced.prices.graph(instance)
    roots, reward = instance.terminals, priced.prices.reward
    whole, real, cell_cut, cell_next = _grow(graph, cuts, roots, reward, *extent, MOST_LABELS)
    if len(real) > 2 * MOST_LABELS:
        raise TooLarge.of(MOST_LABELS, "labels")
    columns = *whole.reshape(-1, 6).T.copy(), *real.reshape(-1, 2).T.copy()
    return Balls._make((*columns, cell_cut, cell_next))


@kernel
def _grow(
    graph: PricedGraph,
    cuts: _Cuts,
    roots: Ints,
    reward: Floats,
    reach: float,
    base: float,
    growth: float,
    most: int,
) -> tuple[Ints, Floats, Ints, Ints]:
    start, head, edge, terminal_index, length, passing = graph[:6]
    toll_start, toll_terminal, toll_meeting = graph[6:]
    place_start, worth = cuts.start, cuts.worth
    cells = [(0, 0)][:0]
    whole = [0][:0]
    real = [0.0][:0]
    # Per node, the current terminal's offers as a linked list: label, odd cuts, next.
    offered_by = filled(len(passing), -1)
    last_offer = filled(len(passing), -1)
    for root in roots:
        t = terminal_index[root]
        here, odd = -reward[t], -1
        home = len(length) + len(passing) + t
        for i in range(place_start[home], place_start[home + 1]):
            cells.append((cuts.cut[i], odd))
            here, odd = here - worth[cuts.cut[i]], len(cells) - 1
        offers = [(here, odd, -1, root, -1, -1)]  # Then its node, parent and edge.
        offered_by[root], last_offer[root] = t, 0
        heap = [(here, 0)]
        allowed = base
        while len(heap) > 0 and len(real) <= 2 * most:
            arrival, offer = heappop(heap)
            _, odd, _, u, parent, taken = offers[offer]
            rival = last_offer[u]
            while rival > offer and not _dominates(offers[rival], arrival, odd, cells, worth):
                rival = offers[rival][2]
            if rival > offer:
                continue

            meeting, here, odd_there, odd_on = arrival, arrival + passing[u], odd, odd
            for i in range(toll_start[u], toll_start[u + 1]):
                if toll_terminal[i] == t:
                    meeting += toll_meeting[i]
            for i in range(place_start[len(length) + u], place_start[len(length) + u + 1]):
                here, odd_on = _bite(here, odd_on, cuts.cut[i], cells, worth)
                if cuts.terminal[i] == t:
                    meeting, odd_there = _bite(meeting, odd_there, cuts.cut[i], cells, worth)
            inner = u == root or (terminal_index[u] < 0 and here <= reach and len(offers) < allowed)
            label = len(real) // 2
            for value in (t, u, parent, taken, int(inner), odd_there):
                whole.append(value)
            real.append(arrival)
            real.append(meeting)
            if not inner:
                continue
            if here < 0.0:
                allowed += growth

            for a in range(start[u], start[u + 1]):
                v, e = head[a], edge[a]
                if len(offers) >= allowed:
                    break
                if v == root or e == taken:
                    continue
                there, odd = here + length[e], odd_on
                for i in range(place_start[e], place_start[e + 1]):
                    there, odd = _bite(there, odd, cuts.cut[i], cells, worth)
                if offered_by[v] != t:
                    offered_by[v], last_offer[v] = t, -1
                rival = last_offer[v]
                while rival >= 0 and not _dominates(offers[rival], there, odd, cells, worth):
                    rival = offers[rival][2]
                if rival < 0:
                    offers.append((there, odd, last_offer[v], v, label, e))
                    last_offer[v] = len(offers) - 1
                    heappush(heap, (there, len(offers) - 1))
    return (
        np.array(whole, np.int64),
        np.array(real, np.float64),
        np.array([cell[0] for cell in cells], np.int64),
        np.array([cell[1] for cell in cells], np.int64),
    )


@helper
def _bite(
    label: float, odd: int, cut: int, cells: list[tuple[int, int]], worth: Floats
) -> tuple[float, int]:
    """Cross a tooth of ``cut``: the new label and the new list of odd cuts."""
    found = odd
    while found >= 0 and cells[found][0] != cut:
        found = cells[found][1]
    if found < 0:
        cells.append((cut, odd))
        return label, len(cells) - 1
    rest = cells[found][1]
    while odd != found:
        cells.append((cells[odd][0], rest))
        rest, odd = len(cells) - 1, cells[odd][1]
    return label + worth[cut], rest


@helper
def _dominates(
    offer: tuple[float, int, int, int, int, int],
    label: float,
    odd: int,
    cells: list[tuple[int, int]],
    worth: Floats,
) -> bool:
    """Whether ``offer`` is no worse even after paying for the cuts that only it has."""
    worst, own = offer[0], offer[1]
    while own >= 0 and own != odd and worst <= label:
        other = odd
        while other >= 0 and cells[other][0] != cells[own][0]:
            other = cells[other][1]
        if other < 0:
            worst += worth[cells[own][0]]
        own = cells[own][1]
    return worst <= label
