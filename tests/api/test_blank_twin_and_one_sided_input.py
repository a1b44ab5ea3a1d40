"""Blank cells, twin labels, one-sided graphs and doubled designs never pass in silence."""

import io
import itertools
import math

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from api.support import STRICT, to_igraph, weighted

from networkx_terminal_backup import (
    InfeasibleRequirementError,
    certified_bound,
    compare_methods,
    draw_terminal_backup,
    is_terminal_backup,
    isolating_cuts,
    maximum_multiflow,
    min_cost_multiflow,
    terminal_backup,
    terminal_backup_relaxation,
    terminal_connectivity,
)

pytestmark = STRICT

ENDS = ["mill", "quay"]
BLANKS = [math.nan, np.float32("nan"), pd.NA, pd.NaT, "", " "]
# Each takes a graph and its terminals.
CALLS = {
    "backup": terminal_backup,
    "comparison": compare_methods,
    "multiflow": min_cost_multiflow,
    "relaxation": terminal_backup_relaxation,
    "maximum": lambda G, terminals: maximum_multiflow(G, terminals, capacity=1),
    "connectivity": terminal_connectivity,
    "cuts": lambda G, terminals: isolating_cuts(G, terminals, capacity=1),
    "check": lambda G, terminals: is_terminal_backup(G, G, terminals),
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@pytest.fixture(params=["networkx", "igraph"])
def build(request):
    """A graph from rows ``(u, v, cost)``, as each library reads a table."""
    if request.param == "igraph":
        return lambda rows: ig.Graph.TupleList(rows, edge_attrs="cost")
    return lambda rows: weighted(rows, nx.MultiGraph)


@pytest.mark.parametrize("blank", BLANKS, ids=repr)
def test_a_route_through_a_blank_node(build, blank):
    G = build([("mill", "quay", 40), ("mill", blank, 1), ("quay", blank, 2)])
    with pytest.warns(UserWarning, match="blank node, the end of 2 edges such as .*'mill'"):
        terminal_backup(G, ENDS)


@every_call
def test_every_function_warns_of_a_blank_node(build, call):
    with pytest.warns(UserWarning, match="blank node") as caught:
        call(build([("mill", "quay", 40), ("mill", "", 1), ("quay", "", 2)]), ENDS)
    assert caught[0].filename == __file__


def test_a_blank_node_that_no_route_passes_is_silent(build):
    G = build([("mill", "quay", 4), ("mill", "", 10), ("quay", "", 20)])
    assert terminal_backup(G, ENDS).cost == 4


def test_blank_ends_in_a_csv_file():
    links = pd.read_csv(io.StringIO("source,target,km\nmill,quay,40\nmill,,1\nquay,,2\n"))
    G = nx.from_pandas_edgelist(
        links.reset_index(), edge_attr="km", edge_key="index", create_using=nx.MultiGraph
    )
    with pytest.warns(UserWarning, match="blank node.*nan"):
        terminal_backup(G, ENDS, cost="km")


def test_a_blank_column_explains_an_infeasible_input(build):
    G = build([("mill", float("nan"), 1), ("quay", float("nan"), 2)])
    with (
        pytest.warns(UserWarning, match="blank node, the end of 2 edges"),
        pytest.raises(InfeasibleRequirementError, match="fill in their real ends") as error,
    ):
        terminal_backup(G, ENDS)
    assert "partial" not in str(error.value)
    with pytest.warns(UserWarning, match="blank node"):
        assert terminal_backup(G, ENDS, partial=True).shortfall


@pytest.mark.parametrize("blank", [*BLANKS, None], ids=repr)
def test_a_blank_terminal(build, blank):
    with pytest.raises(nx.NodeNotFound, match=r"a row of its table is blank \(item 1 of terminals"):
        terminal_backup(build([("mill", "quay", 4)]), ["mill", blank, "quay"])


def test_a_blank_terminal_that_is_a_node(build):
    with pytest.raises(nx.NetworkXError, match="a row of its table is blank"):
        terminal_backup(build([("mill", "", 4)]), ["mill", ""])


def test_a_place_called_nan_and_vertices_without_names(build):
    assert terminal_backup(build([("mill", "Nan", 1), ("Nan", "quay", 2)]), ENDS).cost == 3
    for unnamed in (None, ""):
        g = ig.Graph.Ring(4, circular=False)
        g.vs["name"] = ["mill", unnamed, unnamed, "quay"]
        assert terminal_backup(g, ENDS).cost == 3


@pytest.mark.parametrize(
    ("label", "twin"),
    [
        ("quay", "quay "),
        ("quay", "Quay"),
        ("quay", '"quay"'),
        ("quay", "\ufeffquay"),
        ("old quay", "old  quay"),
        ("old quay", "old\xa0quay"),
        ("Malm\xf6", "Malmo\u0308"),
        ("7", "7.0"),
        ("7", 7),
    ],
    ids=ascii,
)
@pytest.mark.parametrize("options", [{}, {"requirement": 2, "capacity": 1, "partial": True}])
def test_the_twin_of_a_terminal(build, label, twin, options):
    G = build([("mill", twin, 1), ("mill", label, 40)])
    with pytest.warns(UserWarning, match="merge its two nodes") as caught:
        assert terminal_backup(G, ["mill", label], **options).cost == 40
    assert f"both {label!a} and {twin!a}" in str(caught[0].message)


@every_call
def test_every_function_warns_of_a_twin(build, call):
    with pytest.warns(UserWarning, match="both 'quay' and 'quay '"):
        call(build([("mill", "quay ", 1), ("mill", "quay", 40)]), ENDS)


def test_a_twin_far_down_a_long_list():
    G = nx.path_graph([*ENDS, *(f"pole `{i}`" for i in range(5000)), "MILL"])
    with pytest.warns(UserWarning, match="both 'mill' and 'MILL'"):
        terminal_backup(G, ENDS)


@pytest.mark.parametrize(
    "nodes", [["a", "A"], ["v1", "V1"], ["a", "a'"], ["ab", "a b"], ["1", "10"]], ids=str
)
def test_textbook_labels_are_no_twins(build, nodes):
    assert terminal_backup(build([(*nodes, 3)]), nodes).cost == 3


def test_twins_away_from_the_terminals_are_silent(build):
    G = build([("mill", "quay", 3), ("mill", "farm", 1), ("Farm", "quay", 9)])
    assert terminal_backup(G, ENDS).cost == 3


def dead_end_hub(order, kind=nx.MultiGraph):
    """As pandapower's ``notravbuses`` leaves a graph: the hub can be reached, but not left."""
    G = nx.empty_graph(order, kind)
    G.add_weighted_edges_from(
        [("a", "hub", 1), ("hub", "b", 1), ("a", "c", 5), ("c", "b", 5)], "cost"
    )
    G._adj["hub"].clear()
    return G


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_a_one_sided_graph_is_refused_in_any_order(kind):
    for order in itertools.permutations(["a", "hub", "b", "c"]):
        for pair in (["a", "b"], ["b", "hub"]):
            with pytest.raises(nx.NetworkXError, match="node 'hub' does not list an edge"):
                terminal_backup(dead_end_hub(order, kind), pair)
        assert terminal_backup(dead_end_hub(order, kind).copy(), "ab").cost == 2


def test_every_function_refuses_a_one_sided_graph():
    G = dead_end_hub("abc")
    result = terminal_backup(G.copy(), "ab")
    for call in [
        *CALLS.values(),
        lambda G, _: certified_bound(G, result),
        lambda G, _: draw_terminal_backup(G, result),
        lambda G, terminals: is_terminal_backup(G.copy(), G, terminals),
    ]:
        with pytest.raises(nx.NetworkXError, match="node 'hub' does not list an edge"):
            call(G, "ab")


def test_a_neighbour_that_is_no_node():
    G = dead_end_hub("abc")
    G.remove_node("hub")
    with pytest.raises(nx.NetworkXError, match="lists 'hub' as a neighbour of 'a'"):
        terminal_backup(G, "ab")


def test_a_view_that_hides_one_direction():
    for G, keep in [
        (nx.cycle_graph(4), lambda u, v: (u, v) != (1, 2)),
        (nx.MultiGraph([(1, 2), (1, 2)]), lambda u, v, key: (u, v, key) != (1, 2, 1)),
    ]:
        with pytest.raises(nx.NetworkXError, match=r"node 1 does not list .* from 2"):
            terminal_backup(nx.subgraph_view(G, filter_edge=keep), [1, 2])


@pytest.mark.parametrize("form", [set, list, lambda edges: dict.fromkeys(edges, 1)])
@pytest.mark.parametrize("convert", [nx.Graph, nx.MultiGraph, to_igraph])
def test_a_design_in_both_directions(form, convert):
    G = nx.path_graph(4)
    cover = nx.bipartite.min_edge_cover(G)
    with pytest.warns(UserWarning, match="both directions, and each counts as two copies"):
        assert is_terminal_backup(convert(G), form(cover), range(4), 2)
    remedy = nx.Graph(list(form(cover))).edges
    assert is_terminal_backup(convert(G), remedy, range(4), 1)
    assert not is_terminal_backup(convert(G), remedy, range(4), 2)


def test_a_design_that_only_repeats_some_edges_is_silent():
    G = nx.path_graph(3)
    assert is_terminal_backup(G, [(0, 1), (1, 0), (1, 2), (1, 2)], [0, 2], 2)
    assert is_terminal_backup(nx.MultiGraph([(0, 1)] * 2), [(0, 1, 0), (1, 0, 1)], [0, 1], 2)
