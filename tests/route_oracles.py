"""Slow and plain answers under route rules, which share no code with the package.

A *policy* is as in `policy_oracles`, with four more keys, each optional. ``length`` is a list with
one number per edge. ``max_length``, ``host_capacity`` and ``host_cost`` are dicts by node.
"""

import itertools
import math
from collections import Counter, defaultdict
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from policy_oracles import hosts_of, region
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_matrix


class Walk(NamedTuple):
    """A simple path. Its ``edges`` are positions in the case."""

    nodes: tuple
    edges: tuple
    length: float


def limit_of(policy, terminal):
    return policy.get("max_length", {}).get(terminal, math.inf) * (1 + 1e-9)


def lengths_of(case, policy):
    return policy.get("length") or [0] * len(case.edges)


def walks(case, policy, solution, terminal):
    """Every simple path on bought edges from a terminal to one of its hosts, within its limit."""
    hosts, lengths = hosts_of(policy, case.requirements, terminal), lengths_of(case, policy)
    found, stack = [], [Walk((terminal,), (), 0)]
    while stack:
        nodes, edges, length = walk = stack.pop()
        if nodes[-1] in hosts:
            found.append(walk)
        for key, (u, v, *_) in enumerate(case.edges):
            if solution[key] and nodes[-1] in (u, v):
                other, longer = v if u == nodes[-1] else u, length + lengths[key]
                if other not in nodes and longer <= limit_of(policy, terminal):
                    stack.append(Walk((*nodes, other), (*edges, key), longer))
    return found


def are_disjoint(case, policy, solution, chosen):
    distinct = policy.get("distinct")
    on_edge = Counter(key for walk in chosen for key in walk.edges)
    on_node = Counter(v for walk in chosen for v in walk.nodes[1 : None if distinct else -1])
    regions = {region(policy, walk.nodes[-1]) for walk in chosen}
    return (
        all(load <= solution[key] for key, load in on_edge.items())
        and (case.connectivity == "edge" or max(on_node.values(), default=0) <= 1)
        and (not distinct or len(regions) == len(chosen))
    )


def route_sets(case, policy, solution, terminal, amount):
    """Every choice of so many disjoint routes that fit."""
    candidates = walks(case, policy, solution, terminal)

    def extend(chosen, first):
        if len(chosen) == amount:
            yield chosen
            return
        for i in range(first, len(candidates)):
            if are_disjoint(case, policy, solution, (*chosen, candidates[i])):
                yield from extend((*chosen, candidates[i]), i)

    return extend((), 0)


def most_routes(case, policy, solution, terminal, cutoff):
    for amount in range(1, cutoff + 1):
        if not any(route_sets(case, policy, solution, terminal, amount)):
            return amount - 1
    return cutoff


def is_taken(case, failure, key):
    (nodes, edges), (u, v, *_) = failure, case.edges[key]
    names = (u, v), (v, u), (u, v, key), (v, u, key)
    return u in nodes or v in nodes or any(name in edges for name in names)


def survivors(case, policy, solution, terminal, failure):
    """The routes that fit under the failure at this position."""
    failure = policy["failures"][failure]
    left = [0 if is_taken(case, failure, key) else x for key, x in enumerate(solution)]
    return walks(case, policy, left, terminal)


def threats(case, policy, exposed=()):
    """The pairs of a terminal and a failure that it must survive."""
    for t, r in case.requirements.items():
        for i, (nodes, _) in enumerate(policy.get("failures", ())):
            if r and t not in nodes and not (t in exposed and i in exposed[t]):
                yield t, i


def attainable(case, policy):
    """The case with each requirement lowered to what it can have alone, and ``exposed``."""
    everything, exposed = case.capacities, {}
    met = {t: most_routes(case, policy, everything, t, r) for t, r in case.requirements.items()}
    for t, i in threats(case, policy):
        if not survivors(case, policy, everything, t, i):
            exposed.setdefault(t, []).append(i)
    return case._replace(requirements=met), exposed


def least_host_cost(case, policy, solution, exposed=()):
    """The least that the hosts cost if these copies are to obey every rule, or infinity."""
    if not all(0 <= x <= most for x, most in zip(solution, case.capacities, strict=True)):
        return math.inf
    capacity, price = policy.get("host_capacity", {}), policy.get("host_cost", {})
    # A state has the ends of the routes so far at limited hosts, and the priced hosts in use.
    states = {((), frozenset())}
    for t, r in case.requirements.items():
        sets = route_sets(case, policy, solution, t, r)
        options = {tuple(sorted(walk.nodes[-1] for walk in chosen)) for chosen in sets}
        states = {
            (tuple(sorted(v for v in ends + more if v in capacity)), used | (price.keys() & more))
            for ends, used in states
            for more in options
            if all((ends + more).count(v) <= capacity.get(v, math.inf) for v in more)
        }
        if not states:
            return math.inf
    choices = {frozenset(used) for _, used in states}
    for t, i in threats(case, policy, exposed):
        ends = {walk.nodes[-1] for walk in survivors(case, policy, solution, t, i)}
        choices = {used | (price.keys() & {v}) for used in choices for v in ends}
    return min((sum(Fraction(price[v]) for v in used) for used in choices), default=math.inf)


def is_feasible(case, policy, solution, exposed=()):
    return least_host_cost(case, policy, solution, exposed) < math.inf


def brute_force(case, policy, exposed=()):
    """The exact optimum, or infinity. Each edge takes each value, with later ones at their most."""
    most = max(case.requirements.values())
    solution, best = [min(most, capacity) for capacity in case.capacities], math.inf

    def descend(edge, cost, hosts):
        nonlocal best
        if cost + hosts >= best:
            return
        if edge == len(solution):
            best = cost + hosts
            return
        top = solution[edge]
        for solution[edge] in range(top + 1):
            total = cost + solution[edge] * Fraction(case.edges[edge][2])
            if total + hosts < best:
                is_same = solution[edge] == top
                least = hosts if is_same else least_host_cost(case, policy, solution, exposed)
                descend(edge + 1, total, least)
        solution[edge] = top

    descend(0, 0, least_host_cost(case, policy, solution, exposed))
    return best


class _Model:
    """An integer program whose columns and rows have names."""

    def __init__(self):
        self.columns, self.rows = {}, defaultdict(lambda: [Counter(), -np.inf, np.inf])

    def column(self, name, cost=0, upper=1):
        self.columns[name] = len(self.columns), cost, upper
        return name

    def add(self, row, column, value):
        self.rows[row][0][column] += value

    def bound(self, row, low=-np.inf, high=np.inf):
        self.rows[row][1:] = low, high

    def run(self, **options):
        _, cost, upper = np.array(list(self.columns.values()), float).T
        rows = [*self.rows.values(), [{next(iter(self.columns)): 0}, 0, 0]]
        cells = [
            (i, self.columns[c][0], x) for i, row in enumerate(rows) for c, x in row[0].items()
        ]
        row, column, value = np.array(cells, float).T
        places = row.astype(np.int32), column.astype(np.int32)
        matrix = coo_matrix((value, places), shape=(len(rows), len(cost))).tocsc()
        low, high = np.array([row[1:] for row in rows], float).T
        return milp(
            cost,
            constraints=LinearConstraint(matrix, low, high),
            integrality=np.ones(len(cost)),
            bounds=Bounds(0, upper),
            options={"mip_rel_gap": 0, **options},
        )


def _add_route(model, case, policy, route, terminal, failure=None):
    """Add a binary flow of one unit. The rows named after ``owner`` are shared by its routes."""
    owner, lengths = (terminal, failure), lengths_of(case, policy)
    is_disjoint = failure is None and case.connectivity == "node"
    distinct = failure is None and policy.get("distinct")
    model.bound((route, "balance", terminal), 1, 1)
    model.bound((route, "length"), high=limit_of(policy, terminal))
    for v in case.nodes:
        if v != terminal:
            model.bound((route, "balance", v), 0, 0)
            model.bound((owner, "node", v), high=1 if is_disjoint else np.inf)
    for key, (u, v, *_) in enumerate(case.edges):
        if u == v or (failure is not None and is_taken(case, policy["failures"][failure], key)):
            continue
        model.rows[owner, "edge", key][0]["copies", key] = -1
        model.bound((owner, "edge", key), high=0)
        for tail, head in ((u, v), (v, u)):
            arc = model.column((route, key, tail))
            model.add((route, "balance", tail), arc, 1)
            model.add((route, "balance", head), arc, -1)
            model.add((route, "length"), arc, lengths[key])
            model.add((owner, "edge", key), arc, 1)
            model.add((owner, "node", head if distinct else tail), arc, 1)
    for v in sorted(hosts_of(policy, case.requirements, terminal) & set(case.nodes)):
        end = model.column((route, "end", v))
        model.add((route, "balance", v), end, 1)
        model.add((route, "open", v), end, 1)
        model.add((route, "open", v), ("open", v), -1)
        model.bound((route, "open", v), high=0)
        if failure is None:
            model.add(("load", v), end, 1)
        if distinct:
            model.add((owner, "region", region(policy, v)), end, 1)
            model.bound((owner, "region", region(policy, v)), high=1)


def textbook(case, policy, exposed=()):
    """The optimum of `textbook_model`, or infinity."""
    result = textbook_model(case, policy, exposed).run(presolve=False)
    assert result.status in (0, 2), result.message
    return result.fun if result.success else math.inf


def textbook_model(case, policy, exposed=()):
    """The integer program with a binary flow for each route."""
    model = _Model()
    for key, (edge, most) in enumerate(zip(case.edges, case.capacities, strict=True)):
        model.column(("copies", key), edge[2], most)
    for v in case.nodes:
        model.column(("open", v), policy.get("host_cost", {}).get(v, 0))
        model.bound(("load", v), high=policy.get("host_capacity", {}).get(v, np.inf))
    for t, r in case.requirements.items():
        for i in range(r):
            _add_route(model, case, policy, ("route", t, i), t)
    for t, i in threats(case, policy, exposed):
        _add_route(model, case, policy, ("spare", t, i), t, i)
    return model


def _walk_of(case, policy, path):
    keys = tuple(edge[2] for edge in path.edges)
    assert [set(case.edges[key][:2]) for key in keys] == list(
        map(set, itertools.pairwise(path.nodes))
    )
    assert len(set(path.nodes)) == len(path.nodes)
    length = math.fsum(lengths_of(case, policy)[key] for key in keys)
    assert math.isclose(path.length, length) if "length" in policy else path.length is None
    assert path.nodes[-1] in hosts_of(policy, case.requirements, path.nodes[0])
    assert length <= limit_of(policy, path.nodes[0])
    return Walk(path.nodes, keys, length)


def check_result(case, policy, result):
    """A result's routes obey every rule, and its cost is that of its edges and their hosts."""
    solution, loads, spare_ends = case.solution(result), Counter(), set()
    for t, r in result.requirements.items():
        paths = result.paths(t)
        chosen = [_walk_of(case, policy, path) for path in paths for _ in range(path.amount)]
        assert [walk.nodes[0] for walk in chosen] == [t] * r
        assert are_disjoint(case, policy, solution, chosen)
        loads.update(walk.nodes[-1] for walk in chosen)
    for t, i in threats(case._replace(requirements=result.requirements), policy, result.exposed):
        (path,) = result.paths(t, failure=i)
        walk = _walk_of(case, policy, path)
        assert walk.nodes[0] == t
        assert all(solution[key] for key in walk.edges)
        assert not any(is_taken(case, policy["failures"][i], key) for key in walk.edges)
        spare_ends.add(walk.nodes[-1])
    assert all(loads[v] <= most for v, most in policy.get("host_capacity", {}).items())
    assert {v: load for v, load in result.hosts.items() if load} == loads
    price = policy.get("host_cost", {})
    assert {v for v in spare_ends if price.get(v)} <= result.hosts.keys()
    rent = sum(price.get(v, 0) for v in result.hosts)
    assert math.isclose(result.cost, case.cost(solution) + rent)
