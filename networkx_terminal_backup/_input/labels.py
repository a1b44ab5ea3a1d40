"""Labels that may stand for another node than the one that they name."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._messages import spelling, warn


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


def find_twin(source: Source, nodes: list[int]) -> tuple[int, int] | None:
    """One of ``nodes`` and another node whose name differs only in case, spaces or encoding."""
    spellings = list(map(spelling, source.node_names(list(range(source.node_count)))))
    groups: dict[str, list[int]] = {spellings[node]: [] for node in nodes}
    for node, text in enumerate(spellings):
        if text in groups:
            groups[text].append(node)
    pairs = ((node, twin) for node in nodes for twin in groups[spellings[node]] if twin != node)
    return next(pairs, None)
