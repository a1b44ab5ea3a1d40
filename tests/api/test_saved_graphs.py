"""A saved graph gives the same cost, or a message that names what its format lost."""

import io
import json
import warnings

import igraph
import networkx as nx
import pandas as pd
import pytest
from api.support import ROOT, STRICT, check_routes, to_igraph

from networkx_terminal_backup import terminal_backup

pytestmark = STRICT

SAVED = ROOT.parent / "shared" / "data" / "saved"
needs_data = pytest.mark.skipif(not SAVED.is_dir(), reason="the public data is not here")

# Two paths from a to c: 3.5 by way of b, and 7 directly, as the first edge has capacity 1.
COST = 10.5
UNIT_COST = 2


def network():
    return nx.Graph(
        [
            ("a", "b", {"cost": 1.5, "capacity": 1}),
            ("b", "c", {"cost": 2.0}),
            ("a", "c", {"cost": 7.0, "capacity": 2}),
            ("c", "d", {"cost": 1.0, "capacity": 3}),
        ]
    )


def solve(G, **options):
    return terminal_backup(G, ["a", "c"], 2, **options).cost


WRITERS = {
    ("networkx", "graphml"): nx.write_graphml,
    ("networkx", "gml"): nx.write_gml,
    ("networkx", "gexf"): nx.write_gexf,
    ("networkx", "edgelist"): nx.write_edgelist,
    ("networkx", "pajek"): nx.write_pajek,
    ("networkx", "ncol"): nx.write_weighted_edgelist,
    ("igraph", "graphml"): lambda G, path: to_igraph(G).write_graphml(path),
    ("igraph", "gml"): lambda G, path: to_igraph(G).write_gml(path),
    ("igraph", "pajek"): lambda G, path: to_igraph(G).write_pajek(path),
    ("igraph", "ncol"): lambda G, path: to_igraph(G).write_ncol(path),
    ("igraph", "edgelist"): lambda G, path: to_igraph(G).write_edgelist(path),
}
READERS = {
    ("networkx", "graphml"): nx.read_graphml,
    ("networkx", "gml"): lambda path: nx.read_gml(path, label="id"),
    ("networkx", "gexf"): nx.read_gexf,
    ("networkx", "edgelist"): nx.read_edgelist,
    ("networkx", "pajek"): nx.read_pajek,
    ("networkx", "ncol"): nx.read_weighted_edgelist,
    ("igraph", "graphml"): igraph.Graph.Read_GraphML,
    ("igraph", "gml"): igraph.Graph.Read_GML,
    ("igraph", "pajek"): igraph.Graph.Read_Pajek,
    ("igraph", "ncol"): lambda path: igraph.Graph.Read_Ncol(path, directed=False),
    ("igraph", "edgelist"): lambda path: igraph.Graph.Read_Edgelist(path, directed=False),
}
LIBRARIES = ["networkx", "igraph"]


@pytest.fixture
def round_trip(tmp_path):
    def save_and_load(G, form, writer, reader):
        path = str(tmp_path / "network")
        with warnings.catch_warnings():
            # The libraries' own remarks on what they drop are not under test.
            warnings.simplefilter("ignore")
            WRITERS[writer, form](G, path)
            return READERS[reader, form](path)

    return save_and_load


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize(
    "trip",
    [
        ("graphml", "networkx", "networkx"),
        ("graphml", "networkx", "igraph"),
        ("graphml", "igraph", "igraph"),
        ("gml", "igraph", "igraph"),
        ("gexf", "networkx", "networkx"),
        ("edgelist", "networkx", "networkx"),
    ],
    ids="-".join,
)
def test_formats_that_keep_everything(round_trip, trip, kind):
    assert solve(round_trip(kind(network()), *trip)) == COST


@pytest.mark.parametrize(
    ("trip", "hint", "terminals"),
    [
        (("graphml", "igraph", "networkx"), "'name' of the node 'n0'", ["n0", "n2"]),
        (("gml", "igraph", "networkx"), "'name' of the node 0", [0, 2]),
        (("gml", "networkx", "networkx"), "'label' of the node 0", [0, 2]),
        (("gml", "networkx", "igraph"), "label='a': pass the id 0", [0, 2]),
    ],
)
def test_formats_that_move_the_names(round_trip, trip, hint, terminals):
    G = round_trip(network(), *trip)
    with pytest.raises(nx.NodeNotFound, match=hint):
        solve(G)
    assert terminal_backup(G, terminals, 2).cost == COST


@pytest.mark.parametrize("reader", LIBRARIES)
@pytest.mark.parametrize("writer", LIBRARIES)
@pytest.mark.parametrize("form", ["pajek", "ncol"])
def test_formats_that_keep_only_a_weight(round_trip, form, writer, reader):
    G = network()
    nx.set_edge_attributes(G, nx.get_edge_attributes(G, "cost"), "weight")
    G = round_trip(G, form, writer, reader)
    with pytest.warns(UserWarning, match="No edge has the attribute 'cost'.*cost='weight'"):
        assert solve(G) == UNIT_COST
    assert solve(G, cost="weight", capacity=1) == COST


def test_a_format_that_keeps_no_attributes(round_trip):
    G = network()
    nx.set_edge_attributes(G, nx.get_edge_attributes(G, "cost"), "km")
    with pytest.raises(nx.NetworkXError, match=r"cost='km'.*its format may have lost them"):
        terminal_backup(round_trip(G, "edgelist", "igraph", "igraph"), [0, 2], cost="km")


def test_integer_labels_come_back_as_text(round_trip):
    G = round_trip(nx.path_graph(3), "graphml", "networkx", "networkx")
    with pytest.raises(nx.NodeNotFound, match=r"'0' \(str\)"):
        terminal_backup(G, [0, 2])


def test_a_graphml_default_that_networkx_does_not_apply(round_trip):
    G = network()
    G.graph["edge_default"] = {"capacity": 1}
    G = round_trip(G, "graphml", "networkx", "networkx")
    with pytest.warns(UserWarning, match="gives 'capacity' the default 1"):
        solve(G)


def test_node_link_json():
    text = json.dumps(nx.node_link_data(network(), edges="edges"))
    assert solve(nx.node_link_graph(json.loads(text), edges="edges")) == COST


def from_table(table, library):
    if library == "igraph":
        return igraph.Graph.DataFrame(table, directed=False, use_vids=False)
    return nx.from_pandas_edgelist(table, edge_attr=True)


@pytest.mark.parametrize("library", LIBRARIES)
def test_pandas_edge_lists(library):
    table = nx.to_pandas_edgelist(network())
    for variant in (table, table.convert_dtypes(), table.astype(str)):
        assert solve(from_table(variant, library)) == COST


def from_csv(text, library, **options):
    return from_table(pd.read_csv(io.StringIO(text), **options), library)


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("header", [" cost", "cost ", "Cost", "COST", "\ufeffcost", "ï»¿cost"])
def test_csv_headers_as_spreadsheets_save_them(library, header):
    G = from_csv(f"source,target,{header}\na,b,1.5\nb,c,2\na,c,7\n", library)
    with pytest.warns(UserWarning, match="every edge costs 1") as caught:
        solve(G)
    assert f"cost={header!r}" in str(caught[0].message)
    assert solve(G, cost=header, capacity=1) == COST


@pytest.mark.parametrize("library", LIBRARIES)
def test_csv_with_decimal_commas(library):
    text = "source;target;cost\na;b;1,5\nb;c;2\na;c;7\n"
    with pytest.raises(nx.NetworkXError, match=r"is '1,5'.*decimal point"):
        solve(from_csv(text, library, sep=";"))
    assert solve(from_csv(text, library, sep=";", decimal=","), capacity=1) == COST


def test_csv_with_empty_rows():
    G = from_csv("source,target,cost\na,b,1.5\n\n,,\nb,c,2\na,c,7\n", "networkx")
    with pytest.warns(UserWarning, match=r"missing on 1 of 4 edges, such as \(nan, nan\)"):
        assert solve(G, capacity=1) == COST


@needs_data
@pytest.mark.parametrize("name", ["Kdl", "Cogentco", "Geant2012"])
def test_topology_zoo(name):
    path = str(SAVED / f"{name}.graphml")
    with warnings.catch_warnings(action="ignore"):
        G, g = nx.read_graphml(path), igraph.Graph.Read_GraphML(path)
    options = {"cost": None, "capacity": 1, "partial": True}
    ours = terminal_backup(G, list(G)[::9], 2, **options)
    theirs = terminal_backup(g, g.vs[::9], 2, **options)
    check_routes(ours, "edge")
    assert ours.lower_bound == pytest.approx(theirs.lower_bound)
    assert list(ours.requirements.values()) == list(theirs.requirements.values())
    assert ours.cost == len(ours.edges) > 0


@needs_data
def test_osmnx_after_the_suggested_step():
    G = nx.read_graphml(SAVED / "piedmont.graphml")
    ends = [next(iter(G)), list(G)[100]]
    with pytest.raises(nx.NetworkXNotImplemented, match=r"G\.to_undirected\(\)"):
        terminal_backup(G, ends, cost="length")
    G = G.to_undirected()
    distance = nx.dijkstra_path_length(
        G, *ends, lambda u, v, parallel: min(float(data["length"]) for data in parallel.values())
    )
    assert terminal_backup(G, ends, cost="length").cost == pytest.approx(distance)
    with pytest.warns(UserWarning, match="'length'"):
        terminal_backup(G, ends)
