"""Contexts and hard cases for the tests of the policy engine's LP, reductions and search."""

import functools
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import policy_oracles
from formulations import pose, streets
from oracles import Case, run_model

from networkx_terminal_backup._core import Control
from networkx_terminal_backup._core.base.work import Budget
from networkx_terminal_backup._core.bounds.incumbent import Incumbent
from networkx_terminal_backup._core.policies.context import Context
from networkx_terminal_backup._core.policies.duals.moats import NO_MOATS
from networkx_terminal_backup._core.policies.parameters import PolicyParameters


def context_for(posed, *, cost=None, **parameters):
    """The incumbent buys every edge. With a ``cost``, it is taken to be as cheap as that."""
    formulation = posed.formulation
    best = Incumbent(formulation.scale, formulation.instance.capacity, NO_MOATS)
    if cost is not None:
        best._cost = Fraction(cost) / Fraction(formulation.scale.unit)
    return Context(best, Budget(), Control(), replace(PolicyParameters(), **parameters))


def in_costs(posed, value):
    """A value of the engine in the case's own costs."""
    return float(value) * posed.formulation.scale.unit


def textbook_optimum(case, policy, exposed=()):
    """The copies of each edge in an optimum of the textbook model."""
    model = policy_oracles.textbook_model(case, policy, exposed)
    # The presolve of SciPy 1.11 calls some feasible programs infeasible.
    outcome = run_model(model, len(case.edges), presolve=False)
    assert outcome.success, outcome.message
    return [round(x) for x in outcome.x[: len(case.edges)]]


def optimal_copies(posed):
    """The same in the formulation's edges, with its cost."""
    solution = textbook_optimum(posed.case, posed.policy, posed.exposed)
    copies = np.array([min(solution[key] for key in keys) for keys in posed.chains], float)
    return copies, posed.case.cost(solution)


def vertex_cover(seed, nodes=8):
    """A Steiner tree with a fractional relaxation. Its terminals are the edges of a cubic graph,
    each joined to its ends, and those are joined to the root.
    """
    rng = random.Random(seed)
    edges = [("root", ("end", v), rng.randint(20, 24), None) for v in range(nodes)]
    pairs = list(nx.random_regular_graph(3, nodes, seed).edges)
    edges += [(("end", v), i, 50, None) for i, pair in enumerate(pairs) for v in pair]
    return Case(edges, dict.fromkeys(range(len(pairs)), 1)), {"hosts": ["root"]}


def _cheapest_cover(case):
    """Try every set of ends. The textbook model takes far longer."""
    price = {end: cost for tail, end, cost, _ in case.edges if tail == "root"}
    ends = [{end for end, head, *_ in case.edges if head == t} for t in case.requirements]
    subsets = (set(c) for size in range(len(price)) for c in combinations(price, size + 1))
    covers = (chosen for chosen in subsets if all(own & chosen for own in ends))
    return 50 * len(ends) + min(sum(map(price.get, chosen)) for chosen in covers)


@functools.cache
def solved(kind, seed):
    """The case that a function of this module makes, its policy, and its optimum."""
    case, policy = kind(seed)
    if kind is vertex_cover:
        return case, policy, _cheapest_cover(case)
    return case, policy, case.cost(textbook_optimum(case, policy))


def cubic_rings(seed, nodes=14):
    """Two routes in a cubic graph."""
    rng = random.Random(seed)
    G = nx.random_regular_graph(3, nodes, seed)
    edges = [(u, v, rng.randint(20, 26), 1) for u, v in G.edges]
    return Case(edges, dict.fromkeys(range(1, nodes - 3), 2)), {"hosts": [0]}


def petersen_rings(seed):
    """The Petersen graph has no Hamiltonian cycle, though half of each edge looks like one."""
    rng = random.Random(seed)
    edges = [(u, v, rng.randint(100, 110), 1) for u, v in nx.petersen_graph().edges]
    return Case(edges, dict.fromkeys(range(1, 10), 2), "node"), {"hosts": [0]}


def buddies(seed):
    """A Steiner forest, which no group strengthens."""
    edges, sites = streets(4, 8, seed)
    hosts = {t: [sites[i + 4]] for i, t in enumerate(sites[:4])}
    return Case(edges, dict.fromkeys(hosts, 1)), {"hosts": hosts}


@functools.cache
def street_tree(side, sites, seed, hosts=1):
    """A posed Steiner tree in a grid."""
    edges, chosen = streets(side, sites + hosts, seed)
    return pose(Case(edges, dict.fromkeys(chosen[hosts:], 1)), {"hosts": chosen[:hosts]})
