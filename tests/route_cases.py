"""Seeded multigraphs that mix the route rules with every policy, and with none."""

import itertools
import random

import networkx as nx
from policy_cases import policy_case

# Whether a case has max_length, host_capacity and host_cost.
RULES = [rules for rules in itertools.product([True, False], repeat=3) if any(rules)]
LENGTHS = [[1], range(3), range(1, 10), range(1, 10), range(1, 100), [0.1, 0.2, 0.3, 0.7, 1 / 3]]


def route_case(seed, nodes=(4, 6), *, rules=None):
    """A case and its policy, as `route_oracles` takes them. They may be infeasible."""
    rng = random.Random(f"routes {seed}")
    case, policy = policy_case(seed, nodes)
    if rng.random() < 0.2:
        policy = {}
    has_limits, has_capacities, has_costs = rules or RULES[seed % len(RULES)]
    if has_limits or rng.random() < 0.5:
        values = rng.choice(LENGTHS)
        policy["length"] = [rng.choice(values) for _ in case.edges]
    if has_limits:
        # A limit that is a sum of lengths is often met exactly.
        policy["max_length"] = {
            t: sum(
                rng.choices(policy["length"], k=rng.randint(2, max(3, len(case.nodes) // 2 + 1)))
            )
            for t in case.requirements
            if rng.random() < 0.9
        }
    hosts = _possible_hosts(case, policy)
    if has_capacities:
        share = -(-sum(case.requirements.values()) // len(hosts))
        sizes = [0, share, share, share, share + 1, share + 2]
        policy["host_capacity"] = {v: rng.choice(sizes) for v in hosts if rng.random() < 0.85}
    if has_costs:
        prices = [0, *(edge[2] * factor for edge in case.edges for factor in (1, 3))]
        policy["host_cost"] = {v: rng.choice(prices) for v in hosts if rng.random() < 0.85}
    for name in ("max_length", "host_capacity", "host_cost"):
        if policy.get(name) == {}:
            del policy[name]
    return case, policy


def _possible_hosts(case, policy):
    hosts = policy.get("hosts", case.requirements)
    if hosts is case.requirements or not isinstance(hosts, dict):
        return sorted(hosts)
    return sorted({v for t in case.requirements for v in hosts.get(t, case.requirements)})


def call_of(case, policy, without=()):
    """The graph of a case, and the keywords that state its rules."""
    G, keywords = case.graph(), {**policy, "connectivity": case.connectivity}
    if "length" in policy:
        lengths = {(u, v, key): policy["length"][key] for u, v, key in G.edges}
        nx.set_edge_attributes(G, lengths, "km")
        keywords["length"] = "km"
    return G, {name: value for name, value in keywords.items() if name not in without}
