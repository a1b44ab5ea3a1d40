"""A deadline, a failing solver or Ctrl-C may strike the plain engine between any two steps."""

import functools
import itertools
import math
import random
from dataclasses import replace

import networkx as nx
import pytest
from cases import TRAPS, solve, with_a_gap
from interruptions import CALLS, DISTURBANCES, check_every_moment
from oracles import Case, is_feasible, textbook

from networkx_terminal_backup import compare_methods, terminal_backup
from networkx_terminal_backup._core import Problem
from networkx_terminal_backup._core.branch_and_price.rounds import Rounds
from networkx_terminal_backup._core.relaxation.primal_dual import solve as primal_dual


def grid_case(seed, connectivity):
    rng = random.Random(seed)
    G = nx.grid_2d_graph(9, 9)
    edges = [(u, v, rng.randint(20, 60), 1) for u, v in G.edges]
    terminals = rng.sample(list(G), 13)
    return Case(edges, dict.fromkeys(terminals, 3), connectivity).feasible()


def disturb(disturbance, call, case, **options):
    @functools.cache
    def is_solution(copies):
        return is_feasible(case, copies)

    def check(network):
        assert is_solution(tuple(case.solution(network)))

    def solve_case(function, **arguments):
        return solve(function, case, **arguments)

    optimum = round(textbook(case, integer=True))
    return check_every_moment(disturbance, call, solve_case, optimum, check, **options)


@pytest.mark.parametrize("connectivity", ["edge", "node"])
def test_a_deadline_in_the_relaxation_leaves_a_bound(connectivity, monkeypatch):
    monkeypatch.setattr(primal_dual, "FIRST_ARC_LIMIT", 10)
    monkeypatch.setattr(primal_dual, "ARC_LIMIT_GROWTH", 2)
    case = next(
        case
        for case in (grid_case(seed, connectivity) for seed in itertools.count())
        if solve(terminal_backup, case, improve=False).gap > 0.001
    )
    networks = disturb("deadline", "exact", case)
    bounds = {network.lower_bound for network in networks}
    relaxation = textbook(case)
    assert networks[0].optimal
    assert min(bounds) > 0
    assert len([bound for bound in bounds if bound < relaxation - 1e-6]) >= 2


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("disturbance", DISTURBANCES)
def test_every_claim_holds_in_every_method(disturbance, call, seeds):
    for case in [TRAPS[1][0], *map(with_a_gap, seeds(1, 40))]:
        assert disturb(disturbance, call, case)


@pytest.mark.parametrize("disturbance", DISTURBANCES)
def test_every_claim_holds_while_branching(disturbance, monkeypatch):
    monkeypatch.setattr(Rounds, "cut", lambda *_: False)
    parameters = replace(Problem.default_parameters, crowded=math.inf, matching_delay=math.inf)
    monkeypatch.setattr(Problem, "default_parameters", parameters)
    networks = disturb(disturbance, "exact", TRAPS[0][0])
    is_stopped_early = not all(network.optimal for network in networks)
    assert is_stopped_early == (disturbance in ("deadline", "both solvers fail"))


@pytest.mark.parametrize("disturbance", DISTURBANCES)
def test_every_claim_holds_in_an_edge_cover(disturbance):
    G = nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(7))
    case = Case([(u, v, 10 + u % 2, None) for u, v in G.edges], dict.fromkeys(G, 1))
    assert disturb(disturbance, "comparison", case, steps=10)[2].optimal


def test_a_limit_that_has_passed_still_gives_all_three_answers():
    case = grid_case(0, "edge")
    comparison = solve(compare_methods, case, time_limit=1e-9)
    for result in comparison.rounded, comparison.approximate, comparison.exact:
        assert is_feasible(case, case.solution(result))
        assert not result.optimal
        assert 0 < result.lower_bound < textbook(case)
