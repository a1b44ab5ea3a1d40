"""Plain dictionaries for NetworkX graphs that are not stored in them."""

from __future__ import annotations

from itertools import chain
from typing import Any


def plain_adjacency(graph: Any) -> dict[Any, dict[Any, Any]]:
    """Return a graph's adjacency as a dict of dicts, copied only if it is not one already.

    Subgraph views and undirected views iterate over sets, whose order changes with
    PYTHONHASHSEED. The copy takes its order from the graph underneath instead.
    """
    adjacency = graph._adj
    if type(adjacency) is dict and {dict}.issuperset(map(type, adjacency.values())):
        return adjacency

    root = graph
    while hasattr(getattr(root, "_graph", None), "_adj"):
        root = root._graph
    sides = [root._adj, root._pred] if root.is_directed() else [root._adj]

    result = {}
    for node in filter(set(adjacency).__contains__, root._adj):
        rows = [side[node] for side in sides]
        row = _in_order(adjacency[node], rows)
        result[node] = row
        if graph.is_multigraph():
            for neighbour, parallel in row.items():
                row[neighbour] = _in_order(parallel, [r.get(neighbour, ()) for r in rows])
    return result


def _in_order(mapping: Any, orders: list[Any]) -> dict[Any, Any]:
    """Copy a mapping, with its keys in the order in which they first occur in ``orders``."""
    present = set(iter(mapping))
    return {key: mapping[key] for key in chain.from_iterable(orders) if key in present}
