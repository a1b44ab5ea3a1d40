"""This module finds *twins*: labels that are one name written in two ways.

Twins differ only in case, spaces, quotes, punctuation, encoding or type (3 and "3"), and at least
one of them is text. The symbols "a", "A" and "a'" are no twins, nor are "1.5" and "15".

Comparing is slow, and a graph may have millions of labels. So a few passes in C give each label
an *outline*, which twins share and few others do, and only equal outlines are compared.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from itertools import compress, count
from typing import Any

from networkx_terminal_backup._graphs.cells import is_empty_cell
from networkx_terminal_backup._messages import SHOWN, folded, listing, spelling

# So many labels stay in the processor's cache.
_BATCH = 2048
# This mark ends each label. It is rare, and printable, which keeps `folded` on its fast path.
_END = "`"
_QUOTES = "\"'"
_PADDING = f" \t\n\r\f\v{_QUOTES}".encode()
_PUNCTUATION = "-_./,;:()"
_TYPESET_PUNCTUATION = "\u2010\u2012\u2013\u2014\u2019"

_LETTER = r"[^\W\d_]"
_MARK = f"[ '{re.escape(_PUNCTUATION)}{_TYPESET_PUNCTUATION}]"
# Punctuation means something between digits, as a minus sign, and at the start of a label.
_IDLE_PUNCTUATION = re.compile(
    rf"(?<=[^\W_])(?:{_MARK}+(?={_LETTER})|[.,;)]+$)|(?<={_LETTER}){_MARK}+(?<!{_MARK}-)(?=\d)"
)
_BETWEEN_DIGITS = re.compile(rf"(?<=\d)[ _/:{_TYPESET_PUNCTUATION}](?=\d)")


def meaning(label: Any) -> tuple[str, int, bool]:
    """Return what a label shares with its twins alone.

    That is its spelling without idle punctuation, its number of primes, and whether it is a
    single capital letter.
    """
    text = str(label).strip()
    is_quoted = text != text.lstrip(_QUOTES)
    primes = 0 if is_quoted else len(text) - len(text.rstrip(_QUOTES))
    letters = spelling(text)
    if not letters.isalnum():
        letters = _BETWEEN_DIGITS.sub("-", _IDLE_PUNCTUATION.sub("", letters))
    return letters, primes, len(letters) == 1 and text.isupper()


def are_written_differently(first: Any, second: Any) -> bool:
    """Return whether two labels of one meaning are twins, rather than equal or both no text."""
    texts = isinstance(first, str) + isinstance(second, str)
    return texts == 1 or (texts == 2 and first != second)


def list_twins(pairs: Sequence[tuple[Any, Any]]) -> str:
    """Name the first few pairs of twins, with escapes that tell encodings of an accent apart."""
    shown = [f"both {first!a} and {twin!a}" for first, twin in pairs[:SHOWN]]
    return listing(shown, len(pairs))


def find_twins(
    labels: Sequence[Any],
    among: Sequence[int],
    are_deliberate: Callable[[int, int], bool] = lambda first, second: False,
) -> list[tuple[int, int]]:
    """Return a pair of positions for each name that has twins. The first is one of ``among``.

    Two labels whose positions ``are_deliberate`` do not count as twins.
    """
    chosen = set(among)
    pairs = []
    for alike in _equal_outlines(labels, among):
        by_meaning: dict[Hashable, list[int]] = {}
        for position in alike:
            if not is_empty_cell(labels[position]):
                by_meaning.setdefault(meaning(labels[position]), []).append(position)
        for positions in by_meaning.values():
            first = next((position for position in positions if position in chosen), None)
            if first is None:
                continue
            for other in positions:
                is_twin = are_written_differently(labels[first], labels[other])
                if is_twin and not are_deliberate(first, other):
                    pairs.append((first, other))
                    break
    return pairs


def _equal_outlines(labels: Sequence[Any], among: Sequence[int]) -> list[list[int]]:
    """Return the groups of two or more positions that share an outline with one of ``among``."""
    if not len(among):
        return []
    wanted = _outlines([labels[position] for position in among])
    groups: dict[bytes, list[int]] = {outline: [] for outline in wanted}
    for start in range(0, len(labels), _BATCH):
        outlines = _outlines(labels[start : start + _BATCH])
        for position in compress(count(), map(groups.__contains__, outlines)):
            groups[outlines[position]].append(start + position)
    return [group for group in groups.values() if len(group) > 1]


def _outlines(labels: Sequence[Any]) -> list[bytes]:
    """Return each label's outline. Joining the labels into one text makes the passes cheap."""
    try:
        text = _END.join(labels)
    except TypeError:
        text = _END.join(map(str, labels))
    text = folded(text + _END)
    for mark in _TYPESET_PUNCTUATION:
        text = text.replace(mark, "")
    end = _END.encode()
    joined = text.encode(errors="replace").translate(None, _PADDING)
    joined = joined.replace(b".0" + end, end)
    joined = joined.translate(None, _PUNCTUATION.encode())
    outlines = joined.split(end)[:-1]
    if len(outlines) > len(labels):
        # Some label holds the mark that ends a label.
        return _outlines([folded(str(label)).replace(_END, "") for label in labels])
    return outlines
