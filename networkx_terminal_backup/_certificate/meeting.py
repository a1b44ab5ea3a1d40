"""The cheapest way to complete a leg to a piece, among all the legs that end at one node.

A hub has thousands of legs, so they are not tried in pairs and triples. They form a binary tree,
and a branch is passed over if even its lowest value and the cuts that all its legs share are
too dear.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

Cuts = frozenset[int]


class Legs(NamedTuple):
    """This is one leg, or the two ``halves`` of a group of them.

    A group has its lowest value and the cuts that are odd in all its legs. Its ``terminal`` is
    None unless they all have the same.
    """

    value: int
    terminal: int | None
    odd: Cuts
    halves: tuple[Legs, ...] = ()
    size: int = 1


def grouped(legs: list[Legs]) -> Legs:
    """Build one tree of all the legs, in which those that share common cuts are neighbours."""
    frequency = Counter(cut for leg in legs for cut in leg.odd)
    rank = {cut: i for i, (cut, _) in enumerate(frequency.most_common())}
    level = sorted(legs, key=lambda leg: (sorted(map(rank.__getitem__, leg.odd)), leg.value))
    while len(level) > 1:
        pairs = list(map(_joined, level[::2], level[1::2]))
        level = pairs + level[2 * len(pairs) :]
    return level[0]


def _joined(a: Legs, b: Legs) -> Legs:
    terminal = a.terminal if a.terminal == b.terminal else None
    return Legs(min(a.value, b.value), terminal, a.odd & b.odd, (a, b), a.size + b.size)


def lowest_piece(
    leg: Legs, partners: tuple[Legs, ...], known: int, speck: int, price_of: Callable[[Cuts], int]
) -> int:
    """Return the lowest reduced cost of ``leg`` with a leg from each of one or two ``partners``.

    It is at most ``known``, and at most a speck too high.
    """

    def at_least(groups: tuple[Legs, ...]) -> int:
        a, b = groups[0], groups[-1]
        if len(groups) == 1:
            return leg.value + a.value + price_of(leg.odd & a.odd)
        twice = (a.odd & b.odd) | (leg.odd & a.odd) | (leg.odd & b.odd)
        return leg.value + a.value + b.value + price_of(twice)

    stack = [(at_least(partners), partners)]
    while stack:
        bound, groups = stack.pop()
        if bound >= known - speck:
            continue
        ends = [group.terminal for group in (leg, *groups) if group.terminal is not None]
        if len(set(ends)) < len(ends):
            continue
        if choices := _narrowed(groups):
            stack += sorted(((at_least(c), c) for c in choices), key=lambda item: -item[0])
        else:
            known = bound
    return known


def _narrowed(groups: tuple[Legs, ...]) -> list[tuple[Legs, ...]]:
    """Split a choice of legs by halving its largest group. Single legs cannot be split."""
    largest, *others = sorted(groups, key=lambda group: -group.size)
    if largest.halves and others and others[0] is largest:
        left, right = largest.halves
        return [(left, left), (left, right), (right, right)]
    return [(half, *others) for half in largest.halves]
