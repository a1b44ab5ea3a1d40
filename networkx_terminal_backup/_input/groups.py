"""Warnings about suspect labels of groups: regions, risk groups and named failures.

A mistake in such a label splits a group or invents one, and either promises a safety that the
network does not have. Three kinds are found, by hashing in time linear in the labels' text:

- *twins*, which are one name written in two ways, such as "North" and "north ";
- *stand-ins*, which are placeholders for a missing value, such as "unknown" or -99;
- lists that were left as one label, such as "dig; flood".

The tests are heuristics, so they only warn, and no label is changed.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from networkx_terminal_backup._graphs.cells import is_empty_cell, stand_ins
from networkx_terminal_backup._input.spelling import are_written_differently, list_twins, meaning
from networkx_terminal_backup._messages import show, spelling, warn

_ACCENTS = re.compile("[\u0300-\u036f]")
_LEADING_ZEROS = re.compile(r"(?<![\d.,])0+(?=\d)")
_BRACKETS = "[](){} "
# A space separates only codes that have digits, since "North East" is no list.
_ANY_SEPARATOR = re.compile(r"[,;|/+&\n]| and |(?<=\d) (?=[A-Za-z-]*\d)")
# These numbers stand for a blank if all other labels are words.
_FILLERS = ("0", "-1", "-9", "99", "999", "9999", "99999")
_LONGEST_CODE = 5


class Kind(NamedTuple):
    """A kind of group has a ``noun`` for messages, and rules to tell that a text lists several.

    A text is a list if ``separator`` splits off the label of another group. ``sure_separator`` is
    rare within a name, so there it is enough that another text has one of the parts too.

    With ``is_optional``, a node or an edge may be in no group.
    """

    noun: str
    separator: re.Pattern[str]
    sure_separator: re.Pattern[str]
    is_optional: bool
    advice_on_lists: str


_SEMICOLON = re.compile(";")
_SPLIT = "If it is a list of groups, split it into one."
# A comma is no sure separator of regions: "Salem, OR" and "Bend, OR" share a part but are no lists.
REGION = Kind("region", _ANY_SEPARATOR, _SEMICOLON, False, "If it lists several, choose one.")
RISK_GROUP = Kind("risk group", _ANY_SEPARATOR, re.compile("[,;|]"), True, _SPLIT)
# Only a semicolon separates failures, since people name one after its members, as in "mill/quay".
FAILURE = Kind("failure", _SEMICOLON, _SEMICOLON, True, _SPLIT)


def is_label(value: Any) -> bool:
    """Return whether a value can name a group. An iterator can be hashed, but equals no other."""
    try:
        hash(value)
    except TypeError:
        return False
    return not isinstance(value, Iterator | range)


def warn_of_labels(argument: str, kind: Kind, labels: list[Any]) -> None:
    """Warn of each sort of fault among the distinct labels of some groups."""
    if blanks := _stand_ins(kind, labels):
        warn(
            f"{argument} has the {kind.noun} {show(blanks[0])}. If that stands for a blank"
            + (", or says no, leave it out." if kind.is_optional else ", fill in the real one.")
        )
    if not any(isinstance(label, str | tuple | frozenset) for label in labels):
        return
    known: dict[Hashable, Any] = {}
    pairs = []
    for label in labels:
        first = known.setdefault(_key(label), label)
        if first is not label and are_written_differently(first, label):
            pairs.append((first, label))
    if pairs:
        warn(f"{argument} has {list_twins(pairs)}: if a pair is one {kind.noun}, spell it one way.")
    reported = set(blanks)
    if lists := _lists(kind, [label for label in labels if label not in reported], known):
        warn(
            f"{argument} has {show(lists[0])}, which is read as the label of one {kind.noun}. "
            + kind.advice_on_lists
        )


def _key(label: Any) -> Hashable:
    """Return what a label shares with its twins.

    Groups are far fewer than nodes, so two that differ in accents or leading zeros are suspect too.
    """
    letters, *marks = meaning(label)
    if not letters.isascii():
        letters = _ACCENTS.sub("", unicodedata.normalize("NFD", letters))
    if "0" in letters:
        letters = _LEADING_ZEROS.sub("", letters)
    return letters, *marks


def _stand_ins(kind: Kind, labels: list[Any]) -> list[Any]:
    """Return the labels that are likely to mean "unknown" or "in no group"."""
    stripped = [label.strip() if isinstance(label, str) else label for label in labels]
    texts = [label for label in stripped if isinstance(label, str)]
    suspects = stand_ins(stripped)
    suspects.update(_short_answers(texts, may_say_no=kind.is_optional))
    others = [label for label in stripped if not _is_word(label)]
    if len(others) == 1 < len(labels) and spelling(others[0]) in _FILLERS:
        suspects.add(others[0])
    return [
        label
        for label, bare in zip(labels, stripped, strict=True)
        if bare in suspects or (label is not None and is_empty_cell(label))
    ]


def _short_answers(texts: list[str], *, may_say_no: bool) -> list[str]:
    """Return the texts that stand for a blank or for "no", unless they are codes like the others.

    R writes NA for a blank, but beside EU it is North America, and NO beside SE is Norway.
    """
    words = {"na", "nil", "blank", "empty", "n/d", "n.d."}
    if may_say_no:
        words |= {"no", "false"}
        if len(texts) == 2 and set(map(str.lower, texts)) in ({"y", "n"}, {"t", "f"}):
            words |= {"n", "f"}
    answers = [text for text in texts if text.lower() in words]
    if answers and any(_is_code(text) for text in texts if text not in answers):
        return [text for text in answers if len(text) != 2]
    return answers


def _is_code(text: str) -> bool:
    """Return whether a text looks like the code of a country or market, such as "eu" or "APAC"."""
    is_short = len(text) == 2 or (text.isupper() and len(text) <= _LONGEST_CODE)
    return is_short and text.isalpha() and text != "YES"


def _is_word(label: Any) -> bool:
    """Return whether a label is text of several characters that begins with a letter."""
    return isinstance(label, str) and len(label) > 1 and label[0].isalpha()


def _lists(kind: Kind, labels: list[Any], known: dict[Hashable, Any]) -> list[Any]:
    """Return the labels that seem to list several groups. ``known`` has the keys of all labels."""
    sure = {label: keys for label in labels if (keys := _parts(label, kind.sure_separator))}
    uses = Counter(chain.from_iterable(sure.values()))
    return [
        label
        for label in labels
        if any(key in known for key in _parts(label, kind.separator))
        or any(uses[key] > 1 for key in sure.get(label, ()))
        # A list that was saved to a CSV file comes back as text, such as "['dig']" or "[]".
        or (kind is RISK_GROUP and _is_bracketed(label, "[]"))
    ]


def _parts(label: Any, separator: re.Pattern[str]) -> set[Hashable]:
    """Return the keys of the items that a label would list, or none if it is no list."""
    if isinstance(label, tuple | frozenset) and separator is _ANY_SEPARATOR:
        return {_key(part) for part in label if isinstance(part, str)}
    if not isinstance(label, str):
        return set()
    is_bracketed = _is_bracketed(label, "[]", "{}", "()")
    if not is_bracketed and not separator.search(label):
        return set()
    parts = [part.strip(_BRACKETS) for part in separator.split(label)]
    keys = {_key(part) for part in parts if part}
    return keys - {_key(label)} if is_bracketed or len(keys) > 1 else set()


def _is_bracketed(label: Any, *pairs: str) -> bool:
    """Return whether a label is text within one of these pairs of brackets."""
    return isinstance(label, str) and label[:1] + label[-1:] in pairs
