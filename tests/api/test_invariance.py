"""Changes of presentation that must leave the bound and the optimum alone."""

import functools
import random

import networkx as nx
import pytest
from api.support import STRICT, random_case, to_igraph

from networkx_terminal_backup import compare_methods, terminal_backup

pytestmark = STRICT

SEEDS = range(60)


def solve(G, needs, seed, scale=1):
    connectivity = "node" if seed % 2 else "edge"
    comparison = compare_methods(G, needs, connectivity=connectivity, partial=True)
    assert comparison.exact.optimal
    return comparison.lp_bound / scale, comparison.exact.cost / scale


@functools.cache
def reference(seed):
    return pytest.approx(solve(*random_case(seed), seed), rel=1e-9, abs=1e-9)


def test_the_cases_include_integrality_gaps():
    values = [reference(seed).expected for seed in SEEDS]
    assert sum(bound < optimum - 0.1 for bound, optimum in values) >= 5


def test_relabelling_nodes():
    for seed in SEEDS:
        G, needs = random_case(seed)
        order = random.Random(seed).sample(list(G), len(G))
        label = {node: [i, f"n{i}", (i, "x")][i % 3] for i, node in enumerate(order)}
        H = nx.MultiGraph()
        H.add_nodes_from(label.values())
        H.add_edges_from((label[u], label[v], data) for u, v, data in G.edges(data=True))
        assert solve(H, {label[t]: r for t, r in needs.items()}, seed) == reference(seed), seed


def test_shuffling_edges():
    for seed in SEEDS:
        G, needs = random_case(seed)
        edges = [(v, u, data) for u, v, data in G.edges(data=True)]
        random.Random(seed).shuffle(edges)
        H = nx.MultiGraph(edges)
        H.add_nodes_from(G)
        assert solve(H, needs, seed) == reference(seed), seed


@pytest.mark.parametrize("scale", [1e-9, 10**9])
def test_scaling_costs(scale):
    for seed in SEEDS:
        G, needs = random_case(seed)
        for *_, data in G.edges(data=True):
            data["cost"] *= scale
        assert solve(G, needs, seed, scale) == reference(seed), seed


def test_switching_library():
    for seed in SEEDS:
        G, needs = random_case(seed)
        assert solve(to_igraph(G), needs, seed) == reference(seed), seed


def test_the_order_of_terminals_does_not_change_the_network():
    for seed in SEEDS[:20]:
        G, needs = random_case(seed)
        backwards = dict(reversed(needs.items()))
        assert terminal_backup(G, needs, partial=True) == terminal_backup(
            G, backwards, partial=True
        )
