"""The reader of a collection of nodes."""

from __future__ import annotations

from typing import Any

import networkx as nx

from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._graphs.cells import empty_cells
from networkx_terminal_backup._input.containers import Listing, is_mask, is_series
from networkx_terminal_backup._input.values import is_boolean, refuse
from networkx_terminal_backup._messages import show, warn


def find_listed(
    source: Source, container: Any, argument: str, role: str, *, from_result: bool = False
) -> tuple[list[Any], list[int]]:
    """Return the labels in a container, and their nodes.

    ``role`` begins a sentence on one of them. Labels ``from_result`` are the package's own.
    """
    form = _form(source, argument)
    labels = _list_labels(source, form, container)
    advice = form.other_reading(container, labels)
    blanks = [] if from_result else empty_cells(labels)
    if blanks:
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


def _form(source: Source, argument: str) -> Listing:
    """Describe an argument that lists nodes. Only ``terminals`` may also map them to amounts."""
    amounts = None
    from_table = 'table["node"] or table.index'
    if argument == "terminals":
        amounts = "requirements"
        from_table = 'table["node"], table.index, or dict(zip(table["node"], table["requirement"]))'
    return Listing(
        argument=argument,
        items="nodes",
        amounts=amounts,
        size=source.node_count,
        has=source.has_node,
        from_table=from_table,
        from_mask=f"itertools.compress({source.all_nodes}, {argument})",
    )


def _list_labels(source: Source, form: Listing, container: Any) -> list[Any]:
    """Return a container's items, unless it is a table, a mask or a single node."""
    form.refuse_table(container)
    try:
        iterator = iter(container)
    except TypeError:
        refuse(form.argument, container, _expected(form))
    labels = list(iterator)
    # The node "12" must not be read as "1" and "2", nor (1, 2) as 1 and 2. A single terminal makes
    # no sense, so there the other reading is meant.
    may_be_one_node = not form.amounts and isinstance(container, str | tuple) and len(labels) > 1
    if may_be_one_node and form.has(container):
        advice = f"{_expected(form)}. For this one node, pass [{show(container)}]"
        refuse(form.argument, container, advice)
    if is_mask(labels) and not _has_boolean_nodes(source):
        form.refuse_mask(container, labels)
    return labels


def _expected(form: Listing) -> str:
    """Return a clause on what the argument must be."""
    mapping = f", or a dict of their {form.amounts}" if form.amounts else ""
    return f"it must be an iterable of nodes, such as a list{mapping}"


def _has_boolean_nodes(source: Source) -> bool:
    """Return whether True or False is the label of a node."""
    return any(map(is_boolean, source.node_labels(list(range(source.node_count)))))


def _explain_container(form: Listing, container: Any, labels: list[Any]) -> str:
    """Return a sentence on what may be meant by a container whose items are not nodes, or ""."""
    argument = form.argument
    if isinstance(container, str) or form.has(container):
        return f"{argument} is {show(container)}: {_expected(form)}."
    if is_series(container) and all(isinstance(label, list | set) for label in labels):
        return f"If {argument} is meant as a mapping, pass {argument}.to_dict()."
    if all(getattr(label, "ndim", 0) for label in labels):
        return f"{argument} holds arrays: pass np.ravel({argument}), or map(tuple, {argument})."
    if all(isinstance(x, tuple) and len(x) == 2 and form.has(x[0]) for x in labels):
        value = "requirement" if form.amounts else "value"
        return f"If {argument} holds pairs (node, {value}), pass dict({argument})."
    return ""
