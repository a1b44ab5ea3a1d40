"""A policy's instance, or a part of it, in the form that every stage works on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import NONE, Bools, Ints
from ..base.control import Control
from ..base.lazy import lazy
from ..bounds.scale import Scale
from ..flows.policy import PolicyResidual
from ..flows.single import Demands, dominance_order
from ..instance import Instance, Policy

# So many of the largest groups are joined by the terminals that reach their hosts indirectly.
WIDENED_GROUPS = 32


class Group(NamedTuple):
    """Terminals that must each reach a host of the terminal ``name``, by rank.

    Every network holds a forest that leads them there, so their routes can agree on a direction
    for each edge. Cuts on arcs are much stronger than cuts on edges when one route is enough.
    """

    name: int
    members: Ints


@dataclass(frozen=True)
class Task:
    """A feasible and reduced ``instance`` with a policy, and with the costs of ``scale``."""

    instance: Instance
    scale: Scale
    control: Control

    @property
    def policy(self) -> Policy:
        assert self.instance.policy is not None
        return self.instance.policy

    @lazy
    def order(self) -> Ints:
        """The terminals that have a requirement, by rank."""
        order = dominance_order(self.instance.requirement)
        return order[self.instance.requirement[order] > 0]

    @lazy
    def demands(self) -> Demands:
        needs = self.instance.requirement
        return Demands.of(self.instance, needs, self.control, dominance_order(needs))

    @property
    def graph(self) -> PolicyResidual:
        assert isinstance(self.demands.graph, PolicyResidual)
        return self.demands.graph

    @property
    def steps(self) -> int:
        """Those of all its flows so far."""
        return self.graph.clock.steps

    @lazy
    def direction(self) -> Ints:
        """1 for the arcs that lead to their edge's tail, and 0 for the others."""
        arcs = self.demands.arcs
        return np.where(arcs.head == np.append(self.instance.tail, NONE)[arcs.edge], 1, 0)

    @lazy
    def twin(self) -> Ints:
        """The other arc of each arc's edge."""
        edge = self.demands.arcs.edge
        real, twin = (
            edge.argsort(kind="stable")[: 2 * self.instance.edge_count],
            np.arange(len(edge)),
        )
        twin[real] = real.reshape(-1, 2)[:, ::-1].ravel()
        return twin

    @lazy
    def groups(self) -> list[Group]:
        """Those of the terminals with a requirement of 1, largest first."""
        single = self.order[self.instance.requirement[self.order] == 1]
        kin = self.policy.kin(self.instance.terminals)
        by_kin = single[kin[single].argsort(kind="stable")]
        families = np.split(by_kin, np.diff(kin[by_kin]).nonzero()[0] + 1) if len(single) else []
        families.sort(key=len, reverse=True)
        groups = [
            Group(
                int(own[0]), single[self._must_reach(own[0])[single]] if i < WIDENED_GROUPS else own
            )
            for i, own in enumerate(families)
        ]
        groups = [group for group in groups if len(group.members) > 1]
        groups.sort(key=lambda group: -len(group.members))
        first = groups[:WIDENED_GROUPS]
        return [
            group
            for i, group in enumerate(groups)
            if i >= len(first) or not any(self._implies(other, group) for other in first[:i])
        ]

    def _hosts(self, terminal: int) -> Bools:
        policy, is_host = self.policy, np.zeros(self.instance.node_count, bool)
        hosts = policy.hosts.at(policy.host_set[terminal])
        is_host[hosts] = policy.region[hosts] != policy.region[self.instance.terminals[terminal]]
        return is_host

    def _implies(self, one: Group, other: Group) -> bool:
        """Whether the first leads all members of the second to some of their hosts."""
        has_all = np.isin(other.members, one.members).all()
        return bool(has_all and self._hosts(other.name)[self._hosts(one.name)].all())

    def _must_reach(self, name: int) -> Bools:
        """The terminals whose hosts are all hosts of ``name``, or must reach those themselves."""
        policy, terminals = self.policy, self.instance.terminals
        is_host, own = self._hosts(name), policy.region[terminals]
        reaches, owner, width = is_host.copy(), policy.hosts.owner, self.instance.node_count
        # Each round may add just one terminal, and a smaller group is a group too.
        for _ in range(WIDENED_GROUPS):
            left = ~reaches[policy.hosts.item]
            keys = np.sort(owner[left] * width + policy.region[policy.hosts.item[left]])
            key = policy.host_set * width + own
            in_set = np.bincount(owner[left], minlength=policy.hosts.size)[policy.host_set]
            joins = in_set == keys.searchsorted(key, "right") - keys.searchsorted(key)
            joins &= (self.instance.requirement > 0) & ~reaches[terminals]
            if not joins.any():
                break
            reaches[terminals[joins]] = True
        return reaches[terminals] & ~is_host[terminals]
