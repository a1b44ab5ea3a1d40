"""Check answers from their own certificates, with none of the package's code."""

import math
from collections import Counter
from itertools import pairwise


def check_network(G, result, case):
    """Each terminal's routes must be disjoint, bought, and as many as it needs."""
    assert set(result.edges.values()) <= {1}
    assert math.isclose(result.cost, sum(G.edges[edge]["cost"] for edge in result.edges))
    assert result.lower_bound <= result.cost
    for terminal, met in result.requirements.items():
        assert met + result.shortfall.get(terminal, 0) == case.requirement
        routes = result.paths(terminal)
        assert sum(route.amount for route in routes) == met
        for route in routes:
            _check_path(route, result.requirements)
            assert route.nodes[0] == terminal
            assert route.amount == 1
        edges = [edge for route in routes for edge in route.edges]
        assert len(set(edges)) == len(edges)
        assert all(edge in result.edges for edge in edges)
        inner = [node for route in routes for node in route.nodes[1:-1]]
        assert case.connectivity == "edge" or len(set(inner)) == len(inner)
    assert case.short in (None, len(result.shortfall))
    if case.optimum is not None:
        assert result.lower_bound <= case.optimum <= result.cost


def check_multiflow(G, flow, case):
    load, sent = Counter(), Counter()
    for path in flow.paths:
        _check_path(path, flow.requirements)
        assert path.amount in (0.5, 1)
        load.update(dict.fromkeys(path.edges, path.amount))
        sent.update(dict.fromkeys((path.nodes[0], path.nodes[-1]), path.amount))
    assert max(load.values()) <= 1
    assert all(sent[terminal] >= met for terminal, met in flow.requirements.items())
    assert len(flow.shortfall) == case.short
    assert sum(G.edges[edge]["cost"] * x for edge, x in load.items()) == flow.cost == case.lp


def _check_path(path, terminals):
    assert len(set(path.nodes)) == len(path.nodes)
    assert [node for node in path.nodes if node in terminals] == [path.nodes[0], path.nodes[-1]]
    assert [set(edge[:2]) for edge in path.edges] == list(map(set, pairwise(path.nodes)))
