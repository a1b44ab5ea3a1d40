"""Arguments that list nodes."""

from __future__ import annotations

from typing import Any

import networkx as nx

from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.cells import empty_cells
from networkx_terminal_backup._input.containers import Listing, is_mask, is_series
from networkx_terminal_backup._input.values import refuse
from networkx_terminal_backup._messages import show, warn


def find_listed(
    source: Source, container: Any, argument: str, role: str, *, from_result: bool = False
) -> tuple[list[Any], list[int]]:
    """The labels in a container, and their nodes. ``role`` begins a sentence on one of them."""
    has_amounts = argument == "terminals"
    form = Listing(
        argument=argument,
        items="nodes",
        amounts="requirements" if has_amounts else None,
        size=source.node_count,
        has=source.has_node,
        from_table='table["node"], table.index, or dict(zip(table["node"], table["requirement"]))'
        if has_amounts
        else 'table["node"] or table.index',
        from_mask=f"itertools.compress({source.all_nodes}, {argument})",
    )
    form.refuse_table(container)
    try:
        iterator = iter(container)
    except TypeError:
        refuse(argument, container, _forms(form))
    labels = list(iterator)
    # The node "12" must not be read as "1" and "2", nor (1, 2) as 1 and 2.
    if (
        not has_amounts
        and isinstance(container, str | tuple)
        and len(labels) > 1
        and form.has(container)
    ):
        refuse(argument, container, f"{_forms(form)}. For this one node, pass [{show(container)}]")
    if is_mask(labels) and not _has_boolean_nodes(source):
        form.refuse_mask(container, labels)
    advice = form.other_reading(container, labels)
    if not from_result and (blanks := empty_cells(labels)):
        blank = labels[blanks[0]]
        kind = nx.NetworkXError if source.has_node(blank) else nx.NodeNotFound
        raise kind(
            f"{role} {show(blank)} is an empty cell: a row of its table is blank (item "
            f"{blanks[0]:,} of {argument}, counting from 0). Fill in or drop that row. "
            f"{advice or _explain_container(form, container, labels)}".strip()
        )
    try:
        nodes = source.find_nodes(labels, role)
    except nx.NodeNotFound as error:
        advice = advice or _explain_container(form, container, labels)
        raise nx.NodeNotFound(f"{error} {advice}".strip()) from None
    if advice:
        warn(advice)
    return labels, nodes


def _forms(form: Listing) -> str:
    mapping = f", or a dict of their {form.amounts}" if form.amounts else ""
    return f"it must be an iterable of nodes, such as a list{mapping}"


def _has_boolean_nodes(source: Source) -> bool:
    return any(is_mask([label]) for label in source.node_labels(list(range(source.node_count))))


def _explain_container(form: Listing, container: Any, labels: list[Any]) -> str:
    """What may have been meant by a container whose items are not nodes, or ""."""
    argument = form.argument
    if isinstance(container, str) or form.has(container):
        return f"{argument} is {show(container)}: {_forms(form)}."
    if is_series(container) and all(isinstance(label, list | set) for label in labels):
        return f"If {argument} is meant as a mapping, pass {argument}.to_dict()."
    if all(getattr(label, "ndim", 0) for label in labels):
        return f"{argument} holds arrays: pass np.ravel({argument}), or map(tuple, {argument})."
    if all(isinstance(x, tuple) and len(x) == 2 and form.has(x[0]) for x in labels):
        value = "requirement" if form.amounts else "value"
        return f"If {argument} holds pairs (node, {value}), pass dict({argument})."
    return ""
