"""The table of a policy's demands, and the residual graph in which their flows are sent."""

import random

import networkx as nx
import numpy as np
import policy_oracles
from formulations import every_link, pose, small_cases, streets
from oracles import Case

from networkx_terminal_backup._core import NONE, Control
from networkx_terminal_backup._core.flows.maximum import MaxFlow
from networkx_terminal_backup._core.flows.policy import ANY_FAILURE


def max_flow(formulation, capacity):
    edge = formulation.arcs.edge
    return MaxFlow(formulation.residual(Control()), np.append(capacity, 1.0), edge, 0.0 * edge)


def carries(flow, demands):
    """Whether the flow's capacities meet these demands, with all their failures."""
    for row in zip(demands.terminal, demands.failure, demands.group, strict=True):
        flow.graph.turn_to(*row)
        while flow.send():
            if not flow.graph.advance():
                break
        else:
            return False
    return True


def halves_to_hosts(posed, solution, terminal):
    """The flexible demand's flow by its definition: a safe copy carries two halves."""
    case, policy, G = posed.case, posed.policy, nx.DiGraph()
    G.add_nodes_from([terminal, "sink"])
    G.add_edges_from(
        (v, "sink") for v in policy_oracles.hosts_of(policy, case.requirements, terminal)
    )
    threats = [
        policy["failures"][demand.failure]
        for demand in policy_oracles.demands(case, policy, posed.exposed)
        if demand.terminal == terminal and demand.failure is not None
    ]
    for keys in posed.chains:
        ends = {node for key in keys for node in case.edges[key][:2]}
        is_unsafe = any(
            ends & set(nodes) or set(keys) & {key for _, _, key in edges}
            for nodes, edges in threats
        )
        for key in keys:
            u, v = case.edges[key][:2]
            for arc in (u, v), (v, u):
                before = G.get_edge_data(*arc, {"capacity": 0})["capacity"]
                G.add_edge(*arc, capacity=before + solution[key] * (1 if is_unsafe else 2))
    return nx.maximum_flow_value(G, terminal, "sink")


def test_own_demands_and_their_failures_are_met_exactly_by_the_feasible_networks(seeds):
    verdicts = []
    for seed, posed in small_cases(seeds(150, 5000)):
        formulation, rng = posed.formulation, np.random.default_rng(seed)
        capacity = formulation.instance.capacity
        copies = capacity - (rng.random(len(capacity)) < 0.2)
        solution = posed.solution(copies.astype(int))
        expected = policy_oracles.is_feasible(posed.case, posed.policy, solution, posed.exposed)
        flow = max_flow(formulation, copies)
        assert carries(flow, formulation.demands.own) == expected, seed
        # The other kinds strengthen the relaxation, and so must hold for every network.
        assert not expected or carries(flow, formulation.demands), seed
        verdicts.append(expected)
    assert 30 < sum(verdicts) < len(verdicts) - 20


def test_a_flexible_flow_has_half_of_each_edge_that_its_terminal_can_lose(seeds):
    values = set()
    for seed, posed in small_cases(seeds(200, 5000), kind=("set", False, False, True)):
        formulation, rng = posed.formulation, np.random.default_rng(seed)
        quarters = rng.integers(0, 4, formulation.instance.edge_count)
        flow = max_flow(formulation, quarters / 4)
        own = formulation.demands.own.terminal
        # The others leave their weights behind, and no flow ends at another terminal for the first.
        for terminal in own[::-1]:
            flow.graph.turn_to(terminal, ANY_FAILURE, NONE)
        flow.send()
        eighths = halves_to_hosts(posed, posed.solution(quarters), posed.terminals[own[0]])
        assert flow.graph.sent == min(eighths / 8, 1), seed
        values.add(flow.graph.sent)
    assert len(values) >= 8


def test_where_every_link_fails_the_flexible_demands_are_those_of_two_routes():
    edges, (vault, *sites) = streets(4, 5, 0, capacity=1)
    failing = pose(
        Case(edges, dict.fromkeys(sites, 1)), {"hosts": [vault], "failures": every_link(edges)}
    ).formulation
    twice = pose(Case(edges, dict.fromkeys(sites, 2)), {"hosts": [vault]}).formulation
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(100):
        x = rng.choice([0.5, 0.75, 1, 1, 1, 1], twice.instance.edge_count)
        verdicts.append(carries(max_flow(twice, x), twice.demands.own))
        assert carries(max_flow(failing, x), failing.demands.flexible) == verdicts[-1]
    assert 10 < sum(verdicts) < 90


def test_each_member_of_a_group_must_reach_its_hosts(seeds):
    indirect = 0
    for seed, posed in small_cases(seeds(400, 5000), nodes=(5, 9)):
        needs, terminals = posed.case.requirements, posed.terminals
        hosts = {t: policy_oracles.hosts_of(posed.policy, needs, t) for t in needs}
        demands = posed.formulation.demands
        for name in demands.groups:
            target, must = hosts[terminals[name]], set()
            for _ in needs:
                must = {t for t in needs if needs[t] and hosts[t] <= target | must}
            members = {terminals[t] for t in demands.of_group(name).terminal}
            assert members == {t for t in must - target if needs[t] == 1}, seed
            indirect += any(not hosts[t] <= target for t in members)
    assert indirect >= 3


def test_a_demand_that_is_abandoned_leaves_nothing_for_the_next(seeds):
    for seed, posed in small_cases(seeds(100, 3000)):
        formulation, rng = posed.formulation, random.Random(seed)
        demands, x = formulation.demands, formulation.instance.capacity * 0.4
        rows = list(zip(demands.terminal, demands.failure, demands.group, strict=True))
        rows += [(t, f, NONE) for t, _, _ in rows for f in range(formulation.policy.failures.size)]
        used = max_flow(formulation, x)
        for row in rng.choices(rows, k=6):
            fresh = max_flow(formulation, x)
            for flow in used, fresh:
                flow.graph.turn_to(*row)
                flow.send()
            assert list(used.graph.flow) == list(fresh.graph.flow), seed
            used.graph.advance()
