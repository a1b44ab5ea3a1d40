"""Tests for the empty cells of a table, and for what people and programs write in their place."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

# The types are given by name, so that neither pandas nor numpy.ma has to be imported.
BLANK_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")
_NEVER_BLANK = frozenset({int, np.int64, tuple})

_WORDS = (
    *("none", "null", "(null)", "<null>", "<na>", "n/a", "n.a.", "n/k", "(none)", "(blank)"),
    *("unknown", "(unknown)", "unk", "missing", "undefined", "unassigned", "unspecified"),
    *("not available", "not applicable", "not known", "not set", "no data", "tbd", "tba", "tbc"),
    *("#n/a", "#na", "#value!", "#ref!", "#name?", "#null!", "#div/0!"),
)
_SIGNS = ("\\N", "?", "??", "???", "-", "--", "---", "\u2013", "\u2014", ".", "..", "...")
# "Nan" and "Nat" are names.
_NOT_A_NUMBER = ("nan", "NaN", "NAN", "NaT")
_CASES = (str.lower, str.upper, str.title, str.capitalize)
_STAND_IN_TEXTS = frozenset(
    {*_SIGNS, *_NOT_A_NUMBER, *(case(word) for word in _WORDS for case in _CASES)}
)
# Each number that stands for a blank maps to its successor, whose presence shows it to be an id.
_SUCCESSORS: dict[Hashable, Hashable] = {
    form(number): form(number + 1) for number in (-99, -999, -9999, -99999) for form in (int, str)
}
_WATCHED = frozenset({*_STAND_IN_TEXTS, *_SUCCESSORS, *_SUCCESSORS.values()})


def is_empty_cell(label: Any) -> bool:
    """Return whether a label is None, NaN, NA or white space. The text "Nan" is a place."""
    if isinstance(label, str):
        return not label.strip()
    if isinstance(label, float | np.floating):
        return bool(label != label)
    return type(label).__name__ in BLANK_TYPES


def empty_cells(labels: Sequence[Any]) -> list[int]:
    """Return the positions of the empty cells. Passes in C settle the usual case of none."""
    kinds = set(map(type, labels))
    if kinds <= _NEVER_BLANK or (kinds == {str} and all(map(str.strip, labels))):
        return []
    return [position for position, label in enumerate(labels) if is_empty_cell(label)]


def stand_ins(labels: Iterable[Hashable]) -> set[Hashable]:
    """Return the labels that are customary stand-ins for a blank, such as "unknown" and -99."""
    present = _WATCHED.intersection(labels)
    numbers = {n for n in present if n in _SUCCESSORS and _SUCCESSORS[n] not in present}
    return numbers | (present & _STAND_IN_TEXTS)


def blank_labels(chosen: Sequence[Any], labels: Iterable[Any]) -> list[int]:
    """Return the positions in ``chosen``, a part of ``labels``, of empty cells and stand-ins."""
    blanks = empty_cells(chosen)
    try:
        suspects = stand_ins(chosen) and stand_ins(labels)
    except TypeError:
        # Names that cannot be hashed do not come from a table's cells.
        return blanks
    if not suspects:
        return blanks
    return sorted([*blanks, *(i for i, label in enumerate(chosen) if label in suspects)])
