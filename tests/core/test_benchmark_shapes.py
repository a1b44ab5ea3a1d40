"""Small versions of the benchmark's shapes: right, and solved with work that follows the size."""

import math
from dataclasses import replace

import networkx as nx
import pytest
import shapes
from cases import problem, solve
from oracles import Case, check_multiflow, is_feasible, textbook

from networkx_terminal_backup import min_cost_multiflow, terminal_backup
from networkx_terminal_backup._core.solver.linear import LinearProgram

CORRIDORS = ["two_ends", "valley", "double_ring", "river_delta", "pipeline"]
HUBS = ["four_hubs", "dual_homed", "wheel", "head_office", "exchanges", "single_homed"]


def shaped_case(name, scale, seed=1):
    G, requirements, connectivity = shapes.build(name, seed, scale)
    edges = [(u, v, data["cost"], data["capacity"]) for u, v, data in G.edges(data=True)]
    return Case(edges, requirements, connectivity)


@pytest.mark.parametrize("name", shapes.SHAPES)
def test_a_small_version_matches_the_textbook(name):
    case = shaped_case(
        name, 0.003 if "neighbours" in name or "ring/e" in name else 0.006
    ).feasible()
    lp = textbook(case)
    assert solve(terminal_backup, case, improve=False).lower_bound == pytest.approx(lp, rel=1e-9)
    flow = solve(min_cost_multiflow, case)
    check_multiflow(case, flow)
    assert flow.cost == pytest.approx(lp, rel=1e-9)
    result = solve(terminal_backup, case)
    assert is_feasible(case, case.solution(result))
    assert result.optimal


@pytest.mark.parametrize("name", [n for n in shapes.SHAPES if n.split("/")[0] in CORRIDORS + HUBS])
def test_work_and_matrix_entries_follow_the_size(name, monkeypatch):
    """The relaxation takes one solve, and scans each edge a few times per phase of scaling."""
    solves, solve_program = [], LinearProgram.solve
    monkeypatch.setattr(
        LinearProgram, "solve", lambda self: solves.append(self.model) or solve_program(self)
    )
    for scale in (0.03, 0.03 * (3 if "pipeline" in name else 10)):
        solves.clear()
        case = shaped_case(name, scale)
        solver = problem(case)
        solver.rounded()
        assert solver._optimum.arcs <= (250 if "pipeline" in name else 20) * len(case.edges)
        assert len(solves) <= 1
        assert sum(len(model.entries.row) for model in solves) <= 8 * len(case.edges)


@pytest.mark.parametrize("name", ["valley/edge", "valley/node", "narrows/edge"])
def test_the_cut_rounds_do_not_grow_with_a_corridor(name):
    for scale in (0.06, 0.3):
        solvers = (problem(shaped_case(name, scale, seed)) for seed in range(50))
        solver = next(solver for solver in solvers if not solver.rounded().optimal)
        assert solver.exact().optimal
        assert solver._search.rounds.count <= 50


def test_a_corridor_whose_amounts_all_differ_takes_few_paths():
    case = shaped_case("pipeline/edge", 0.1)
    assert len(solve(min_cost_multiflow, case).paths) <= 100


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_cut_rounds_stay_linear_at_a_hub(seed):
    """Odd rings of sites that can all meet at one dear exchange; three times as many."""
    columns = []
    for rings in (20, 60):
        edges = [
            (5 * i + j, 5 * i + (j + 1) % 5, 100 + (i * j * seed) % 7, 2)
            for i in range(rings)
            for j in range(5)
        ]
        edges += [(site, "hub", 60 + (site * seed) % 11, 1) for site in range(5 * rings)]
        case = Case(edges, dict.fromkeys(range(5 * rings), 3), "node")
        solver, matched = problem(case), problem(case)
        solver.parameters = replace(solver.parameters, crowded=math.inf)
        assert solver.exact().optimal
        assert matched.exact().optimal
        rounds = solver._search.rounds
        assert max(rounds._pricer.work, matched._search.rounds._pricer.work) <= 13 * len(edges)
        columns.append(len(rounds.master.columns))
    assert columns[1] <= 5 * columns[0]


def test_with_every_node_a_terminal_the_moats_nearly_prove_a_spanning_tree():
    G, needs, _ = shapes.build("flat_tariff_all/edge", scale=0.4)
    result = terminal_backup(G, needs, hosts=[next(iter(G))], partial=True)
    cheapest = nx.minimum_spanning_tree(G, weight="cost").size("cost")
    assert 0.98 * cheapest <= result.lower_bound <= cheapest <= result.cost <= 1.01 * cheapest
