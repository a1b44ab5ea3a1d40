"""The hot loops against oracles, and on shapes that are hard for them."""

import random

import networkx as nx
import pytest
from cases import mixed_case, solve
from oracles import Case, is_feasible, max_flow, textbook

from networkx_terminal_backup import terminal_backup, terminal_connectivity
from networkx_terminal_backup._core.flows import single


def test_connectivity_against_maximum_flow():
    for seed in range(100):
        case = mixed_case(seed)
        case = case._replace(edges=[(*edge[:3], edge[3] or 5) for edge in case.edges])
        expected = {t: max_flow(case, case.capacities, t) for t in case.requirements}
        assert solve(terminal_connectivity, case) == expected


@pytest.mark.parametrize("connectivity", ["edge", "node"])
def test_dear_access_links_to_a_cheap_core(connectivity, monkeypatch):
    """Searches by cost give up here, and one terminal's moat could cover the core."""
    monkeypatch.setattr(single, "SMALLEST_EFFORT", 1)
    monkeypatch.setattr(single, "SHARES_PER_SEARCH", 1)
    rng = random.Random(0)
    core = nx.grid_2d_graph(8, 8)
    edges = [(u, v, rng.randint(0, 9), 1) for u, v in core.edges]
    for t in range(15):
        edges += [(t, node, rng.randint(10**5, 10**6), 1) for node in rng.sample(list(core), 3)]
    case = Case(edges, dict.fromkeys(range(15), 2), connectivity)
    result = solve(terminal_backup, case, improve=False)
    assert is_feasible(case, case.solution(result))
    assert result.lower_bound == pytest.approx(textbook(case), rel=1e-12)


def test_a_hub_with_thousands_of_terminals():
    result = terminal_backup(nx.star_graph(3001), range(1, 3002))
    assert (result.cost, result.optimal) == (3001, True)


def test_many_terminals_that_meet_at_hubs():
    G = nx.barabasi_albert_graph(120, 2, seed=1)
    edges = [(u, v, 1 + (u * v) % 3, 1) for u, v in G.edges]
    case = Case(edges, dict.fromkeys(range(80, 120), 2), "node").feasible()
    assert solve(terminal_backup, case, improve=False).lower_bound == pytest.approx(
        textbook(case), rel=1e-9
    )


@pytest.mark.parametrize("connectivity", ["edge", "node"])
def test_large_capacities_that_all_differ(connectivity):
    for seed in range(30):
        rng, case = random.Random(seed), mixed_case(seed, connectivity=connectivity)
        case = case._replace(edges=[(*edge[:3], rng.randint(1, 10**6)) for edge in case.edges])
        expected = {t: max_flow(case, case.capacities, t) for t in case.requirements}
        assert solve(terminal_connectivity, case) == expected
