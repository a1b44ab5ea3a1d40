"""The reader of an attribute's name, which also says where missing values seem to be instead."""

from __future__ import annotations

import difflib
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, NoReturn

import networkx as nx

from networkx_terminal_backup._graphs.base import Owner, Source
from networkx_terminal_backup._graphs.cells import empty_cells, is_empty_cell
from networkx_terminal_backup._input.values import is_blank, looks_numeric
from networkx_terminal_backup._messages import listing, plain, show

NAMES_LISTED = 20
# Nested values are sought on this many nodes or edges, so the search is free on a large graph.
_SAMPLED = 200
_DEEPEST = 3
# GML and GEXF keep line widths and colours under these names.
_STYLES = ("graphics", "LabelGraphics", "viz")
_SPACING = re.compile(r"[-_.\s]")

# A path is the keys that lead to a value inside nested dicts.
Path = tuple[Hashable, ...]


class Column(NamedTuple):
    """The values of some nodes or edges, None where missing.

    ``doubt`` has sentences on where the missing values seem to be, and is "" if nothing suggests
    that they were given. Whoever reads the column must pass it on in a warning or an error.
    """

    values: list[Any]
    doubt: str


def read_attribute(
    source: Source, owner: Owner, argument: str, name: Hashable, nodes: list[int] | None = None
) -> Column:
    """Read an attribute of these nodes, or of all edges. Some node or edge of G must have it."""
    values = source.edge_values(name) if nodes is None else source.node_values(name, nodes)
    blanks = empty_cells(values)
    if not blanks:
        return Column(values, "")
    if name not in source.attributes(owner):
        refuse_name(source, owner, argument, name)
    lacking = blanks if nodes is None else [nodes[position] for position in blanks]
    return Column(values, explain_missing(source, owner, argument, name, lacking))


def explain_missing(
    source: Source, owner: Owner, argument: str, name: Hashable, lacking: Sequence[int]
) -> str:
    """Return sentences on where the nodes or edges ``lacking`` an attribute have it, or ""."""
    sentences = [
        _explain_twins(source, owner, argument, name, lacking),
        _explain_hidden(source, owner, argument, name, lacking),
    ]
    return " ".join(filter(None, sentences))


def refuse_name(source: Source, owner: Owner, argument: str, name: Hashable) -> NoReturn:
    """Raise the error for an attribute that no edge, or no node, has."""
    raise nx.NetworkXError(
        f"{argument}={show(name)}, but no {owner} has a value for that attribute. "
        + explain_absent(source, owner, argument, name)
    )


def explain_absent(source: Source, owner: Owner, argument: str, name: Hashable) -> str:
    """Return sentences on what may be meant by an attribute that no edge, or no node, has."""
    opposite: Owner = "node" if owner == "edge" else "edge"
    size = len(source.tail) if owner == "edge" else source.node_count
    if hidden := _explain_hidden(source, owner, argument, name, range(size)):
        return hidden
    if name in source.attributes(opposite):
        return f"It is an attribute of the {opposite}s."
    if isinstance(name, str) and looks_numeric(name):
        return "Text is read as an attribute's name: pass a number without quotes."
    found = source.attributes(owner)
    if others := [other for other in found if other != name]:
        return f"The {owner}s have {names(others)}; the nearest is {nearest(name, others)!r}."
    return (
        f"The {owner}s have no {'other ' if found else ''}attributes; if G comes from a file, "
        "its format may have lost them."
    )


def nearest(name: Hashable, attributes: list[Hashable]) -> Hashable:
    """Return the attribute that is spelt most like ``name``, or None if there is none."""
    by_spelling = {plain(other): other for other in attributes}
    closest = difflib.get_close_matches(plain(name), by_spelling, n=1, cutoff=0)
    return by_spelling[closest[0]] if closest else None


def names(attributes: list[Hashable]) -> str:
    """List the names of some attributes for a message."""
    return listing([show(name) for name in attributes], limit=NAMES_LISTED)


def nested_numbers(source: Source, owner: Owner, items: Sequence[int]) -> list[Path]:
    """Return the paths to numbers inside dicts, on an even sample of these nodes or edges."""
    sample = items[:: len(items) // _SAMPLED + 1]
    rows = (source.data(owner, item) for item in sample)
    return list(dict.fromkeys(path for row in rows for path in _paths(row, ())))


def explain_nested(owner: Owner, argument: str, name: Hashable, path: Path) -> str:
    """Return sentences on how to use the value at the end of a path."""
    code = "data" + "".join(f"[{key!r}]" for key in path)
    if argument in ("cost", "length"):
        advice = f"Pass {argument}=lambda u, v, data: {code}."
    else:
        advice = f"Copy it to the {owner} attribute {name!r}."
    return f"The {owner}s have a nested value, {code}. {advice}"


def _is_spelt_like(first: Hashable, second: Hashable) -> bool:
    """Return whether two names differ at most in case, quotes and the joints between words."""
    return _SPACING.sub("", plain(first)) == _SPACING.sub("", plain(second))


def _explain_twins(
    source: Source, owner: Owner, argument: str, name: Hashable, lacking: Sequence[int]
) -> str:
    """Return a sentence on values that ``lacking`` have under another spelling, or ""."""
    twins = [
        other
        for other in source.attributes(owner)
        if other != name
        and _is_spelt_like(other, name)
        and not all(is_empty_cell(source.data(owner, item).get(other)) for item in lacking)
    ]
    if not twins:
        return ""
    return (
        f"The {owner}s have {names(twins)}: pass {argument}={twins[0]!r} to use that, or spell "
        "the name one way."
    )


def _explain_hidden(
    source: Source, owner: Owner, argument: str, name: Hashable, lacking: Sequence[int]
) -> str:
    """Return sentences on values that a file's reader has nested or left as defaults, or ""."""
    sentences = []
    for path in nested_numbers(source, owner, lacking):
        if any(_is_spelt_like(key, name) for key in path):
            sentences.append(explain_nested(owner, argument, name, path))
            break
    for place, defaults in source.defaults(owner).items():
        for key, value in defaults.items():
            if not _is_spelt_like(key, name) or is_blank(value):
                continue
            # A value that is there but blank overrides the default.
            if any(name not in source.data(owner, item) for item in lacking):
                sentences.append(
                    f"G.graph[{place!r}] gives {key!r} the default {show(value)}, which NetworkX "
                    f"does not apply. Apply it with: for *_, data in G.{owner}s(data=True): "
                    f"data.setdefault({name!r}, {show(value)})"
                )
    return " ".join(sentences)


def _paths(data: Mapping[Any, Any], above: Path) -> Iterator[Path]:
    """Yield the paths to the numbers inside the dicts of ``data``, which lies at ``above``."""
    for key, value in data.items():
        if isinstance(value, dict):
            if key not in _STYLES and len(above) < _DEEPEST:
                yield from _paths(value, (*above, key))
        elif above and looks_numeric(value):
            yield (*above, key)
