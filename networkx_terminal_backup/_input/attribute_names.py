"""What to say when an attribute is not there: where a reader may have left it instead."""

from __future__ import annotations

import difflib
from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NoReturn

import networkx as nx
import numpy as np

from networkx_terminal_backup._core import Ints
from networkx_terminal_backup._graphs.base import Owner, Source
from networkx_terminal_backup._graphs.cells import empty_cells
from networkx_terminal_backup._input.values import is_blank, looks_numeric
from networkx_terminal_backup._messages import listing, plain, show

NAMES_LISTED = 20
# Nested values are sought on this many nodes or edges, so the search is free on a large graph.
_SAMPLED = 200
_DEEPEST = 3
# GML and GEXF keep line widths and colours under these names.
_STYLES = ("graphics", "LabelGraphics", "viz")

Path = tuple[Hashable, ...]


def read_attribute(
    source: Source, owner: Owner, argument: str, name: Hashable, items: range | list[int]
) -> tuple[list[Any], str]:
    """Return an attribute of these nodes or of all edges, and where missing values may be."""
    values = source.edge_values(name) if owner == "edge" else source.node_values(name, list(items))
    lacking = [items[position] for position in empty_cells(values)]
    if not lacking:
        return values, ""
    if name not in (source.edge_attributes() if owner == "edge" else source.node_attributes()):
        refuse_name(source, owner, argument, name)
    return values, whereabouts(source, owner, argument, name, np.array(lacking))


def whereabouts(
    source: Source, owner: Owner, argument: str, name: Hashable, lacking: range | Ints
) -> str:
    """Sentences on where the attribute is for the nodes or edges ``lacking`` it, or ""."""
    found = []
    for place, defaults in source.defaults(owner).items():
        for key, value in defaults.items():
            if plain(key) == plain(name) and not is_blank(value):
                found.append(
                    f"G.graph[{place!r}] gives {key!r} the default {show(value)}, which NetworkX "
                    f"does not apply. Apply it with: for *_, data in G.{owner}s(data=True): "
                    f"data.setdefault({name!r}, {show(value)})"
                )
    for path in nested_numbers(source, owner, lacking):
        if any(plain(key) == plain(name) for key in path):
            found.insert(0, explain_nested(owner, argument, name, path))
            break
    return " ".join(found)


def nested_numbers(source: Source, owner: Owner, items: range | Ints) -> list[Path]:
    """The keys that lead to numbers inside dicts, on an even sample of these nodes or edges."""
    sample = items[:: len(items) // _SAMPLED + 1]
    rows = (source.data(owner, int(item)) for item in sample)
    return list(dict.fromkeys(path for row in rows for path in _paths(row, ())))


def _paths(data: Mapping[Any, Any], above: Path) -> Iterator[Path]:
    for key, value in data.items():
        if isinstance(value, dict):
            if key not in _STYLES and len(above) < _DEEPEST:
                yield from _paths(value, (*above, key))
        elif above and looks_numeric(value):
            yield (*above, key)


def explain_nested(owner: Owner, argument: str, name: Hashable, path: Path) -> str:
    code = "data" + "".join(f"[{key!r}]" for key in path)
    advice = (
        f"Pass cost=lambda u, v, data: {code}."
        if argument == "cost"
        else f"Copy it to the {owner} attribute {name!r}."
    )
    return f"The {owner}s have a nested value, {code}. {advice}"


def refuse_name(source: Source, owner: Owner, argument: str, name: Hashable) -> NoReturn:
    """Raise the error for an attribute that no edge, or no node, has."""
    found, opposite = source.node_attributes(), source.edge_attributes()
    size = source.node_count
    if owner == "edge":
        found, opposite, size = opposite, found, len(source.tail)
    others = [other for other in found if other != name]

    if place := whereabouts(source, owner, argument, name, range(size)):
        cause = place
    elif name in opposite:
        cause = f"It is an attribute of the {'nodes' if owner == 'edge' else 'edges'}."
    elif others:
        cause = f"The {owner}s have {names(others)}; the nearest is {nearest(name, others)!r}."
    else:
        cause = (
            f"The {owner}s have no {'other ' if found else ''}attributes; if G comes from a file, "
            "its format may have lost them."
        )
    raise nx.NetworkXError(
        f"{argument}={show(name)}, but no {owner} has a value for that attribute. {cause}"
    )


def nearest(name: Hashable, attributes: list[Hashable]) -> Hashable:
    """The attribute that is spelt most like ``name``, or None if there is none."""
    by_spelling = {plain(other): other for other in attributes}
    closest = difflib.get_close_matches(plain(name), by_spelling, n=1, cutoff=0)
    return by_spelling[closest[0]] if closest else None


def names(attributes: list[Hashable]) -> str:
    return listing([show(name) for name in attributes], limit=NAMES_LISTED)
