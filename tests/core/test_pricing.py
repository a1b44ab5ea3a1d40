"""Pricing and cuts, against an enumeration of all pieces and of all ways to combine them."""

import itertools
import math
import operator
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from cases import problem, random_case, ringed_case, rounded_problem

from networkx_terminal_backup._core import Control
from networkx_terminal_backup._core.base.work import Budget
from networkx_terminal_backup._core.branch_and_price.parameters import Parameters
from networkx_terminal_backup._core.branch_and_price.pricing import pricer
from networkx_terminal_backup._core.columns.capacity_rows import NO_CAPACITY_ROWS, CapacityRows
from networkx_terminal_backup._core.columns.duals import Duals
from networkx_terminal_backup._core.columns.odd_sets import OddSets


def pricer_without_duals(solver, tuning):
    instance, optimum = solver._instance, solver._optimum
    nothing = Duals(np.zeros(len(instance.terminals)), NO_CAPACITY_ROWS, np.zeros(0))
    start = optimum._replace(
        duals=nothing, owner=instance.terminal_index, potential=0 * optimum.potential
    )
    pricing = pricer.Pricer(solver.best, start, tuning, Budget(), Control())
    pricing._tolerance = 1e-9
    return pricing


def all_pieces(instance):
    """Each path and star as its ends, and a count of the limits that it uses.

    A limit is ``(edge, -1)``, or a port ``(edge_count + node, terminal)``.
    """
    terminals, offset = instance.terminals.tolist(), instance.edge_count
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(instance.node_count))
    graph.add_edges_from(
        zip(instance.tail.tolist(), instance.head.tolist(), range(offset), strict=True)
    )

    def legs(t, centre):
        open_nodes = (set(graph) - set(terminals)) | {terminals[t], centre}
        for steps in nx.all_simple_edge_paths(graph.subgraph(open_nodes), terminals[t], centre):
            uses = Counter((e, -1) for _, _, e in steps)
            if instance.node_disjoint:
                uses.update((offset + u, s) for u, _, _ in steps[1:] for s in range(len(terminals)))
                uses[offset + centre, t] += centre not in terminals
            yield t, uses

    for centre in graph:
        arriving = [
            leg for t, home in enumerate(terminals) if home != centre for leg in legs(t, centre)
        ]
        if centre in terminals:
            yield from (({t, terminals.index(centre)}, uses) for t, uses in arriving)
            continue
        for size in (2, 3):
            for chosen in itertools.combinations(arriving, size):
                if len(ends := {t for t, _ in chosen}) == size:
                    yield ends, sum((uses for _, uses in chosen), Counter())


def pairs(limits):
    return list(zip(limits.place.tolist(), limits.terminal.tolist(), strict=True))


def coefficients(cuts, ends, uses):
    counts = [0] * cuts.size
    for t, cut in zip(cuts.terminal, cuts.terminal_cut, strict=True):
        counts[cut] += t in ends
    for tooth, cut in zip(pairs(cuts.teeth), cuts.tooth_cut, strict=True):
        counts[cut] -= uses[tooth]
    return np.array([math.ceil(count / 2) for count in counts])


def reduced_cost(cost, duals, ends, uses):
    paid = sum(cost[place] * times for (place, t), times in uses.items() if t == -1)
    paid += sum(
        uses[limit] * w for limit, w in zip(pairs(duals.capacity_rows), duals.capacity, strict=True)
    )
    earned = duals.terminal[list(ends)].sum() + coefficients(duals.cuts, ends, uses) @ duals.cut
    return paid - earned


def random_rows(instance, rng):
    """All limits, and four cuts."""
    count = len(instance.terminals)
    inner = np.flatnonzero((instance.terminal_index < 0) & instance.node_disjoint)
    ports = CapacityRows.of_ports(
        inner.repeat(count), np.tile(np.arange(count), len(inner)), instance
    )
    limits = CapacityRows.of_edges(np.arange(instance.edge_count)).joined(ports)
    terminal_cut, terminal = (rng.random((4, count)) < 0.6).nonzero()
    tooth_cut, tooth = (rng.random((4, limits.size)) < 0.2).nonzero()
    return limits, OddSets(4, terminal, terminal_cut, limits.only(tooth), tooth_cut)


def favouring_stars(instance, pieces, duals):
    """One cut round all terminals, as high as it can be without a negative path."""
    count = len(instance.terminals)
    cut = OddSets(
        1, np.arange(count), np.zeros(count, int), NO_CAPACITY_ROWS, NO_CAPACITY_ROWS.place
    )
    cuts = duals.cuts.joined(cut)
    duals = Duals(
        np.zeros(count), duals.capacity_rows, duals.capacity / 10, cuts, np.zeros(cuts.size)
    )
    paths = [reduced_cost(instance.cost, duals, *piece) for piece in pieces if len(piece[0]) == 2]
    return duals._replace(cut=np.append(duals.cut[1:], min(paths)))


def test_the_lowest_reduced_cost_is_that_of_brute_force(seeds):
    """One pricer sees a few duals change at a time, so what it remembers is tested too."""
    tuning = Parameters(first_width=10**6, few_arcs=10**6)
    met = Counter()
    for seed in seeds(60, 1500):
        rng = np.random.default_rng(seed)
        G = nx.gnm_random_graph(8, 11, seed)
        case = random_case(seed)._replace(
            edges=[(u, v, int(rng.integers(1, 10)) * (4 if v < 3 else 1), 1) for u, v in G.edges],
            requirements=dict.fromkeys(range(3 + seed % 2), 2),
        )
        instance = problem(case)._instance
        if not instance.edge_count:
            continue
        pieces, count = list(all_pieces(instance)), len(instance.terminals)
        limits, cuts = random_rows(instance, rng)
        pricing = pricer_without_duals(rounded_problem(case), tuning)
        scale = instance.cost.mean()
        values = [np.zeros(size) for size in (count, limits.size, cuts.size)]
        for step in range(8):
            for i, (most, share) in enumerate([(1.6, 0.3), (2.0, 0.1), (1.0, 0.2)]):
                fresh = (
                    scale * most * rng.random(len(values[i])) * (rng.random(len(values[i])) < 0.8)
                )
                values[i] = np.where(rng.random(len(fresh)) < share, fresh, values[i])
            duals = Duals(values[0], limits, values[1], cuts, values[2])
            if step == 7:
                duals = favouring_stars(instance, pieces, duals)
            least, size = min((reduced_cost(instance.cost, duals, *p), len(p[0])) for p in pieces)
            found, lowest = pricing.price(duals, instance.cost)
            assert lowest == pytest.approx(min(least, 0), abs=1e-6), seed
            assert bool(len(found)) == (least < -1e-6)
            met["none" if least >= 0 else size, instance.node_disjoint] += 1
    assert len(met) == 6, met


def test_a_path_whose_centre_only_one_leg_can_reach():
    """The leg of a cannot pass v, where c's port is dear, and that of b ends at w."""
    edges = [
        ("a", "v", 1, 1),
        ("c", "v", 20, 1),
        ("v", "w", 2, 1),
        ("w", "b", 2, 1),
        ("w", "c", 20, 1),
    ]
    case = random_case(0)._replace(
        edges=edges, requirements=dict.fromkeys("abc", 2), connectivity="node"
    )
    prepared = problem(case)._prepared
    instance, unit = prepared.instance, prepared.scale.unit
    port = CapacityRows.of_ports(np.array([case.nodes.index("v")]), np.array([2]), instance)
    pricing = pricer_without_duals(rounded_problem(case), Parameters())
    duals = Duals(np.array([6, 1, 0]) / unit, port, np.array([50 / unit]))
    assert pricing.price(duals, instance.cost).lowest * unit == pytest.approx(5 - 7)


def whole_solutions(instance, pieces, chosen=(), start=0):
    """Each way to meet the requirements within the limits, adding only pieces that help."""
    served = Counter(t for i in chosen for t in pieces[i][0])
    short = [t for t, need in enumerate(instance.requirement) if served[t] < need]
    if not short:
        yield chosen
        return
    used = sum((pieces[i][1] for i in chosen), Counter())
    for i, (ends, uses) in enumerate(pieces[start:], start):
        room = ((instance.capacity[place] if t == -1 else 1) - used[place, t] for place, t in uses)
        if short[0] in ends and all(map(operator.le, uses.values(), room)):
            again = served[short[0]] + 1 < instance.requirement[short[0]]
            yield from whole_solutions(instance, pieces, (*chosen, i), i if again else 0)


def test_the_cuts_hold_for_enumerated_whole_solutions(seeds):
    met = Counter()
    for seed in seeds(900, 4000):
        case = ringed_case(seed, rings=(1, 1))
        solver = rounded_problem(case)
        instance = solver._instance
        if solver.rounded().optimal or instance.node_count > 7 or instance.requirement.sum() > 13:
            continue
        solver._search.run()
        cuts = solver._search.rounds.master.duals().cuts
        pieces = list(all_pieces(instance))
        columns = [coefficients(cuts, *piece) for piece in pieces]
        sides = cuts.right_sides(instance)
        # The pieces that the cuts like least come first, in case there are too many solutions.
        order = sorted(range(len(pieces)), key=lambda i: columns[i].sum() - len(pieces[i][0]))
        pieces, columns = [pieces[i] for i in order], [columns[i] for i in order]
        for chosen in itertools.islice(whole_solutions(instance, pieces), 1000):
            assert (sum(columns[i] for i in chosen) >= sides).all(), case
            met["solutions"] += 1
        met["with teeth"] += cuts.teeth.size > 0
        met["without"] += cuts.teeth.size == 0
    assert min(met.values()) >= 5, met
