"""Warnings about labels of nodes that may stand for another node than the one that they name."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np

from networkx_terminal_backup._core import Ints
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._input.spelling import find_twins, list_twins
from networkx_terminal_backup._messages import show, spelling, warn

_SPACE_IN_WORDS = re.compile(r"(?<=[^\W\d]) (?=[^\W\d])")


def warn_of_namesakes(
    source: Source, argument: str, labels: list[Any], values: Iterable[Any], remedy: str = ""
) -> None:
    """Warn if reading integers as names, not as vertex ids, would give a node another value."""
    named = source.namesakes(labels)
    clashes = [number for number, node in named.items() if number != node]
    if not clashes:
        return
    given = dict(zip(labels, values, strict=False))
    for number in clashes:
        node = named[number]
        if node not in given or given[node] != given[number]:
            warn(explain_namesake(source, argument, number, node, remedy))
            return


def explain_namesake(
    source: Source, argument: str, number: int, node: int, remedy: str = ""
) -> str:
    """Return sentences on a ``number`` that is one vertex's id and the name of ``node``."""
    remedy = remedy or f"Vertex objects: G.vs[{number}] for the id, G.vs[{node}] for the name"
    return (
        f"{number} in {argument} is read as a vertex id, but it is also the name of vertex "
        f"{source.describe_node(node)}. To leave no doubt, pass {remedy}."
    )


def warn_of_twins(source: Source, sites: Ints) -> None:
    """Warn if some of a site's links may end at another node that is meant to be that site."""
    if sentence := explain_twins(source, sites):
        warn(sentence)


def explain_twins(source: Source, sites: Ints) -> str:
    """Return a sentence on the first sites that have a twin or are listed in a label, or ""."""
    names = source.text_names()
    if not len(names):
        return ""
    pairs = find_twins(names, sites.tolist(), _test_of_intent(source, names, sites))
    if pairs:
        twins = list_twins([(names[site], names[twin]) for site, twin in pairs])
        return f"G has {twins}: if a pair is one place, merge its two nodes."
    return _explain_list(names, sites)


def _test_of_intent(
    source: Source, names: Sequence[Any], sites: Ints
) -> Callable[[int, int], bool]:
    """Return a test of whether two nodes with names written alike are meant to be two places."""

    @cache
    def joined_sites() -> set[frozenset[int]]:
        between_sites = np.isin(source.tail, sites) & np.isin(source.head, sites)
        ends = np.column_stack([source.tail, source.head])[between_sites]
        return set(map(frozenset, ends.tolist()))

    def are_deliberate(site: int, other: int) -> bool:
        first, second = str(names[site]), str(names[other])
        # Georgetown and George Town are different places, and a large graph has such pairs.
        one, two = spelling(first), spelling(second)
        if one != two and _SPACE_IN_WORDS.sub("", one) == _SPACE_IN_WORDS.sub("", two):
            return True
        # The symbols v1 and V1 are two nodes if the caller names both as sites and joins them.
        are_symbols = sum(map(str.isalpha, first)) == 1 and first == second.swapcase()
        return are_symbols and frozenset((site, other)) in joined_sites()

    return are_deliberate


def _explain_list(names: Sequence[Any], sites: Ints) -> str:
    """Return a sentence on a node such as "mill;quay" that lists a site and other nodes, or ""."""
    try:
        if ";" not in "".join(names):
            return ""
    except TypeError:
        pass  # Not every name is text, so each is looked at below.
    lists = [name for name in names if isinstance(name, str) and ";" in name]
    if not lists:
        return ""
    known = set(map(str, names))
    of_sites = {str(names[site]) for site in sites.tolist()}
    for name in lists:
        parts = {part.strip() for part in name.split(";")}
        if parts <= known and not parts.isdisjoint(of_sites):
            return (
                f"G has the node {show(name)}, whose parts are nodes too: if it is a list in one "
                "cell, give each of them a row of its own."
            )
    return ""
