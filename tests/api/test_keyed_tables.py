"""A value for each node: row numbers are never taken for nodes in silence, by any keyword."""

from collections import defaultdict

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from api.support import STRICT, read_argument, to_igraph

from networkx_terminal_backup import terminal_backup

pytestmark = STRICT

KEYWORDS = ["regions", "max_length", "host_capacity", "host_cost", "pos"]
every_keyword = pytest.mark.parametrize("keyword", KEYWORDS)


def sites(keyword, ids):
    """A table with a different value for each site."""
    numbers = range(10, 10 + len(ids))
    return pd.DataFrame(
        {"site": ids, "value": [(n, 0) if keyword == "pos" else n for n in numbers]}
    )


def complaint(G, keyword, given, terminals=None):
    """The first warning or error, since the tests turn warnings into errors."""
    with pytest.raises((UserWarning, nx.NetworkXException)) as caught:
        read_argument(G, keyword, given, terminals)
    return str(caught.value)


def test_row_numbers_shift_the_regions():
    table = pd.DataFrame({"site": [1, 2, 3, 4], "region": ["west", "west", "east", "east"]})
    G = nx.Graph([(1, 2, {"cost": 1}), (2, 3, {"cost": 30}), (3, 4, {"cost": 1})])
    needs = {1: 0, 2: 1, 3: 0}
    with pytest.warns(UserWarning, match="row numbers: 0 is not a node.*set_index"):
        terminal_backup(G, needs, regions=table["region"])
    assert terminal_backup(G, needs, regions=table.set_index("site")["region"]).cost == 30


@every_keyword
@pytest.mark.parametrize("ids", [[1, 2, 3, 4, 5], [0, 1, 2, 4, 7], [5, 3, 1, 2, 9], list("abcde")])
@pytest.mark.parametrize(
    "column",
    [
        lambda table: table["value"],
        lambda table: table["value"][::-1],
        lambda table: table["value"].drop(2),
        lambda table: pd.Series(table["value"].tolist()),
        lambda table: table["value"].to_dict(),
    ],
)
def test_row_numbers_are_named(keyword, ids, column):
    given = column(sites(keyword, ids))
    expected = (
        "must be nodes|is not a node" if ids[0] == "a" and type(given) is dict else "row numb"
    )
    for terminals in (ids, ids[1:3]):
        with pytest.raises((UserWarning, nx.NetworkXException), match=expected):
            read_argument(nx.path_graph(ids), keyword, given, terminals)


@pytest.mark.parametrize("keyword", KEYWORDS[:-1])
@pytest.mark.parametrize("convert", [nx.Graph, to_igraph])
def test_the_rows_of_a_short_table_are_nodes_but_not_its_sites(keyword, convert):
    given = sites(keyword, [1, 6, 7])["value"]
    assert "row numbers" in complaint(convert(nx.path_graph(8)), keyword, given, [1, 6, 7])


@pytest.mark.parametrize("form", [pd.DataFrame, lambda columns: np.array([*columns.values()]).T])
def test_positions_by_row_number(form):
    pos = form({"x": [0, 1, 2], "y": [5, 6, 7]})
    assert "row numbers" in complaint(nx.path_graph([1, 2, 3]), "pos", pos)
    assert read_argument(nx.path_graph(3), "pos", pos) == [0, 1, 2]


@every_keyword
def test_rows_in_another_order_than_the_vertices_that_a_link_table_made(keyword):
    table = sites(keyword, ["farm", "mill", "quay"])
    links = pd.DataFrame([("mill", "quay"), ("quay", "farm")])
    g = ig.Graph.DataFrame(links, directed=False, use_vids=False)
    assert "row numbers: G's vertices have names" in complaint(g, keyword, table["value"])
    assert read_argument(g, keyword, table.set_index("site")["value"]) == [11, 12, 10]
    for rows in (table, table.assign(site=["mill", "quay", "farm"])):
        g = ig.Graph.DataFrame(links, directed=False, vertices=rows, use_vids=False)
        assert read_argument(g, keyword, rows["value"]) == [10, 11, 12]


@every_keyword
@pytest.mark.parametrize("ids", [[1, 2, 3], [0, 1, 2], [2, 0, 1], [7, 0, 3], list("abc")])
@pytest.mark.parametrize(
    "column",
    [
        lambda table: table.set_index("site")["value"],
        lambda table: table.set_index("site")["value"].rename_axis(None),
        lambda table: table.set_index("site")["value"].to_dict(),
        lambda table: pd.Series(table["value"].tolist(), table["site"].tolist()),
        lambda table: pd.concat([table, table]).set_index("site")["value"],
    ],
)
def test_a_column_that_is_indexed_by_site_is_silent(keyword, ids, column):
    G = nx.path_graph([*ids, "junction", 50])
    assert read_argument(G, keyword, column(sites(keyword, ids)), ids)[:3] == [10, 11, 12]


@every_keyword
@pytest.mark.parametrize("convert", [nx.Graph, nx.MultiGraph, to_igraph, ig.Graph.from_networkx])
@pytest.mark.parametrize("size", [4, 6])
def test_nodes_that_really_are_row_numbers_are_silent(keyword, convert, size):
    G, given = convert(nx.path_graph(size)), sites(keyword, list("abcd"))["value"]
    assert read_argument(G, keyword, given, range(4))[:4] == [10, 11, 12, 13]
    assert set(read_argument(G, keyword, given[::-1], [1, 2])) >= {11, 12}


@pytest.mark.parametrize("keyword", ["regions", "pos"])
def test_a_table_may_hold_more_than_the_graph(keyword):
    given = sites(keyword, list("abcdef"))["value"]
    assert read_argument(nx.path_graph([0, 2, 3]), keyword, given) == [10, 12, 13]
    assert read_argument(nx.path_graph([2, 3]), keyword, given.rename_axis("node")) == [12, 13]
    assert read_argument(nx.path_graph([2, 3]), keyword, given.to_dict()) == [12, 13]


@every_keyword
@pytest.mark.parametrize("convert", [nx.Graph, to_igraph])
def test_faults_in_the_keys(keyword, convert):
    G = convert(nx.path_graph(["mill", "quay"]))
    twice = sites(keyword, ["mill", "quay", "mill"]).set_index("site")["value"]
    assert "has 'mill' twice" in complaint(G, keyword, twice)
    twin = sites(keyword, ["mill", "Quay "]).set_index("site")["value"]
    assert "'Quay '" in complaint(G, keyword, twin)
    assert "default is not used" in complaint(G, keyword, defaultdict(int, twice[:1].items()))


@pytest.mark.parametrize("keyword", ["max_length", "host_capacity", "host_cost"])
@pytest.mark.parametrize("given", [{"hub": 3}, "value"])
def test_values_that_apply_to_no_site(keyword, given):
    G = nx.path_graph(["mill", "hub", "quay"])
    G.nodes["hub"]["value"] = 3
    assert "Only nodes that are no " in complaint(G, keyword, given, ["mill", "quay"])
