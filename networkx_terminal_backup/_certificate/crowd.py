"""Which legs need not pass a node, because enough others have that can stand in for them.

Without this, each of a hub's legs would go on to each of its neighbours.

Cuts without teeth that do not cross are *nested*. They form a tree whose leaves are the
terminals, and are odd in just the legs of their own terminals. Take a leg, and legs that are no
dearer, have the same other odd cuts, and come from different branches off its way from the root.
A piece's two other ends, and the terminals with a port at its centre, lie in at most one such
branch each. The leg from any further branch makes a piece that costs no more.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import pairwise

from networkx_terminal_backup._certificate.meeting import Cuts
from networkx_terminal_backup._certificate.question import Network

# So many legs pass any node. That spares most terminals the weaker bound of being `replaced`.
FEW_LEGS = 8
_ROOT = -1


class Crowd:
    """A crowd counts the legs that have passed each node.

    ``replaced`` has the terminals of the legs that were held back.
    """

    def __init__(self, network: Network) -> None:
        self.replaced: set[int] = set()
        self._enough = 3 + max(map(len, network.ports.values()), default=0)
        self._passed: Counter[int] = Counter()
        self._branches: dict[tuple[int, Cuts, int], set[int]] = defaultdict(set)
        self._nested: set[int] = set()
        self._above = {terminal: [_ROOT] for terminal in network.requirements}
        for cut, terminals in sorted(network.toothless.items(), key=lambda item: -len(item[1])):
            if len({self._above[terminal][-1] for terminal in terminals}) == 1:
                self._nested.add(cut)
                for terminal in terminals:
                    self._above[terminal].append(cut)

    def lets_pass(self, node: int, terminal: int, odd: Cuts) -> bool:
        """Tell whether a leg has to pass a node. The legs must come by rising value."""
        others = odd - self._nested
        # A leaf's number is below the root's, so that it is no cut's.
        way = list(pairwise([*self._above[terminal], _ROOT - 1 - terminal]))
        if self._passed[node] >= FEW_LEGS:
            forks = ((self._branches.get((node, others, cut), ()), own) for cut, own in way)
            if sum(len(branches) - (own in branches) for branches, own in forks) >= self._enough:
                self.replaced.add(terminal)
                return False
        self._passed[node] += 1
        for cut, own in way:
            self._branches[node, others, cut].add(own)
        return True
