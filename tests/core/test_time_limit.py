"""A deadline may fall between any two steps. A fake clock makes it fall at each."""

import itertools
import math
import random

import networkx as nx
import pytest
from cases import solve
from oracles import Case, is_feasible, textbook

from networkx_terminal_backup import compare_methods, terminal_backup
from networkx_terminal_backup._core import Control
from networkx_terminal_backup._core.base import containers
from networkx_terminal_backup._core.relaxation.primal_dual import solve as primal_dual


def grid_case(seed, connectivity):
    rng = random.Random(seed)
    G = nx.grid_2d_graph(9, 9)
    edges = [(u, v, rng.randint(20, 60), 1) for u, v in G.edges]
    terminals = rng.sample(list(G), 13)
    return Case(edges, dict.fromkeys(terminals, 3), connectivity).feasible()


@pytest.mark.parametrize("connectivity", ["edge", "node"])
def test_every_moment_gives_a_feasible_network_and_a_valid_bound(connectivity, monkeypatch):
    monkeypatch.setattr(primal_dual, "FIRST_PATIENCE", 10)
    monkeypatch.setattr(primal_dual, "PATIENCE_GROWTH", 2)
    monkeypatch.setattr(containers, "STEPS_BETWEEN_LOOKS", 300)
    case = next(
        case
        for case in (grid_case(seed, connectivity) for seed in itertools.count())
        if solve(terminal_backup, case, improve=False).gap > 0.001
    )
    lp, optimum = textbook(case), round(textbook(case, integer=True))
    bounds = set()
    for moment in itertools.count():
        clock = itertools.chain(itertools.repeat(math.inf, moment), itertools.repeat(0.0))
        monkeypatch.setattr(Control, "seconds_left", lambda _, clock=clock: next(clock))
        result = solve(terminal_backup, case, method="exact", time_limit=1000)
        assert is_feasible(case, case.solution(result))
        assert 0 < result.lower_bound <= optimum <= result.cost
        bounds.add(result.lower_bound)
        if result.optimal:
            break
    assert result.cost == optimum
    assert len([bound for bound in bounds if bound < lp - 1e-6]) >= 2


def test_a_limit_that_has_passed_still_gives_all_three_answers():
    case = grid_case(0, "edge")
    comparison = solve(compare_methods, case, time_limit=1e-9)
    for result in comparison.rounded, comparison.approximate, comparison.exact:
        assert is_feasible(case, case.solution(result))
        assert not result.optimal
        assert 0 < result.lower_bound < textbook(case)
