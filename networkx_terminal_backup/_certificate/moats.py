"""The lower bound that any moats prove under a policy. The manual has the proof.

A *moat* gives heights to the nodes round a terminal. A route must come down from the terminal's
height, so a network pays for the moat's value with its *shares* of the edges: the drops along
them. Where the shares of an edge add up to more than its cost, the bound gives the excess back.
"""

from __future__ import annotations

import operator
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import NamedTuple

from networkx_terminal_backup._certificate.chains import Chain, Chains
from networkx_terminal_backup._certificate.policy import Group, Policy
from networkx_terminal_backup._certificate.question import Question
from networkx_terminal_backup._certificate.units import rounded_up, whole

Heights = dict[int, int]
Pair = tuple[int, int]


class Moat(NamedTuple):
    """Nothing in it is trusted. ``heights`` has nodes with their entry and exit heights."""

    terminal: int
    failure: int | None
    group: int | None
    heights: Iterable[tuple[int, object, object]]


class _Levels(NamedTuple):
    """A moat's heights, on the same nodes. None is lower at the entry than at the exit."""

    terminal: int
    entry: Heights
    exit: Heights


def policy_bound(question: Question, policy: Policy, moats: Iterable[Moat]) -> Fraction:
    """No network that answers the question under the policy costs less."""
    graph = Chains(question, policy.sites)
    demands, shares = _Demands(question, policy, graph.unit), _Shares(graph.chains)
    bound = 0
    # The moats of a bundle go down each edge in the same direction. One without a group is alone.
    groups: dict[int, list[_Levels]] = defaultdict(list)
    bundles: dict[int | None, list[list[_Levels]]] = defaultdict(list)
    for moat in filter(demands.has, moats):
        value, levels = demands.valued(moat)
        if value > 0:
            bound += value
            if moat.group is None:
                bundles[moat.failure].append([levels])
            else:
                groups[moat.group].append(levels)
    bundles[None] += groups.values()
    for failure, own in bundles.items():
        shares.add(own, set() if failure is None else graph.dead(policy.failures[failure]))
    costs = {chain.cost for chain in graph.chains} - {0}
    return Fraction(rounded_up(bound - shares.excess(), costs), graph.unit)


class _Demands:
    """What the policy asks of every network, and what a moat makes of that."""

    def __init__(self, question: Question, policy: Policy, unit: int) -> None:
        self._requirements = {t: question.requirements.get(t, 0) for t in policy.host_set}
        self._node_disjoint, self._policy, self._unit = question.node_disjoint, policy, unit
        self._groups: dict[int, Group] = {}

    def has(self, moat: Moat) -> bool:
        """Whether every network has the routes that the moat is for."""
        terminal, failure, group, _ = moat
        if not self._requirements.get(terminal):
            return False
        if failure is not None:
            if group is not None or not 0 <= failure < len(self._policy.failures):
                return False
            dead, _, exposed = self._policy.failures[failure]
            return terminal not in dead and terminal not in exposed
        if group is None:
            return True
        if group in self._requirements and group not in self._groups:
            self._groups[group] = Group(self._policy, self._requirements, group)
        return terminal in self._groups.get(group, ())

    def valued(self, moat: Moat) -> tuple[int, _Levels]:
        policy, terminal = self._policy, moat.terminal
        is_main = moat.failure is None and moat.group is None
        has_tolls, has_quotas = is_main and self._node_disjoint, is_main and policy.distinct
        served = terminal if moat.group is None else moat.group
        levels = _Levels(terminal, {}, {})
        quotas: dict[Hashable, int] = {}
        for node, entry, leaving in moat.heights:
            low = whole(leaving, self._unit)
            if policy.is_host(node, served):
                if not has_quotas:
                    continue
                quotas[policy.region(node)] = max(low, quotas.get(policy.region(node), 0))
            has_toll = has_tolls and node != terminal
            levels.entry[node] = max(low, whole(entry, self._unit)) if has_toll else low
            levels.exit[node] = low
        amount = operator.index(self._requirements[terminal]) if is_main else 1
        tolls = sum(levels.entry.values()) - sum(levels.exit.values())
        return amount * levels.exit.get(terminal, 0) - tolls - sum(quotas.values()), levels


class _Shares:
    """The sum of the bundles' shares of each edge.

    A bundle's share of the edges between u and v is its *spill*, the sum of its exit heights at
    both, less a *relief* that is 0 unless both have heights. Such pairs are found from the node
    with fewer neighbours, so no moat walks round a hub.
    """

    def __init__(self, chains: list[Chain]) -> None:
        self._chains, self._spared = chains, [0] * len(chains)
        self._spill: Heights = defaultdict(int)
        self._relief: dict[Pair, int] = defaultdict(int)
        pairs = {(min(chain[:2]), max(chain[:2])) for chain in chains}
        degree = Counter(node for pair in pairs for node in pair)
        self._above: dict[int, list[int]] = defaultdict(list)
        for u, v in pairs:
            low, high = (u, v) if degree[u] <= degree[v] else (v, u)
            self._above[low].append(high)

    def add(self, bundles: list[list[_Levels]], dead: set[int]) -> None:
        """These bundles have no share of the ``dead`` edges."""
        for e in dead:
            self._spared[e] -= self._share(e)
        for bundle in bundles:
            self._add(bundle)
        for e in dead:
            self._spared[e] += self._share(e)

    def excess(self) -> int:
        """The most by which a minimal network's shares can exceed its cost."""
        return sum(
            chain.most * max(0, self._share(e) - self._spared[e] - chain.cost)
            for e, chain in enumerate(self._chains)
        )

    def _share(self, e: int) -> int:
        u, v, _, _ = self._chains[e]
        relief = self._relief.get((u, v), 0) + self._relief.get((v, u), 0)
        return self._spill[u] + self._spill[v] - relief

    def _add(self, bundle: list[_Levels]) -> None:
        spill: Heights = defaultdict(int)
        held: dict[Pair, int] = defaultdict(int)  # What of the spill does not drop along an arc.
        for terminal, entry, leaving in bundle:
            for u, height in leaving.items():
                spill[u] += height
                for v in self._above.get(u, ()):
                    if v in leaving:
                        held[u, v] += height if v == terminal else min(height, entry[v])
                        held[v, u] += leaving[v] if u == terminal else min(leaving[v], entry[u])
        for u, height in spill.items():
            self._spill[u] += height
            for v in self._above.get(u, ()):
                if v in spill:
                    self._relief[u, v] += min(spill[v] + held[u, v], height + held[v, u])
