"""Labels that may stand for another node than the one that they name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress, count, islice
from typing import Any

from networkx_terminal_backup._core import Ints
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.cells import is_empty_cell
from networkx_terminal_backup._messages import SHOWN, folded, listing, spelling, warn

# So many labels stay in the processor's cache.
_BATCH = 2048
# Rare in labels, and printable, which keeps `folded` on its fast path.
_END = "`"
_QUOTES = "\"'"
_IGNORED = f" \t\n\r\f\v{_QUOTES}".encode()
# What files and conversions to text make of a blank.
_BLANK_TEXTS = ("None", "nan", "NaN", "<NA>", "null", "NULL", "N/A", "n/a", "-")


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
        if named[number] not in given or given[named[number]] != given[number]:
            warn(explain_namesake(source, argument, number, named[number], remedy))
            return


def explain_namesake(
    source: Source, argument: str, number: int, node: int, remedy: str = ""
) -> str:
    remedy = remedy or f"Vertex objects: G.vs[{number}] for the id, G.vs[{node}] for the name"
    return (
        f"{number} in {argument} is read as a vertex id, but it is also the name of vertex "
        f"{source.describe_node(node)}. To leave no doubt, pass {remedy}."
    )


def warn_of_twins(source: Source, terminals: Ints) -> None:
    if sentence := explain_twins(source, terminals):
        warn(sentence)


def explain_twins(source: Source, terminals: Ints) -> str:
    """A sentence on the first terminals that have a twin, or ""."""
    names = source.text_names()
    pairs = find_twins(names, terminals.tolist()) if len(names) else []
    if not pairs:
        return ""
    return f"G has {_both(names, pairs)}: if a pair is one place, merge its two nodes."


def warn_of_groups(argument: str, noun: str, labels: list[Any]) -> None:
    """Warn of labels that would split a group in two, or make one of the blank cells."""
    if pairs := find_twins(labels):
        warn(f"{argument} has {_both(labels, pairs)}: if a pair is one {noun}, spell it one way.")
    for label in labels:
        if isinstance(label, str) and label.strip() in _BLANK_TEXTS:
            warn(f"{argument} has the {noun} {label!r}. If that stands for a blank, make it None.")
            return


def _both(labels: Sequence[Any], pairs: list[tuple[int, int]]) -> str:
    # Escapes tell apart the ways to encode an accent.
    shown = [f"both {labels[first]!a} and {labels[twin]!a}" for first, twin in pairs[:SHOWN]]
    return listing(shown, len(pairs))


def find_twins(labels: Sequence[Any], among: Sequence[int] | None = None) -> list[tuple[int, int]]:
    """Pairs of positions of labels that are one name written in two ways: "North" and "north ".

    Twins differ only in case, spaces, quotes, encoding or type (3 and "3"), and at least one is
    text. Equal labels are no twins, and neither are blanks, nor the symbols "a", "A" and "a'".
    There is one pair for each such name, whose first position is in ``among`` (by default, any).
    """
    among = range(len(labels)) if among is None else among
    if not len(among):
        return []
    wanted = _outlines([labels[position] for position in among])
    alike: dict[bytes, list[int]] = {outline: [] for outline in wanted}
    for start in range(0, len(labels), _BATCH):
        outlines = _outlines(labels[start : start + _BATCH])
        for position in compress(count(), map(alike.__contains__, outlines)):
            alike[outlines[position]].append(start + position)

    pairs, chosen = [], set(among)
    for group in alike.values():
        names: dict[tuple[str, int, bool], list[int]] = {}
        for position in group if len(group) > 1 else ():
            if not is_empty_cell(labels[position]):
                names.setdefault(_meaning(labels[position]), []).append(position)
        for positions in names.values():
            for first in islice(filter(chosen.__contains__, positions), 1):
                twins = (other for other in positions if _differ(labels[first], labels[other]))
                pairs += [(first, twin) for twin in islice(twins, 1)]
    return pairs


def _outlines(labels: Sequence[Any]) -> list[bytes]:
    """For each label, what twins share and few others do. One long text makes the passes cheap."""
    try:
        text = _END.join(labels)
    except TypeError:
        text = _END.join(map(str, labels))
    squeezed = folded(text + _END).encode(errors="replace").translate(None, _IGNORED)
    end = _END.encode()
    outlines = squeezed.replace(b".0" + end, end).split(end)[:-1]
    if len(outlines) > len(labels):
        return _outlines([folded(str(label)).replace(_END, "") for label in labels])
    return outlines


def _meaning(label: Any) -> tuple[str, int, bool]:
    """The spelling, and what tells symbols apart: primes, and the case of a single letter."""
    text = str(label).strip()
    primes = len(text) - len(text.rstrip(_QUOTES)) if text == text.lstrip(_QUOTES) else 0
    return spelling(text), primes, text.isupper() and sum(map(str.isalpha, text)) == 1


def _differ(first: Any, second: Any) -> bool:
    texts = isinstance(first, str) + isinstance(second, str)
    return texts == 1 or (texts == 2 and first != second)
