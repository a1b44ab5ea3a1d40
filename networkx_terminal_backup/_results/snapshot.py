"""The bought part of a graph, kept apart from the graph.

A snapshot is a dict of plain containers. It is pickled with its `BackupNetwork`, so its
layout is part of the pickle format described in `pickling`:

``library``
    ``"networkx"`` or ``"igraph"``.
``nodes``, ``edges``
    The labels of the terminals and of the bought edges' ends, and of the bought edges.
``tail``, ``head``, ``cost``, ``copies``
    One entry per edge; the ends are positions in ``nodes``.
``terminals``, ``requirement``
    One entry per terminal: its position in ``nodes``, and the requirement met.
``node_disjoint``
    Whether routes must not share non-terminal nodes.
``policy``
    None or absent without one. ``hosts`` has lists of node labels, and ``host_set`` maps each
    terminal's label to one of their positions. ``regions`` is None, or maps the labels of all
    terminals and hosts to their regions. ``distinct`` is a bool. ``failures`` has triples of a name
    or position, node labels and edge labels, without the edges that fail with those nodes.
``attributes``
    For NetworkX: ``multigraph``, the ``graph`` attributes, and for ``nodes`` and ``edges``
    three flat lists (how many attributes each has, their names, their values). For igraph:
    ``vertex_count``, the ``graph`` attributes, and columns by name for all ``vertices`` and
    for the bought ``edges``.
"""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np

from networkx_terminal_backup import _core
from networkx_terminal_backup._core import Instance, Ints, Policy, Sets
from networkx_terminal_backup._graphs import SOURCES
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._messages import show

Snapshot = dict[str, Any]


def take_snapshot(
    source: Source, instance: Instance, copies: Ints, met: Ints, policy: dict[str, Any] | None
) -> Snapshot:
    edges = np.flatnonzero(copies)
    tail, head = instance.tail[edges], instance.head[edges]
    used = np.zeros(instance.node_count, bool)
    used[tail] = used[head] = used[instance.terminals] = True
    position = np.cumsum(used) - 1
    node_list, edge_list = np.flatnonzero(used).tolist(), edges.tolist()
    return {
        "library": source.library,
        "nodes": source.node_labels(node_list),
        "edges": source.edge_labels(edge_list),
        "tail": position[tail].tolist(),
        "head": position[head].tolist(),
        "cost": instance.cost[edges].tolist(),
        "copies": copies[edges].tolist(),
        "terminals": position[instance.terminals].tolist(),
        "requirement": met.tolist(),
        "node_disjoint": instance.node_disjoint,
        "policy": policy,
        "attributes": source.copy_attributes(node_list, edge_list),
    }


def build_graph(snapshot: Snapshot) -> Any:
    nodes = snapshot["nodes"]
    ends = ((nodes[u], nodes[v]) for u, v in zip(snapshot["tail"], snapshot["head"], strict=True))
    return SOURCES[snapshot["library"]].build_graph(
        snapshot["attributes"], nodes, snapshot["edges"], ends, snapshot["copies"]
    )


def check_origin(snapshot: Snapshot, source: Source) -> None:
    """Refuse an igraph graph in which the bought edges' ids now stand for other edges."""
    if not snapshot["library"] == source.library == "igraph":
        return
    nodes = snapshot["nodes"]
    for edge, u, v in zip(snapshot["edges"], snapshot["tail"], snapshot["head"], strict=True):
        link = source.find_link(edge)
        if link is None:
            continue
        ends = [nodes[u], nodes[v]]
        if set(link.ends) != set(ends):
            raise nx.NetworkXError(
                f"In the result, edge {edge} joins the vertices {ends[0]} and {ends[1]}, but G has "
                f"the edge {source.describe_edge(edge)}. Deleting edges or vertices renumbers the "
                "others: pass the graph that the result was computed on."
            )


def _policy_of_routes(snapshot: Snapshot) -> Policy | None:
    """Where routes may end among the snapshot's nodes. Failures have no say in that."""
    policy, nodes = snapshot.get("policy"), snapshot["nodes"]
    if policy is None:
        return None
    number = dict(zip(nodes, range(len(nodes)), strict=True))
    regions = nodes if policy["regions"] is None else list(map(policy["regions"].get, nodes))
    region = {label: i for i, label in enumerate(dict.fromkeys(regions))}
    pairs = [(i, number[v]) for i, own in enumerate(policy["hosts"]) for v in own if v in number]
    owner, host = np.array(pairs, np.int64).reshape(-1, 2).T
    none = Sets.of(owner[:0], host[:0], 0)
    return Policy(
        hosts=Sets.of(owner, host, len(policy["hosts"])),
        host_set=np.array([policy["host_set"][nodes[t]] for t in snapshot["terminals"]], np.int64),
        region=np.array([region[label] for label in regions], np.int64),
        distinct=policy["distinct"],
        failures=none,
        excused=none,
    )


class Router:
    """Finds routes in a snapshot. Setting up routes every terminal."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._nodes, self._edges = snapshot["nodes"], snapshot["edges"]
        self._find_label = SOURCES[snapshot["library"]].label_finder(snapshot["attributes"])
        self._position = {self._nodes[node]: i for i, node in enumerate(snapshot["terminals"])}
        self._terminals = snapshot["terminals"]
        instance = Instance(
            node_count=len(self._nodes),
            tail=np.array(snapshot["tail"], np.int64),
            head=np.array(snapshot["head"], np.int64),
            cost=np.array(snapshot["cost"], np.float64),
            capacity=np.array(snapshot["copies"], np.float64),
            terminals=np.array(snapshot["terminals"], np.int64),
            requirement=np.array(snapshot["requirement"], np.int64),
            node_disjoint=snapshot["node_disjoint"],
            policy=_policy_of_routes(snapshot),
        )
        self._paths = _core.own_paths(instance)

    def routes(self, terminal: Any) -> list[tuple[tuple[Any, ...], tuple[Any, ...], int]]:
        """The labels of each route's nodes and edges, and its amount."""
        try:
            position = self._position[self._find_label(terminal)]
        except (KeyError, TypeError):
            message = f"{show(terminal)} is not a terminal of this network."
            for other in self._position:
                if str(other) == str(terminal):
                    message += f" Did you mean {show(other)}?"
            raise nx.NodeNotFound(message) from None
        return [
            (
                tuple(map(self._nodes.__getitem__, route.nodes)),
                tuple(map(self._edges.__getitem__, route.edges)),
                round(route.amount),
            )
            for route in self._paths.routes(position, self._terminals[position])
        ]
