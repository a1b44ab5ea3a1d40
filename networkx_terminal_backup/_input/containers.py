"""Containers that read two ways: as a list of nodes or edges, or as a value for each of them.

Iterating gives the values of a mask or a Series and the column names of a table, and those
can happen to be labels. Containers are told by what they offer, so pandas is never imported.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from networkx_terminal_backup._input.values import is_blank, is_boolean, is_whole, to_number
from networkx_terminal_backup._messages import warn

# Nearly all requirements and numbers of copies are this small, and few labels are.
_SMALL = 3
# These patterns match what people call a column of amounts, and a column of labels.
_AMOUNT_NAME = re.compile(
    r"req|need|demand|paths|routes|count\b|copies|capacit|^ports$|^[rk]$", re.IGNORECASE
)
_LABEL_NAME = re.compile(r"node|vert|site|terminal|edge|source|target|id\b|^[uv]$", re.IGNORECASE)
# A column of flags may be called "is_site" or "terminal", but not by one of these names.
_ID_NAME = re.compile(r"(^|[_ ])id$|^(node|vertex|site|source|target|[uv])$", re.IGNORECASE)
_FLAGS = frozenset({0, 1, "0", "1", "yes", "no", "Yes", "No", "True", "False", "true", "false"})


class Listing(NamedTuple):
    """An argument that lists some of the ``size`` nodes or edges of a graph.

    ``has`` says whether a label is one of them. The other fields are wording: ``items`` is what
    is listed, ``amounts`` what a mapping would give for each, if there is such a form, and the
    last two are code that makes such a list.
    """

    argument: str
    items: str
    amounts: str | None
    size: int
    has: Callable[[Any], bool]
    from_table: str
    from_mask: str

    def refuse_table(self, container: Any) -> None:
        """Raise an error if the container is a table, which would yield its columns' names."""
        if is_table(container):
            raise nx.NetworkXError(
                f"{self.argument} is a {type(container).__name__}, which does not say where its "
                f"{self.items} are. Pass {self.from_table}."
            )

    def refuse_mask(self, container: Any, values: list[Any]) -> None:
        """Raise an error if the container's values are booleans."""
        if is_mask(values):
            raise nx.NetworkXError(
                f"{self.argument} is a boolean mask, not a list of {self.items}. Pass "
                f"{self._unmasking(container, self.argument)}."
            )

    def other_reading(self, container: Any, values: list[Any]) -> str | None:
        """Return advice if the container's values are likely to be amounts or flags."""
        argument, items = self.argument, self.items
        if is_series(container):
            if self._is_series_of_amounts(container, values):
                advice = f"{argument} is a Series, whose values are read as {items}. If its index "
                if self.amounts:
                    advice += f"holds the {items} and its values their {self.amounts}, pass "
                    return f"{advice}{argument}.to_dict(); otherwise pass {argument}.tolist()."
                return f"{advice}holds them, pass {argument}.index; otherwise {argument}.tolist()."
        elif self._is_vector_of_amounts(values):
            other = f" or {self.amounts}" if self.amounts else ""
            return (
                f"{argument} has one small number for each of the {self.size:,} {items}, and those "
                f"numbers are read as {items}. If they are a mask{other}, pass {self.from_mask}"
                + (", or a dict." if self.amounts else ".")
            )
        if _are_flags(container, values):
            code = self._unmasking(container, f"{argument} == {_raised_flag(values)!r}")
            return (
                f"{argument} has only the values of a flag, which are read as {items}. If it is a "
                f"mask, pass {code}. If it is not, pass set({argument})."
            )
        if not self.amounts and isinstance(container, dict) and _has_lowered_flags(container):
            return (
                f"{argument} maps {items} to flags, and all of its keys are read as {items}. Pass "
                f"[key for key, flag in {argument}.items() if flag], or list({argument})."
            )
        return None

    def _unmasking(self, container: Any, condition: str) -> str:
        """Return code that selects the items for which a mask meets a condition."""
        if not is_series(container):
            return self.from_mask
        return (
            f"{self.argument}[{condition}].index if the index holds the {self.items}, or else "
            "filter their column with it"
        )

    def _is_vector_of_amounts(self, values: list[Any]) -> bool:
        """Return whether there is one value per item, all so small that most are repeats."""
        return len(values) == self.size > 2 and all(
            is_whole(value) and 2 * value < self.size for value in values
        )

    def _is_series_of_amounts(self, series: Any, values: list[Any]) -> bool:
        """Return whether a Series seems to have the items as its index and amounts as values."""
        name = "" if series.name is None else str(series.name)
        has_amount_name = _AMOUNT_NAME.search(name) is not None
        # Where amounts mean nothing, repeated small labels are the likelier reading.
        if not self.amounts and not has_amount_name:
            return False
        index = list(series.index)
        numbers = list(map(to_number, values))
        if not all(map(is_whole, numbers)) or 2 * sum(map(self.has, index)) <= len(index):
            return False
        if has_amount_name or not all(map(self.has, values)):
            return True
        if _LABEL_NAME.search(name) or index == values:
            return False
        # A column keeps its name and its row numbers, however it is filtered.
        has_row_numbers = (
            series.index.name is None
            and all(map(is_whole, index))
            and (bool(name) or index == list(range(len(index))))
        )
        has_repeats = len(set(numbers)) < len(numbers)
        is_small = all(number in range(_SMALL + 1) for number in numbers)
        signs = sum([not has_row_numbers, has_repeats, is_small])
        return signs >= 2 or self._is_vector_of_amounts(values)


class Iterators:
    """A store of what iterators yield, since one may stand in several places of an argument."""

    def __init__(self) -> None:
        self._items: dict[Iterator[Any], list[Any]] = {}

    def repeatable(self, container: Any) -> Any:
        """Return the container, or a list of all that it has ever yielded if it is an iterator."""
        if not isinstance(container, Iterator):
            return container
        return self._items.setdefault(container, list(container))

    def warn_if_used_up(self, argument: str) -> None:
        """Warn if there were iterators and none of them yielded anything."""
        if self._items and not any(self._items.values()):
            warn(
                f"{argument} is given as an iterator that yields nothing. If an earlier call or "
                "loop has used it up, pass a list."
            )


def is_table(container: Any) -> bool:
    """Return whether the container is a DataFrame or the like."""
    return hasattr(container, "columns") and hasattr(container, "shape")


def is_series(container: Any) -> bool:
    """Return whether the container is a pandas Series or the like."""
    return hasattr(container, "to_dict") and hasattr(container, "index") and not is_table(container)


def is_mask(values: list[Any]) -> bool:
    """Return whether there are booleans, and nothing else but blanks."""
    if not all(is_boolean(value) or is_blank(value) for value in values):
        return False
    return any(map(is_boolean, values))


def _is_flag(value: Any) -> bool:
    """Return whether a value is 0 or 1, or a word for one of them."""
    return isinstance(value, str | int | float | np.number | np.bool_) and value in _FLAGS


def _are_flags(container: Any, values: list[Any]) -> bool:
    """Return whether the values are flags, and too many to be the nodes or edges 0 and 1."""
    # A short list that somebody wrote out may well repeat an item.
    fewest = 3 if hasattr(container, "dtype") else 4
    if len(values) < fewest or not all(map(_is_flag, values)):
        return False
    return not _ID_NAME.search(str(getattr(container, "name", "")))


def _raised_flag(values: list[Any]) -> Any:
    """Return the way in which these flags say yes."""
    texts = (value for value in values if isinstance(value, str))
    return next((text for text in texts if text.lower() in ("1", "yes", "true")), 1)


def _has_lowered_flags(mapping: dict[Any, Any]) -> bool:
    """Return whether all values of a mapping are flags, and some are 0 or False."""
    return all(map(_is_flag, mapping.values())) and 0 in mapping.values()
