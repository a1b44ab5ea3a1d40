"""Generated networks with policies that are hard in different ways.

Each function takes a number of nodes and a seeded generator. It returns the graph, each terminal's
requirement, and the keywords of the policy. ``rules.json`` has reference values for the seed 1.
"""

import math
import random

import networkx as nx
import numpy as np
from networks import Case
from scipy.spatial import Delaunay, cKDTree

UNLIMITED = 10**9


def _planar(size, seed):
    """Return a triangulation of random points, and the points."""
    points = np.random.default_rng(seed).random((size, 2))
    G = nx.empty_graph(size)
    for corners in Delaunay(points).simplices.tolist():
        for u, v in zip(corners, corners[1:] + corners[:1], strict=True):
            G.add_edge(u, v, cost=1 + int(1e4 * math.dist(points[u], points[v])))
    return G, points


def _costed(G, rng):
    nx.set_edge_attributes(G, {edge: rng.randint(1, 100) for edge in G.edges}, "cost")
    return G


def _each_link(G):
    return [([], [edge]) for edge in G.edges]


def every_link_fails(size, seed, rng):
    """This is the same problem as ``requirement=2, capacity=1``."""
    G, _ = _planar(size, seed)
    sites = rng.sample(range(size), size // 20 + 2)
    return G, dict.fromkeys(sites[2:], 1), {"hosts": sites[:2], "failures": _each_link(G)}


def every_node_fails(size, seed, rng):
    G, _ = _planar(size, seed)
    sites = rng.sample(range(size), size // 10)
    return G, dict.fromkeys(sites, 1), {"failures": [([v], []) for v in G]}


def ladder_links_fail(size, seed, rng):
    G = _costed(nx.ladder_graph(size // 2), rng)
    sites = rng.sample(range(1, len(G)), size // 10)
    return G, dict.fromkeys(sites, 1), {"hosts": [0], "failures": _each_link(G)}


def big_disasters(size, seed, rng):
    """There are five vaults, and 50 disks that each hold about a tenth of the nodes."""
    G, points = _planar(size, seed)
    sites = rng.sample(range(size), size // 20 + 5)
    near = cKDTree(points).query_ball_point
    disks = [(near((rng.random(), rng.random()), 0.18), []) for _ in range(50)]
    return G, dict.fromkeys(sites[5:], 1), {"hosts": sites[:5], "failures": disks}


def scattered_risks(size, seed, rng):
    """Each of 100 failures takes a random tenth of the links."""
    G, _ = _planar(size, seed)
    sites = rng.sample(range(size), size // 20)
    edges = list(G.edges)
    failures = [([], rng.sample(edges, len(edges) // 10)) for _ in range(100)]
    return G, dict.fromkeys(sites, 1), {"failures": failures}


def buddy_pairs(size, seed, rng):
    """Each site is backed up at one other, which asks for a Steiner forest."""
    G, _ = _planar(size, seed)
    sites = rng.sample(range(size), size // 20 * 2)
    return G, dict.fromkeys(sites, 1), {"hosts": {t: [sites[i ^ 1]] for i, t in enumerate(sites)}}


def own_hosts(size, seed, rng):
    """Each site needs two of its own three hosts."""
    G, _ = _planar(size, seed)
    sites = rng.sample(range(size), size // 10)
    hosts = {t: rng.sample(range(size), 3) for t in sites}
    return G, dict.fromkeys(sites, 2), {"capacity": 1, "distinct": True, "hosts": hosts}


def dual_homing(size, seed, rng):
    G, _ = _planar(size, seed)
    sites = rng.sample(range(size), size // 10)
    policy = {"capacity": 1, "hosts": sites[:2], "distinct": True, "connectivity": "node"}
    return G, dict.fromkeys(sites[2:], 2), policy


def one_vault_twice(size, seed, rng):
    """Copies are unlimited, so any tour will do."""
    G, _ = _planar(size, seed)
    sites = rng.sample(range(size), size // 10)
    return G, dict.fromkeys(sites[1:], 2), {"hosts": sites[:1]}


def large_requirements(size, seed, rng):
    G, _ = _planar(size, seed)
    sites = rng.sample(range(size), size // 20 + 3)
    nx.set_edge_attributes(G, {edge: rng.randint(100, 2000) for edge in G.edges}, "capacity")
    needs = {t: rng.randint(1, 1000) for t in sites[3:]}
    return G, needs, {"hosts": sites[:3], "capacity": "capacity"}


def ring_opposite(size, seed, rng):
    """Each site of a ring is backed up at the opposite one."""
    G = _costed(nx.cycle_graph(size), rng)
    return G, dict.fromkeys(G, 1), {"hosts": {v: [(v + size // 2) % size] for v in G}}


SHAPES = [every_link_fails, every_node_fails, ladder_links_fail, big_disasters, scattered_risks]
SHAPES += [buddy_pairs, own_hosts, dual_homing, one_vault_twice, large_requirements, ring_opposite]


def build(shape, size, seed=1):
    """Return the case of a shape."""
    G, needs, policy = shape(size, seed, random.Random(seed))
    connectivity = policy.pop("connectivity", "edge")
    capacity = policy.pop("capacity", UNLIMITED)
    return Case(f"{shape.__name__}({size})", G, needs, connectivity, capacity, policy=policy)
