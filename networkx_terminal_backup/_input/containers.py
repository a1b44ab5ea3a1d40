"""Containers that read two ways: as a list of nodes or edges, or as a value for each of them.

Iterating gives the values of a mask or a Series and the column names of a table, and those
can happen to be labels. Containers are told by what they offer, so pandas is never imported.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from networkx_terminal_backup._input.values import is_blank, is_whole, to_number
from networkx_terminal_backup._messages import warn

# Nearly all requirements and numbers of copies are this small, and few labels are.
_SMALL = 3
# What people call a column of amounts, and a column of labels.
_AMOUNT_NAME = re.compile(r"req|need|demand|paths|routes|count\b|copies|^[rk]$", re.IGNORECASE)
_LABEL_NAME = re.compile(r"node|vert|site|terminal|edge|source|target|id\b|^[uv]$", re.IGNORECASE)


@dataclass(frozen=True)
class Listing:
    """An argument that lists some of the ``size`` nodes or edges of a graph.

    ``has`` says whether a label is one of them. The other fields are wording: ``items`` is what
    is listed, ``amounts`` what a mapping would give for each, if there is such a form, and the
    last two are code.
    """

    argument: str
    items: str
    amounts: str | None
    size: int
    has: Callable[[Any], bool]
    from_table: str
    from_mask: str

    def refuse_table(self, container: Any) -> None:
        if is_table(container):
            raise nx.NetworkXError(
                f"{self.argument} is a {type(container).__name__}, which does not say where its "
                f"{self.items} are. Pass {self.from_table}."
            )

    def refuse_mask(self, container: Any, values: list[Any]) -> None:
        if is_mask(values):
            code = self.from_mask
            if is_series(container):
                code = (
                    f"{self.argument}[{self.argument}].index if the index holds the {self.items}, "
                    "or else filter their column with it"
                )
            raise nx.NetworkXError(
                f"{self.argument} is a boolean mask, not a list of {self.items}. Pass {code}."
            )

    def other_reading(self, container: Any, values: list[Any]) -> str | None:
        """Advice, if the values are likely to be amounts and not labels."""
        if is_series(container):
            if self.amounts and self._is_series_of_amounts(container, values):
                return (
                    f"{self.argument} is a Series, whose values are read as {self.items}. If its "
                    f"index holds the {self.items} and its values their {self.amounts}, pass "
                    f"{self.argument}.to_dict(); otherwise pass {self.argument}.tolist()."
                )
        elif self._is_vector_of_amounts(values):
            other = f", pass {self.from_mask}"
            if self.amounts:
                other = f" or {self.amounts}{other}, or a dict"
            return (
                f"{self.argument} has one small number for each of the {self.size:,} {self.items}, "
                f"and those numbers are read as {self.items}. If they are a mask{other}."
            )
        return None

    def _is_vector_of_amounts(self, values: list[Any]) -> bool:
        """One value per item, all so small that most of them are repeats."""
        return len(values) == self.size > 2 and all(
            is_whole(value) and 2 * value < self.size for value in values
        )

    def _is_series_of_amounts(self, series: Any, values: list[Any]) -> bool:
        index, numbers = list(series.index), list(map(to_number, values))
        if not all(map(is_whole, numbers)) or 2 * sum(map(self.has, index)) <= len(index):
            return False
        if not all(map(self.has, values)):
            return True
        name = "" if series.name is None else str(series.name)
        if _AMOUNT_NAME.search(name):
            return True
        if _LABEL_NAME.search(name) or index == values:
            return False
        # A column keeps its name and its row numbers, however it is filtered.
        has_row_numbers = (
            series.index.name is None
            and all(map(is_whole, index))
            and (bool(name) or index == list(range(len(index))))
        )
        repeats = len(set(numbers)) < len(numbers)
        small = all(number in range(_SMALL + 1) for number in numbers)
        return sum([not has_row_numbers, repeats, small]) >= 2 or self._is_vector_of_amounts(values)


class Iterators:
    """Keeps what iterators yield, since one may stand in several places of an argument."""

    def __init__(self) -> None:
        self._items: dict[Iterator[Any], list[Any]] = {}

    def repeatable(self, container: Any) -> Any:
        if not isinstance(container, Iterator):
            return container
        return self._items.setdefault(container, list(container))

    def warn_if_used_up(self, argument: str) -> None:
        if self._items and not any(self._items.values()):
            warn(
                f"{argument} is given as an iterator that yields nothing. If an earlier call or "
                "loop has used it up, pass a list."
            )


def is_table(container: Any) -> bool:
    return hasattr(container, "columns") and hasattr(container, "shape")


def is_series(container: Any) -> bool:
    return hasattr(container, "to_dict") and hasattr(container, "index") and not is_table(container)


def is_mask(values: list[Any]) -> bool:
    """Whether there are booleans, and nothing else but blanks."""
    kinds = (bool, np.bool_)
    return all(isinstance(value, kinds) or is_blank(value) for value in values) and any(
        isinstance(value, kinds) for value in values
    )
