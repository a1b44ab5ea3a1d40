"""The extreme point, against an enumeration of all cuts and bisets."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from cases import problem, random_case, ringed_case, solve
from oracles import Case, cut_constraints, textbook

from networkx_terminal_backup import terminal_backup, terminal_backup_relaxation
from networkx_terminal_backup._core import Control
from networkx_terminal_backup._core.relaxation.extreme_point import extreme_point


def assert_minimal_extreme_point(case, solution):
    x = np.array(solution, float)
    rows, sides = cut_constraints(case)
    capacity = np.array([np.inf if edge[3] is None else edge[3] for edge in case.edges])
    assert (2 * x % 1 == 0).all()
    assert (rows @ x >= sides).all(), case
    assert (x <= capacity).all()
    tight = rows[rows @ x == sides]
    bounds = np.eye(len(x))[(x == 0) | (x == capacity)]
    assert np.linalg.matrix_rank(np.vstack([tight, bounds])) == len(x), case
    assert tight.any(axis=0)[x > 0].all(), case


def small_case(seed):
    return ringed_case(seed, rings=(1, 1)) if seed % 4 == 0 else random_case(seed, nodes=(4, 8))


def test_the_relaxation_is_a_minimal_extreme_point(seeds):
    met = Counter()
    for seed in seeds(300, 3000):
        case = small_case(seed)
        result = solve(terminal_backup_relaxation, case)
        assert_minimal_extreme_point(case, case.solution(result))
        assert result.cost == pytest.approx(textbook(case))
        met["fractional"] += any(x % 1 for x in result.edges.values())
        met["free edge"] += any(case.edges[key][2] == 0 for *_, key in result.edges)
    assert min(met.values()) >= 10, met


def test_a_mixture_of_optima_leads_to_an_extreme_point(seeds):
    """With unit costs, the order of the edges decides which optimum is found."""
    moved = 0
    for seed in seeds(300, 3000):
        case = small_case(seed)
        case = case._replace(edges=[(u, v, 1, most) for u, v, _, most in case.edges])
        one = case.solution(solve(terminal_backup_relaxation, case))
        turned = case._replace(edges=case.edges[::-1])
        other = turned.solution(solve(terminal_backup_relaxation, turned))[::-1]
        mixture = (np.array(one) + other) / 2
        if one != other and not (2 * mixture % 1).any():
            solver = problem(case)
            reduction = solver._prepared.reduction
            point = extreme_point(solver._instance, reduction.smallest(mixture), Control())
            assert_minimal_extreme_point(case, reduction.expand(point.values))
            assert reduction.expand(point.values).sum() == sum(one)
            moved += point.moved
    assert moved >= 20


def test_tied_parallel_edges_are_not_shared():
    """One copy of each is whole and optimal, but lies between two other optima."""
    solver = problem(Case([(0, 1, 5, None), (0, 1, 5, None)], {0: 2, 1: 2}))
    point = extreme_point(solver._instance, np.ones(2), Control())
    assert sorted(point.values) == [0, 2]


def test_meeting_at_a_node_that_another_terminal_crowds(seeds):
    """Dense graphs with few non-terminals make many terminals compete for each."""
    for seed in seeds(40, 400):
        rng = np.random.default_rng(seed)
        G = nx.gnm_random_graph(30, 75, seed=seed)
        edges = [(u, v, int(rng.integers(1, 10) ** 3), None) for u, v in G.edges]
        case = Case(edges, {t: int(rng.integers(2, 6)) for t in range(9)}, "node").feasible()
        result = solve(terminal_backup, case, improve=False)
        assert result.lower_bound == pytest.approx(textbook(case), rel=1e-9)
