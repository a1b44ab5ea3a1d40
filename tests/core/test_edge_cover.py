"""The blossom algorithm on its own, against NetworkX's matching."""

import random

import networkx as nx
import numpy as np
import pytest
from cases import problem
from oracles import Case, cheapest_edge_cover

from networkx_terminal_backup._core import AlgorithmError, Control
from networkx_terminal_backup._core.branch_and_price.matching import edge_cover
from networkx_terminal_backup._core.branch_and_price.matching.edge_cover import (
    cheapest_cover,
    is_edge_cover,
)


def nested_triangles(seed):
    """Triangles of triangles, whose blossoms nest."""
    rng, G, size = random.Random(seed), nx.Graph(), 3 ** (2 + seed % 2)
    for level in range(2 + seed % 2):
        width = 3**level
        for first in range(0, size, 3 * width):
            parts = [range(first + i * width, first + (i + 1) * width) for i in range(3)]
            for one, other in zip(parts, parts[1:] + parts[:1], strict=True):
                cost = 100 + 4 * level + rng.randint(0, 3)
                G.add_edge(rng.choice(one), rng.choice(other), cost=cost)
    return G


def test_the_cover_is_cheapest_and_its_duals_prove_it(seeds):
    nested = 0
    for G in map(nested_triangles, seeds(30, 500)):
        case = Case([(u, v, c, 1) for u, v, c in G.edges(data="cost")], dict.fromkeys(G, 1))
        solver = problem(case)
        prepared, instance, unit = solver._prepared, solver._instance, solver._prepared.scale.unit
        copies, bound, duals = cheapest_cover(prepared, solver._optimum, Control())
        optimum = cheapest_edge_cover(G)
        assert set(instance.tail[copies > 0]) | set(instance.head[copies > 0]) == set(range(len(G)))
        assert instance.cost @ copies * unit == optimum == pytest.approx(float(bound) * unit)

        inside = np.zeros((duals.cuts.size, len(G)), bool)
        inside[duals.cuts.terminal_cut, instance.terminals[duals.cuts.terminal]] = True
        y, z = duals.terminal[instance.terminal_index], duals.cut
        touches = inside[:, instance.tail] | inside[:, instance.head]
        assert min(y.min(), z.min()) >= 0
        assert (y[instance.tail] + y[instance.head] + z @ touches <= instance.cost + 1e-9).all()
        assert (y.sum() + z @ ((inside.sum(axis=1) + 1) // 2)) * unit == pytest.approx(optimum)
        nested += inside[z > 0].sum(axis=0).max() > 1
    assert nested >= 10


@pytest.mark.parametrize(
    ("needs", "expected"),
    [([1, 1, 1, 1], True), ([1, 1, 0, 1], True), ([1, 2, 1, 1], False), ([1, 1, 1], False)],
)
def test_what_counts_as_an_edge_cover(needs, expected):
    edges = [(u, v, 1, 1) for u, v in nx.complete_graph(4).edges]
    assert is_edge_cover(problem(Case(edges, dict(enumerate(needs))))._instance) == expected


def test_potentials_that_break_an_edge_prove_nothing():
    """From these potentials the matching would stop at once, and call its cover optimal."""
    edges = [(0, 1, 4, 1), (1, 2, 5, 1), (2, 3, 4, 1), (3, 0, 5, 1)]
    solver = problem(Case(edges, dict.fromkeys(range(4), 1)))
    optimum = solver._optimum
    wrong = optimum._replace(potential=0 * optimum.potential + solver._prepared.scale.low.min())
    with pytest.raises(AlgorithmError, match="infeasible duals"):
        cheapest_cover(solver._prepared, wrong._replace(load=0 * optimum.load), Control())


def test_the_bound_is_that_of_the_duals_and_not_of_the_cover(monkeypatch):
    def unmatched(*arguments):
        found = cheapest_matching(*arguments)
        return found._replace(edge=np.full(len(found.edge), -1))

    cheapest_matching = edge_cover.cheapest_matching
    monkeypatch.setattr(edge_cover, "cheapest_matching", unmatched)
    solver = problem(Case([(0, 1, 4, 1), (1, 2, 3, 1), (2, 3, 4, 1)], dict.fromkeys(range(4), 1)))
    copies, bound, _ = cheapest_cover(solver._prepared, solver._optimum, Control())
    assert (copies.sum(), bound * solver._prepared.scale.unit) == (3, 8)
