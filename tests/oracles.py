"""Slow and plain answers that share no code with the package.

A `Case` is a multigraph as a list of ``(u, v, cost, capacity)``, where a capacity of
None is unlimited. A solution is a list with one number per edge.
"""

import itertools
import math
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix


class Case(NamedTuple):
    edges: list
    requirements: dict
    connectivity: str = "edge"

    @property
    def nodes(self):
        ends = (node for edge in self.edges for node in edge[:2])
        return list(dict.fromkeys([*self.requirements, *ends]))

    @property
    def capacities(self):
        most = max(self.requirements.values(), default=0)
        return [most if edge[3] is None else edge[3] for edge in self.edges]

    def graph(self):
        """A MultiGraph whose keys are the positions of the edges."""
        graph = nx.MultiGraph()
        graph.add_nodes_from(self.nodes)
        for key, (u, v, cost, capacity) in enumerate(self.edges):
            graph.add_edge(u, v, key, cost=cost, capacity=capacity)
        return graph

    def solution(self, result):
        by_key = {key: value for (_, _, key), value in result.edges.items()}
        return [by_key.get(key, 0) for key in range(len(self.edges))]

    def cost(self, solution):
        return sum(edge[2] * x for edge, x in zip(self.edges, solution, strict=True))

    def feasible(self):
        """The same case with each requirement lowered to what the graph can give."""
        capacities = self.capacities
        met = {t: min(r, int(max_flow(self, capacities, t))) for t, r in self.requirements.items()}
        return self._replace(requirements=met)


def max_flow(case, solution, terminal):
    """What a solution in multiples of 1/2 carries from one terminal to the others."""
    graph = nx.DiGraph()
    graph.add_nodes_from([("out", terminal), "sink"])
    for node in case.nodes:
        if node not in case.requirements:
            limit = {"capacity": 2} if case.connectivity == "node" else {}
            graph.add_edge(("in", node), ("out", node), **limit)
        elif node != terminal:
            graph.add_edge(("in", node), "sink")
    for (u, v, *_), x in zip(case.edges, solution, strict=True):
        for arc in ((("out", u), ("in", v)), (("out", v), ("in", u))) if x else ():
            before = graph.get_edge_data(*arc, {"capacity": 0})["capacity"]
            graph.add_edge(*arc, capacity=before + round(2 * x))
    return nx.maximum_flow_value(graph, ("out", terminal), "sink") / 2


def is_feasible(case, solution):
    within = all(0 <= x <= most for x, most in zip(solution, case.capacities, strict=True))
    return within and all(max_flow(case, solution, t) >= r for t, r in case.requirements.items())


def textbook_model(case):
    """One flow per terminal: ``cost, upper, matrix, low, high``, the edges' columns first."""
    index = {node: i for i, node in enumerate(case.nodes)}
    n, m = len(index), len(case.edges)
    tail = np.array([index[e[0]] for e in case.edges] + [index[e[1]] for e in case.edges], int)
    head = np.roll(tail, m)
    arcs = np.arange(2 * m)
    inner = np.arange(n) >= len(case.requirements)
    entries, low, high = [], [], []
    columns = m
    for terminal, r in case.requirements.items():
        source = np.arange(n) == index[terminal]
        flow, first = columns + arcs, len(low)
        columns += 2 * m
        entries += [(first + tail, flow, 1), (first + head, flow, -1)]
        low += list(np.where(source, r, np.where(inner, 0, -np.inf)))
        high += list(np.where(source, r, 0))
        entries += [(first + n + arcs % m, flow, 1), (first + n + arcs[:m], arcs[:m], -1)]
        low += [-np.inf] * m
        high += [0] * m
        if case.connectivity == "node":
            entries.append((first + n + m + head, flow, 1))
            low += [-np.inf] * n
            high += list(np.where(inner, 1, np.inf))
    rows, cols = (np.concatenate([entry[i] for entry in entries]) for i in (0, 1))
    values = np.concatenate([np.full(len(row), value) for row, _, value in entries])
    # Older SciPy hands HiGHS 32-bit indices only.
    position = rows.astype(np.int32), cols.astype(np.int32)
    matrix = coo_matrix((values, position), shape=(len(low), columns)).tocsc()
    cost = np.concatenate([[edge[2] for edge in case.edges], np.zeros(columns - m)])
    upper = np.concatenate([case.capacities, np.full(columns - m, np.inf)])
    return cost, upper, matrix, np.array(low, float), np.array(high, float)


def solve_model(model, integer_columns=0):
    cost, upper, matrix, low, high = model
    result = milp(
        cost,
        integrality=np.arange(len(cost)) < integer_columns,
        bounds=Bounds(0, upper),
        constraints=LinearConstraint(matrix, low, high),
        options={"mip_rel_gap": 0},
    )
    assert result.success, result.message
    return result.fun


def textbook(case, *, integer=False):
    """The optimum of the textbook LP, or of the textbook integer program."""
    return solve_model(textbook_model(case), len(case.edges) if integer else 0)


def cut_constraints(case):
    """Every cut or biset constraint, as a 0/1 matrix over the edges and its right sides."""
    others = [node for node in case.nodes if node not in case.requirements]
    places = ("in", "out", "neighbour") if case.connectivity == "node" else ("in", "out")
    rows, sides = [], []
    for terminal, r in case.requirements.items():
        for choice in itertools.product(places, repeat=len(others)):
            place = dict(zip(others, choice, strict=True)) | {terminal: "in"}
            ends = ({place.get(u, "out"), place.get(v, "out")} for u, v, *_ in case.edges)
            rows.append([pair == {"in", "out"} for pair in ends])
            sides.append(r - choice.count("neighbour"))
    return np.array(rows, int), np.array(sides)


def brute_force(case):
    """The integer optimum, by trying every solution against every cut."""
    rows, sides = cut_constraints(case)
    solutions = np.array(list(itertools.product(*(range(most + 1) for most in case.capacities))))
    feasible = solutions[(solutions @ rows.T >= sides).all(axis=1)]
    return (feasible @ [edge[2] for edge in case.edges]).min()


def check_multiflow(case, flow):
    """Assert that ``flow``, found on ``case.graph()``, is a half-integral multiflow."""
    load = [0] * len(case.edges)
    sent = dict.fromkeys(case.requirements, 0)
    for path in flow.paths:
        assert path.amount > 0
        assert (2 * path.amount) % 1 == 0
        assert len(set(path.nodes)) == len(path.nodes) == len(path.edges) + 1 > 1
        assert not any(node in sent for node in path.nodes[1:-1])
        sent[path.nodes[0]] += path.amount
        sent[path.nodes[-1]] += path.amount
        for step, (_, _, key) in zip(itertools.pairwise(path.nodes), path.edges, strict=True):
            assert set(step) == set(case.edges[key][:2])
            load[key] += path.amount
    assert len({frozenset(path.edges) for path in flow.paths}) == len(flow.paths)
    assert all(sent[t] >= r for t, r in case.requirements.items())
    assert all(e[3] is None or x <= e[3] for e, x in zip(case.edges, load, strict=True))
    assert load == case.solution(flow)
    assert math.isclose(case.cost(load), flow.cost, rel_tol=1e-12)
