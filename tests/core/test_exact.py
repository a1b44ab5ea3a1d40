"""The exact mode and the improvement, against the textbook ILP and brute force."""

import math
import random
from collections import Counter

import networkx as nx
import pytest
from cases import TRAPS, mixed_case, problem, random_case, ringed_case, solve
from oracles import Case, brute_force, is_feasible, textbook

from networkx_terminal_backup import terminal_backup
from networkx_terminal_backup._core.integer import balls, cutting, exact, improve


def search_from_a_poor_start(case, solver="highs"):
    """The improvement nearly always finds the optimum, which would hide a blind search."""
    solver = problem(case, solver)
    solver._improved = solver._priced(solver._instance.capacity, solver._optimum.bound)
    return solver.exact()


def last_resorts(case, cutoff, solver="highs"):
    """The solutions of the models that follow the cuts, which seldom leave them any work."""
    solver = problem(case, solver)
    instance, control = solver._instance, solver._control
    cutoff /= solver._prepared.unit
    found = [exact.search_legs(instance, solver._optimum, cutoff, control)]
    if (instance.capacity >= instance.requirement.max()).all() and not instance.node_disjoint:
        found.append(exact.search_stars(solver._cuts, cutoff, control))
        solver._cuts.step()
        found.append(exact.search_stars(solver._cuts, cutoff, control))
    return [solver._prepared.reduction.expand(copies).tolist() for copies, _ in found]


def with_a_gap(seed):
    """The first case of a seeded series whose rounding does not meet the bound."""
    for attempt in range(1000):
        case = mixed_case(10**6 + 1000 * seed + (seed + attempt) % 1000)
        answer = problem(case).rounded()
        if not answer.optimal:
            return case
    raise AssertionError(seed)


def test_random_multigraphs(seeds):
    gaps = Counter()
    for case in [*map(mixed_case, seeds(40, 1000)), *map(with_a_gap, seeds(60, 500))]:
        optimum = round(textbook(case, integer=True))
        rounded = solve(terminal_backup, case, improve=False)
        improved = solve(terminal_backup, case)
        proven = solve(terminal_backup, case, method="exact")
        assert (proven.cost, proven.lower_bound, proven.optimal) == (optimum, optimum, True), case
        assert optimum <= improved.cost <= rounded.cost
        assert improved.optimal == (improved.cost == improved.lower_bound)
        assert is_feasible(case, case.solution(proven))
        assert is_feasible(case, case.solution(improved))
        if optimum > rounded.lower_bound:
            assert case.cost(search_from_a_poor_start(case).copies) == optimum, case
            # Pruning is hardest when the search may look only a hair beyond the optimum.
            for found in last_resorts(case, optimum + 1e-6) + last_resorts(case, 1.2 * optimum):
                assert case.cost(found) == optimum, case
                assert is_feasible(case, found), case
            capacities = {edge[3] for edge in case.edges}
            gaps["any"] += 1
            gaps[case.connectivity] += 1
            gaps["unlimited"] += None in capacities
            gaps["above 1"] += bool(capacities & {2, 3})
    print(gaps)
    assert gaps["any"] >= len(seeds(40, 200))
    assert len(gaps) == 5
    assert min(gaps.values()) >= 8, gaps


def test_tiny_graphs_against_brute_force(seeds):
    gaps = 0
    for seed in seeds(200, 2000):
        case = ringed_case(seed, rings=(1, 1)) if seed % 2 else random_case(seed, nodes=(3, 6))
        if math.prod(most + 1 for most in case.capacities) <= 20_000:
            optimum = brute_force(case)
            assert solve(terminal_backup, case, method="exact").cost == optimum, case
            gaps += optimum > textbook(case) + 1e-6
    assert gaps >= 10


@pytest.mark.parametrize(("trap", "lp", "optimum"), TRAPS)
@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_traps(trap, lp, optimum, solver):
    assert solve(terminal_backup, trap, solver=solver).lower_bound == lp
    assert trap.cost(search_from_a_poor_start(trap, solver).copies) == optimum


def test_both_solvers_agree(seeds):
    for case in map(with_a_gap, seeds(15, 200)):
        optimum = round(textbook(case, integer=True))
        result = solve(terminal_backup, case, method="exact", solver="cbc")
        assert (result.cost, result.optimal) == (optimum, True), case
        assert case.cost(search_from_a_poor_start(case, "cbc").copies) == optimum, case
        assert case.cost(last_resorts(case, optimum + 0.5, "cbc")[0]) == optimum, case


def test_costs_that_are_not_integers(seeds):
    for seed in seeds(20, 200):
        rng = random.Random(seed)
        case = with_a_gap(seed)
        edges = [(u, v, cost * rng.uniform(0.09, 0.1), most) for u, v, cost, most in case.edges]
        case = case._replace(edges=edges)
        result = solve(terminal_backup, case, method="exact")
        assert result.optimal
        assert result.cost == pytest.approx(textbook(case, integer=True), rel=1e-6)


def test_a_star_that_the_relaxation_does_not_touch():
    edges = [(0, 1, 10, 1), (1, 2, 10, 1), (0, 2, 10, 1), *((t, "hub", 6, 1) for t in range(3))]
    case = Case(edges, dict.fromkeys(range(3), 1))
    assert solve(terminal_backup, case, improve=False).cost == 20
    assert solve(terminal_backup, case).cost == 18


@pytest.mark.parametrize("capacity", [None, 10**6])
def test_huge_odd_requirements(capacity):
    G = nx.cycle_graph(5)
    nx.set_edge_attributes(G, 10, "cost")
    result = terminal_backup(G, G, 10**6 + 1, capacity=capacity, method="exact")
    assert (result.cost, result.optimal) == (10 * (5 * (10**6 + 1) + 1) // 2, True)


def test_the_improvement_settles_what_its_cuts_leave(seeds, monkeypatch):
    monkeypatch.setattr(improve, "ROUNDS", 1)
    gains = 0
    for case in map(with_a_gap, seeds(30, 300)):
        result = solve(terminal_backup, case)
        assert is_feasible(case, case.solution(result))
        gains += result.cost < solve(terminal_backup, case, improve=False).cost
    assert gains >= 3


def pentagon(capacity):
    G = nx.cycle_graph(5)
    nx.set_edge_attributes(G, 10.5, "cost")
    nx.set_edge_attributes(G, capacity, "capacity")
    G.add_edge(5, 6, cost=1, capacity=2)
    return G, dict.fromkeys(range(5), 1) | {5: 2, 6: 0}


@pytest.mark.parametrize("capacity", [1, None])
def test_the_search_goes_on_when_the_cuts_stall(capacity, monkeypatch):
    monkeypatch.setattr(cutting.CutProgram, "_add_cuts", lambda *_: 0)
    result = terminal_backup(*pentagon(capacity), method="exact")
    assert (result.cost, result.lower_bound, result.optimal) == (33.5, 33.5, True)


@pytest.mark.parametrize(("module", "limit"), [(balls, "MOST_LABELS"), (exact, "MOST_COLUMNS")])
@pytest.mark.parametrize("capacity", [1, None])
def test_a_model_past_its_limit_gives_a_warning(module, limit, capacity, monkeypatch):
    monkeypatch.setattr(cutting.CutProgram, "_add_cuts", lambda *_: 0)
    monkeypatch.setattr(module, limit, 2)
    with pytest.warns(Warning, match="not proven optimal.*more than 2 "):
        result = terminal_backup(*pentagon(capacity), method="exact")
    assert (result.cost, result.lower_bound, result.optimal) == (33.5, 28.25, False)


def test_cuts_on_grids_with_long_legs(seeds):
    """Legs with many detours make the pricing keep several labels at a node."""
    gaps = 0
    for seed in seeds(50, 400):
        rng = random.Random(seed)
        G = nx.grid_2d_graph(7, 7)
        edges = [(u, v, rng.randint(20, 40), rng.choice([1, 1, 1, 2])) for u, v in G.edges]
        requirements = {t: rng.randint(2, 3) for t in rng.sample(list(G), 7)}
        case = Case(edges, requirements, rng.choice(["edge", "node"])).feasible()
        if not problem(case).rounded().optimal:
            gaps += 1
            answer = search_from_a_poor_start(case)
            assert answer.optimal
            assert case.cost(answer.copies) == round(textbook(case, integer=True)), case
    assert gaps >= 8
