"""Labels of regions, risk groups and nodes: twins, stand-ins for a blank, and lists in a cell."""

import collections
import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from api.support import STRICT, to_igraph, weighted

from networkx_terminal_backup import certified_bound, terminal_backup

pytestmark = STRICT

SITES = ["kiln", "wharf", "barn"]
ENDS = SITES[:2]


@pytest.fixture(params=[nx.MultiGraph, to_igraph])
def convert(request):
    return request.param


def cables(*risks):
    """Parallel cables at 2, 3 and 50. They cost 50 if the first two share a group, and else 5."""
    G = nx.MultiGraph()
    for cost, risk in zip([2, 3, 50], [*risks, None], strict=False):
        G.add_edge(*ENDS, cost=cost, risk=risk)
    return G


def as_regions(convert, first, second):
    G = weighted([("kiln", "wharf", 1), ("wharf", "barn", 4)])
    regions = {"kiln": first, "wharf": second, "barn": first}
    needs = {"kiln": 0, "wharf": 1, "barn": 0}
    return terminal_backup(convert(G), needs, regions=regions).cost == 1


def as_risk_groups(convert, first, second):
    return terminal_backup(convert(cables(first, second)), ENDS, failures="risk").cost == 5


def as_failures(convert, first, second):
    G = convert(cables(None, None))
    edges = list(G.edges) if isinstance(G, nx.Graph) else range(3)
    failures = {first: ([], [edges[0]]), second: ([], [edges[1]])}
    return terminal_backup(G, ENDS, failures=failures).cost == 5


def as_nodes(convert, first, second):
    G = weighted([("mill", first, 4), ("mill", second, 1), (second, "end", 1)])
    G = convert(G)
    return terminal_backup(G, ["mill", first if isinstance(G, nx.Graph) else str(first)]).cost == 4


GROUPS = [as_regions, as_risk_groups, as_failures]
TWINS = [
    ("R1", "r1"),
    ("R-1", "R1"),
    ("1A", "1a"),
    ("North-East", "North East"),
    ("North_East", "northeast"),
    ("North\u2013East", "North-East"),
    ("St. John's", "St Johns"),
    ("St John\u2019s", "St John's"),
    ("Ring - 2", "Ring 2"),
    ("D 12/3", "D-12-3"),
    ("coast", "coast."),
    ("coast", "coast;"),
]
DIFFERENT = [
    ("a", "A"),
    ("a", "a'"),
    ("1.5", "15"),
    (1.5, 15),
    ("1.1", "1.10"),
    ("1-12", "11-2"),
    ("1", "-1"),
    ("n_1", "n_-1"),
    ("A+", "A-"),
    ("AA", "AA-"),
    ("R1", "R10"),
    ("North", "North East"),
    ("NA", "EU"),
    ("NO", "SE"),
    ("na", "eu"),
    ("N", "S"),
    ("Nan", "Loei"),
    ("Europe/Oslo", "Europe/Rome"),
    ("R&D", "sales"),
    (0, 1),
    (-1, 3),
    (-99, -98),
]


@pytest.mark.parametrize("use", [*GROUPS, as_nodes])
@pytest.mark.parametrize(("first", "second"), TWINS, ids=ascii)
def test_twins(convert, use, first, second):
    with pytest.warns(UserWarning, match=re.escape(f"both {first!a} and {second!a}")):
        use(convert, first, second)


@pytest.mark.parametrize("use", GROUPS)
@pytest.mark.parametrize(("first", "second"), [("Z\xfcrich", "Zurich"), ("007", 7), ("R01", "R1")])
def test_groups_that_differ_in_accents_or_leading_zeros(use, first, second):
    with pytest.warns(UserWarning, match="spell it one way"):
        use(nx.MultiGraph, first, second)


@pytest.mark.parametrize("use", [*GROUPS, as_nodes])
@pytest.mark.parametrize(("first", "second"), DIFFERENT, ids=ascii)
def test_different_labels_are_silent(convert, use, first, second):
    assert use(convert, first, second)


@pytest.mark.parametrize(
    ("first", "second"),
    [("Salem, OR", "Bend, OR"), ("EU|west", "EU|east"), ("[0, 10]", "[10, 20]"), ("yes", "no")],
)
def test_regions_with_a_common_part_are_silent(first, second):
    assert as_regions(nx.Graph, first, second)


@pytest.mark.parametrize("use", [as_regions, as_nodes])
def test_coordinates_as_text_are_silent(use):
    assert use(nx.Graph, "(1, 2)", "(1, -2)")


@pytest.mark.parametrize(("first", "second"), [("mill", "mill/quay"), ("a,b", "a,c"), ("a", "a+b")])
def test_failures_that_are_named_after_their_members_are_silent(first, second):
    assert as_failures(nx.MultiGraph, first, second)


STAND_INS = ["\\N", "?", "none", "NULL", "#N/A", "n/a", "unknown", "Unknown", "TBD", "--", "-99"]


@pytest.mark.parametrize("use", GROUPS)
@pytest.mark.parametrize(
    "blank", [*STAND_INS, " ? ", "NA", "na", "nil", -999, -9999.0, -1, 0, "9999"], ids=repr
)
def test_a_stand_in_for_a_blank_group(convert, use, blank):
    with pytest.warns(UserWarning, match=re.escape(f"{blank!r}. If that stands for a blank")):
        use(convert, "coast", blank)


@pytest.mark.parametrize("blank", [*STAND_INS, -999], ids=repr)
def test_a_stand_in_for_a_blank_node(convert, blank):
    G = weighted([("mill", "quay", 40), ("mill", blank, 1), ("quay", blank, 2)])
    with pytest.warns(UserWarning, match="blank node, the end of 2 edges"):
        terminal_backup(convert(G), ["mill", "quay"])
    G.edges["mill", "quay"]["cost"] = 1
    assert terminal_backup(convert(G), ["mill", "quay"]).cost == 1


def test_places_whose_names_differ_in_a_space_are_silent(convert):
    assert as_nodes(convert, "Georgetown", "George Town")
    with pytest.warns(UserWarning, match="spell it one way"):
        as_regions(convert, "Northeast", "North East")


def test_negative_ids_are_no_stand_ins():
    G = nx.star_graph([-99, *range(-98, 0)])
    assert terminal_backup(G, [-1, -2]).cost == 2


@pytest.mark.parametrize("use", [as_regions, as_risk_groups])
@pytest.mark.parametrize(
    ("label", "text"),
    [
        *((310, f"310{mark}422") for mark in (";", ", ", "|", "/", " ", "+", "\n")),
        (310.0, "422; 310"),
        ("coast", "coast;hills"),
        ("coast", "Hills & Coast"),
        ("coast", "coast and hills"),
        ("coast", "['coast', 'hills']"),
        ("coast", "{'coast'}"),
        ("coast;plain", "coast;hills"),
    ],
)
def test_a_list_in_one_cell(convert, use, label, text):
    with pytest.warns(UserWarning, match="which is read as the label of one"):
        use(convert, label, text)


def test_a_list_as_a_region_a_failure_or_a_node(convert):
    with pytest.warns(UserWarning, match="read as the label of one region"):
        as_regions(convert, "coast", ("coast", "hills"))
    with pytest.warns(UserWarning, match="'310;422', which is read as the label of one failure"):
        as_failures(convert, 310, "310;422")
    with pytest.warns(UserWarning, match="the node 'quay; end', whose parts are nodes too"):
        as_nodes(convert, "quay", "quay; end")


@pytest.mark.parametrize(
    "flags",
    [("yes", "no"), ("YES", "NO"), ("Y", "N"), ("TRUE", "FALSE"), ("t", "f"), ("canal", "No")],
)
def test_words_for_a_flag_as_risk_groups(convert, flags):
    with pytest.warns(UserWarning, match=f"risk group '{flags[1]}'.*says no"):
        as_risk_groups(convert, *flags)


@pytest.mark.parametrize("flags", [(1, 1, 0), (1.0, 0.0, 0.0), ("1", "0", "0")])
def test_numbers_for_a_flag_as_risk_groups(convert, flags):
    with pytest.warns(UserWarning, match="is 0 or 1 on every edge"):
        terminal_backup(convert(cables(*flags)), ENDS, failures="risk", partial=True)


@pytest.mark.parametrize(
    "form",
    [
        lambda labels: range(labels[0], labels[-1] + 1),
        lambda labels: pd.array(list(map(str, labels)), dtype="string"),
        lambda labels: dict.fromkeys(labels).keys(),
        pd.Series,
        pd.Index,
        pd.Categorical,
        np.array,
        frozenset,
        collections.deque,
    ],
)
def test_collections_of_risk_groups(convert, form):
    G = convert(cables(form([7]), form([7, 8])))
    assert terminal_backup(G, ENDS, failures="risk").cost == 50


@pytest.mark.parametrize("use", [as_regions, as_risk_groups])
@pytest.mark.parametrize("form", [iter, lambda labels: map(str.strip, labels)])
def test_an_iterator_is_no_label_and_is_not_used_up(convert, use, form):
    labels = form(["canal"])
    with pytest.raises(nx.NetworkXError, match=r"iterator|one label"):
        use(convert, labels, "ford")
    assert list(labels) == ["canal"]


@pytest.mark.parametrize("blank", [np.nan, pd.NA])
def test_a_blank_name_of_a_failure(blank):
    with pytest.warns(UserWarning, match="If that stands for a blank"):
        as_failures(nx.MultiGraph, "dig", blank)


def test_repeated_names_of_failures():
    G = cables(None, None)
    pairs = [([], [(*ENDS, 0)]), ([], [(*ENDS, 1)]), ([], [(*ENDS, 0)])]
    with pytest.raises(nx.NetworkXError, match="failures has the name 'dig' 2 times"):
        terminal_backup(G, ENDS, failures=pd.Series(pairs, ["dig", "dig", "flood"]))
    network = terminal_backup(G, ENDS, failures=pd.Series(pairs, ["dig", "fire", "flood"]))
    assert 0 < certified_bound(G, pickle.loads(pickle.dumps(network))) <= network.cost == 5
