"""The lower bound that any moats prove under a policy. The manual has the proof.

A *moat* gives heights to the nodes round a terminal. A route must come down from the terminal's
height, so a network pays for the moat's value with its *shares* of the edges: the drops along
them. Where the shares of an edge add up to more than its cost, the bound gives the excess back.

A moat under one failure has no share of that failure's edges. A moat for *any* failure has half a
share of each edge that its terminal can lose, since a cut of such edges needs two of them.
"""

from __future__ import annotations

import operator
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Final, Literal, NamedTuple

from networkx_terminal_backup._certificate.chains import Chains
from networkx_terminal_backup._certificate.policy import Group, Policy, Risks
from networkx_terminal_backup._certificate.question import Question
from networkx_terminal_backup._certificate.shares import Bundle, Levels, Shares
from networkx_terminal_backup._certificate.units import rounded_up, whole

ANY: Final = "any"


class Moat(NamedTuple):
    """Nothing in a moat is trusted. ``heights`` has nodes with their entry and exit heights."""

    terminal: int
    failure: int | Literal["any"] | None
    group: int | None
    heights: Iterable[tuple[int, object, object]]


def policy_bound(question: Question, policy: Policy, moats: Iterable[Moat]) -> Fraction:
    """Return a cost below which no network answers the question under the policy."""
    graph = Chains(question, policy.sites)
    demands = _Demands(question, policy, graph.unit)
    bound = 0
    by_group: dict[int, Bundle] = defaultdict(list)
    by_failure: dict[int | None, list[Bundle]] = defaultdict(list)
    flexible: list[Levels] = []
    for moat in filter(demands.has, moats):
        value, levels = demands.valued(moat)
        if value <= 0:
            continue
        bound += value
        if moat.group is not None:
            by_group[moat.group].append(levels)
        elif moat.failure == ANY:
            flexible.append(levels)
        else:
            by_failure[moat.failure].append([levels])
    by_failure[None] += by_group.values()

    charges = _charges(graph, policy, by_failure)
    if flexible:
        charges = list(map(operator.add, charges, _flexible_charges(graph, policy, flexible)))
    for chain, charge in zip(graph.chains, charges, strict=True):
        bound -= chain.most * max(0, charge - chain.cost)
    costs = {chain.cost for chain in graph.chains} - {0}
    return Fraction(rounded_up(bound, costs), graph.unit)


def _charges(graph: Chains, policy: Policy, bundles: dict[int | None, list[Bundle]]) -> list[int]:
    """Add up each edge's shares, but for those under a failure that takes the edge."""
    shares, waived = Shares(graph.chains), Counter[int]()
    for failure, own in bundles.items():
        dead = set() if failure is None else graph.dead(policy.failures[failure])
        waived.update(shares.add(own, dead))
    return [shares.of(e) - waived[e] for e in range(len(graph.chains))]


def _flexible_charges(graph: Chains, policy: Policy, moats: list[Levels]) -> list[int]:
    """Add up each edge's shares: a whole one where it is safe for the terminal, or else half."""
    risks = Risks(policy.failures, map(graph.dead, policy.failures))
    by_excuses: dict[frozenset[int], list[Bundle]] = defaultdict(list)
    for levels in moats:
        by_excuses[risks.excused(levels.terminal)].append([levels])
    shares, while_safe = Shares(graph.chains), Counter[int]()
    for excused, bundles in by_excuses.items():
        while_safe.update(shares.add(bundles, risks.lost_only_in(excused)))
    return [
        (shares.of(e) + while_safe[e] + 1) // 2 if risks.can_fail(e) else shares.of(e)
        for e in range(len(graph.chains))
    ]


class _Demands:
    """This knows what the policy asks of every network, and what a moat makes of that."""

    def __init__(self, question: Question, policy: Policy, unit: int) -> None:
        self._requirements = {t: question.requirements.get(t, 0) for t in policy.host_set}
        self._node_disjoint, self._policy, self._unit = question.node_disjoint, policy, unit
        self._groups: dict[int, Group] = {}

    def has(self, moat: Moat) -> bool:
        """Tell whether every network has the routes that the moat is for."""
        terminal, failure, group, _ = moat
        if not self._requirements.get(terminal):
            return False
        if group is not None:
            if group in self._requirements and group not in self._groups:
                self._groups[group] = Group(self._policy, self._requirements, group)
            return failure is None and terminal in self._groups.get(group, ())
        if failure is None or failure == ANY:
            return True
        if not 0 <= failure < len(self._policy.failures):
            return False
        dead, _, exposed = self._policy.failures[failure]
        return terminal not in dead and terminal not in exposed

    def valued(self, moat: Moat) -> tuple[int, Levels]:
        """Return a moat's value, and the heights that count in it."""
        policy, terminal = self._policy, moat.terminal
        is_requirement = moat.failure is None and moat.group is None
        has_tolls = is_requirement and self._node_disjoint
        has_quotas = is_requirement and policy.distinct
        served = terminal if moat.group is None else moat.group
        levels = Levels(terminal, {}, {})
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
        amount = operator.index(self._requirements[terminal]) if is_requirement else 1
        tolls = sum(levels.entry.values()) - sum(levels.exit.values())
        return amount * levels.exit.get(terminal, 0) - tolls - sum(quotas.values()), levels
