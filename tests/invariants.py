"""The invariants in the docstring of ``primal_dual.state``, asserted after every search."""

from collections import Counter

import networkx as nx
import numpy as np

from networkx_terminal_backup._core.relaxation.primal_dual import solve

FREE, WHOLE = -1, 2


def watch(monkeypatch):
    """Serve one root at a time, and check the state after each. Returns a count of the checks."""
    meet_needs, checks = solve._meet_needs, Counter()

    def checked(instance, state, search):
        class OneByOne:
            def serve(self, roots, arc_limit):
                # A check takes time in proportion to the graph, so a large one gets only some.
                for part in np.array_split(roots, min(len(roots), 50)):
                    search.serve(part, arc_limit)
                    checks.update(check(instance, state))

        meet_needs(instance, state, OneByOne())

    monkeypatch.setattr(solve, "_meet_needs", checked)
    return checks


def check(instance, state):
    """Returns the names of the situations that this state holds."""
    names = "cost", "capacity", "flow", "owner", "potential", "load", "need"
    cost, capacity, flow, owner, height, load, need = (np.array(getattr(state, n)) for n in names)
    tail, head, nodes = instance.tail, instance.head, instance.node_count
    assert ((flow >= 0) & (flow <= capacity)).all()
    assert (height >= 0).all()
    assert not height[owner == FREE].any()
    assert (owner[instance.terminals] == np.arange(len(instance.terminals))).all()

    same_ray = owner[tail] == owner[head]
    distance = np.where(same_ray, abs(height[tail] - height[head]), height[tail] + height[head])
    assert (distance >= cost)[flow > 0].all()
    if not instance.node_disjoint:  # Otherwise a full port may pay for the excess.
        assert (distance <= cost)[flow < capacity].all()

    node, other, amount = np.append(tail, head), np.append(head, tail), np.tile(flow, 2)
    assert (load == np.bincount(node, amount, nodes)).all()
    comes_down = (owner[other] == owner[node]) & (height[other] > height[node])
    inflow = np.bincount(node, amount * comes_down, nodes)
    in_moat = (owner != FREE) & (instance.terminal_index < 0)
    assert (2 * inflow - load == need)[in_moat].all()
    brought = Counter()
    for arc in ((owner[node] == FREE) & (amount > 0)).nonzero()[0]:
        brought[node[arc], owner[other[arc]]] += amount[arc]
    assert all(2 * part <= load[v] for (v, _), part in brought.items())
    if instance.node_disjoint:
        assert max([*brought.values(), *inflow[in_moat], 0]) <= WHOLE

    halves = nx.MultiGraph(list(zip(tail[flow % 2 == 1], head[flow % 2 == 1], strict=True)))
    assert all(degree % 2 == 0 for _, degree in halves.degree)
    seen = {"odd cycle": halves, "centre": brought, "excess": (distance > cost).any()}
    return [name for name, is_there in seen.items() if is_there]
