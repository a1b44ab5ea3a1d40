"""Links too dear to be bought change neither an answer nor its proof."""

import itertools
import random

import networkx as nx
import pytest
from api.support import STRICT
from cases import mixed_case, solve
from oracles import count_paths

from networkx_terminal_backup import (
    certified_bound,
    compare_methods,
    maximum_multiflow,
    min_cost_multiflow,
    terminal_backup,
    terminal_backup_relaxation,
)

pytestmark = STRICT
METHODS = [{"improve": False}, {}, {"method": "exact"}]


@pytest.mark.parametrize("options", METHODS, ids=str)
def test_an_unused_dear_route(options):
    G = nx.MultiGraph()
    nx.add_path(G, ["s", *range(999), "t"], cost=10**15)
    G.add_edges_from(("s", "t", {"cost": cost, "capacity": 20}) for cost in (20, 9, 3, 2, 1))
    result = terminal_backup(G, ["s", "t"], 40, **options)
    assert (result.cost, result.lower_bound, result.optimal) == (60, 60, True)
    assert certified_bound(G, result) == 60
    assert min_cost_multiflow(G, ["s", "t"], 40).cost == 60
    assert terminal_backup_relaxation(G, ["s", "t"], 40).cost == 60


def test_a_triangle_with_a_large_requirement_is_proven():
    G = nx.MultiGraph()
    for (u, v), cost in zip(["ab", "bc", "ac"], (1.1, 1.2, 1.3), strict=True):
        G.add_edge(u, v, cost=cost, capacity=20)
        G.add_edge(u, v, cost=1e6)
    result = terminal_backup(G, list("abc"), 33, method="exact")
    assert result.optimal
    assert result.cost == pytest.approx(17 * 1.1 + 17 * 1.2 + 16 * 1.3)


@pytest.mark.parametrize("options", METHODS, ids=str)
def test_a_long_free_route_beats_a_paid_edge(options):
    G = nx.ladder_graph(40)
    nx.set_edge_attributes(G, 0, "cost")
    G.add_edge(0, 39, cost=1)
    G.add_edge("x", "y", cost=10**15)
    result = terminal_backup(G, [0, 39], **options)
    assert (result.cost, result.lower_bound, result.optimal) == (0, 0, True)


def demanding_case(seed, rng):
    """Perhaps with large requirements, with float costs, and with a long free route."""
    case, factor = mixed_case(seed), rng.choice([1, 1, 11, 1001, 100_001])
    tariff = rng.choice([1, 1, 1.1, 4 / 3])
    edges = [(u, v, tariff * cost, factor * (most or 4)) for u, v, cost, most in case.edges]
    if rng.random() < 0.5:
        ladder = nx.relabel_nodes(nx.ladder_graph(rng.choice([10, 60])), lambda i: ("free", i))
        ends = zip(rng.sample(case.nodes, 2), [("free", 0), ("free", len(ladder) - 1)], strict=True)
        edges += [(u, v, 0, factor) for u, v in [*ladder.edges, *ends]]
    needs = {t: factor * r for t, r in case.requirements.items()}
    return case._replace(edges=edges, requirements=needs).feasible()


def dear_routes(case, rng):
    """Single links and long routes, each dearer than one copy of every edge of the case."""
    for i in range(rng.randint(1, 5)):
        cost = rng.choice([10**6, 10**9, 1e12 / 7, 10**12 + 1, 10**15])
        u, v = rng.sample(case.nodes, 2)
        route = [u, *(("dear", i, j) for j in range(rng.choice([0, 0, 2, 200]))), v]
        yield [(a, b, cost, rng.choice([1, None])) for a, b in itertools.pairwise(route)]


def same(a, b):
    return a == b if isinstance(a, int) else a == pytest.approx(b, rel=1e-10)


def test_networks_and_flows_at_random(seeds):
    for seed in seeds(30, 400):
        rng = random.Random(seed)
        plain = demanding_case(seed, rng)
        dear = plain._replace(edges=sum(dear_routes(plain, rng), plain.edges))
        known, answers = solve(compare_methods, plain), solve(compare_methods, dear)
        optimum = known.exact.cost
        # The checker rounds up to a common divisor of all the costs that are below its bound.
        is_below = any(edge[2] <= optimum for edge in dear.edges[len(plain.edges) :])
        step = min(edge[2] for edge in plain.edges if edge[2]) if is_below else 0
        assert known.exact.optimal, seed
        assert answers.exact.optimal, seed
        assert same(known.exact.cost, answers.exact.cost), seed
        for method in "rounded", "approximate", "exact":
            before, after = getattr(known, method), getattr(answers, method)
            assert (after.edges, after.optimal) == (before.edges, before.optimal), seed
            assert same(before.lower_bound, after.lower_bound), seed
            bound = certified_bound(dear.graph(), after)
            assert max(bound, after.lower_bound) <= optimum * (1 + 1e-14), seed
            assert bound >= certified_bound(plain.graph(), before) * (1 - 1e-7) - step, seed
            assert bound >= known.lp_bound * (1 - 1e-7), seed
        for function in min_cost_multiflow, terminal_backup_relaxation:
            assert same(known.lp_bound, solve(function, dear).cost), seed


def test_maximum_multiflows_at_random(seeds):
    """Only the routes that let no terminal send more are added."""

    def most(case):
        amounts = {(u, v, key): cap or 10**8 for key, (u, v, _, cap) in enumerate(case.edges)}
        return [count_paths(amounts, case.requirements, t, "edge") for t in case.requirements]

    added = 0
    for seed in seeds(12, 200):
        rng = random.Random(seed)
        plain = demanding_case(seed, rng)
        plain = dear = plain._replace(requirements=dict(list(plain.requirements.items())[:3]))
        limits = most(plain)
        for route in dear_routes(plain, rng):
            if most(wider := dear._replace(edges=dear.edges + route)) == limits:
                dear, added = wider, added + 1
        before, after = (maximum_multiflow(c.graph(), list(c.requirements)) for c in (plain, dear))
        assert before.value == after.value == sum(limits) / 2, seed
        assert same(before.cost, after.cost), seed
    assert added >= 5
