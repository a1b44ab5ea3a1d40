"""What the empty cell of a table becomes when it is used as a label."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

# By name, so that neither pandas nor numpy.ma has to be imported.
BLANK_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")
NEVER_BLANK = frozenset({int, np.int64, tuple})


def is_empty_cell(label: Any) -> bool:
    """Unlike a blank number, this is never the text "Nan", which is a place."""
    if isinstance(label, str):
        return not label.strip()
    if isinstance(label, float | np.floating):
        return bool(label != label)
    return type(label).__name__ in BLANK_TYPES


def empty_cells(labels: Sequence[Any]) -> list[int]:
    """The positions of the empty cells. Passes in C settle the usual case of none."""
    kinds = set(map(type, labels))
    if kinds <= NEVER_BLANK or (kinds == {str} and all(map(str.strip, labels))):
        return []
    return [position for position, label in enumerate(labels) if is_empty_cell(label)]
