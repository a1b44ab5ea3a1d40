"""What moats charge each edge, added up without walking round a hub for each moat."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from networkx_terminal_backup._certificate.chains import Chain

Heights = dict[int, int]
Pair = tuple[int, int]


class Levels(NamedTuple):
    """A moat has its heights on the same nodes. None is lower at the entry than at the exit."""

    terminal: int
    entry: Heights
    exit: Heights


# The routes of a bundle's moats go down each edge in the same direction.
Bundle = list[Levels]


class Shares:
    """A bundle's *share* of an edge is the sum of its drops, in the direction where that is larger.

    For the edges between u and v it is the *spill*, the sum of the bundle's exit heights at both,
    less a *relief* that is 0 unless both have heights. Such pairs are found from the node with
    fewer neighbours.
    """

    def __init__(self, chains: list[Chain]) -> None:
        self._chains = chains
        self._spill: Heights = defaultdict(int)
        self._relief: dict[Pair, int] = defaultdict(int)
        pairs = {(min(chain[:2]), max(chain[:2])) for chain in chains}
        degree = Counter(node for pair in pairs for node in pair)
        self._above: dict[int, list[int]] = defaultdict(list)
        for u, v in pairs:
            low, high = (u, v) if degree[u] <= degree[v] else (v, u)
            self._above[low].append(high)

    def add(self, bundles: list[Bundle], watched: Iterable[int] = ()) -> dict[int, int]:
        """Add these bundles, and return their shares of the ``watched`` edges."""
        before = {e: self.of(e) for e in watched}
        for bundle in bundles:
            self._add(bundle)
        return {e: self.of(e) - share for e, share in before.items()}

    def of(self, e: int) -> int:
        """Return the sum of all shares of an edge."""
        u, v, _, _ = self._chains[e]
        relief = self._relief.get((u, v), 0) + self._relief.get((v, u), 0)
        return self._spill.get(u, 0) + self._spill.get(v, 0) - relief

    def _add(self, bundle: Bundle) -> None:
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
