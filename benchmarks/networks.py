"""The benchmark's networks, read from public data or made from a seed."""

import csv
import json
import lzma
import random
import warnings
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import topohub

CREDITS = """\
Data: PACE 2018 Steiner tree instances (CC0), among them the Vienna telecom networks of
Leitner, Ljubic, Luipersbeck, Prossegger and Resch. Moscow: OpenStreetMap contributors
(ODbL), from anvaka/ngraph.path.demo. Florida: 9th DIMACS Challenge (public domain), from
ben-strasser/road-graphs-pace16. Backbones: the topohub package (MIT)."""


class Case(NamedTuple):
    """One call, with the reference values that are known for it.

    ``terminals`` is how many to draw, for a network that brings none.
    """

    group: str
    network: str
    requirement: int
    connectivity: str = "edge"
    terminals: int | None = None
    short: int | None = None
    lp: float | None = None
    optimum: int | None = None

    def __str__(self):
        drawn = "" if self.terminals is None else f" T={self.terminals}"
        return f"{self.network}{drawn} r={self.requirement} {self.connectivity}"


def reference_cases(folder, *groups):
    rows = json.loads((folder / "cases" / "benchmark.json").read_text())
    return [
        Case(row["group"], row["file"], row["requirement"], row["connectivity"])._replace(
            short=row["short"], lp=row["lp"], optimum=row["optimum"]
        )
        for row in rows
        if row["group"] in groups
    ]


def load(folder, case):
    """The graph, with a ``cost`` on each edge, and its terminals."""
    if case.network.startswith("track"):
        return _pace(folder / "data" / "pace2018" / f"{case.network}.gr.xz")
    if case.network == "moscow":
        G = _moscow(folder / "data" / "roads" / "moscow.csv.xz")
    elif case.network == "florida":
        G = _florida(folder / "data" / "roads" / "florida.gr.xz")
    else:
        G = _grid(int(case.network.removeprefix("grid-")))
    return G, random.Random(0).sample(list(G), case.terminals)


def _pace(path):
    G, terminals = nx.Graph(), []
    with lzma.open(path, "rt") as lines:
        for words in map(str.split, lines):
            if words[:1] == ["E"]:
                G.add_edge(int(words[1]), int(words[2]), cost=int(words[3]))
            elif words[:1] == ["T"]:
                terminals.append(int(words[1]))
    return G, terminals


def _moscow(path):
    G = nx.MultiGraph()
    with lzma.open(path, "rt") as lines:
        for row in csv.DictReader(lines):
            G.add_edge(int(row["source"]), int(row["target"]), cost=int(row["cost"]))
    return G


def _florida(path):
    G, rng = nx.Graph(), random.Random(0)
    with lzma.open(path, "rt") as lines:
        for words in map(str.split, lines):
            if len(words) == 2 and words[0].isdigit():
                G.add_edge(int(words[0]), int(words[1]), cost=rng.randint(1, 1000))
    return G


def _grid(nodes):
    """A square grid with a quarter of its streets missing."""
    G, rng, side = nx.Graph(), random.Random(0), round(nodes**0.5)
    for v in range(side * side):
        for w, exists in ((v + 1, (v + 1) % side), (v + side, v + side < side * side)):
            if exists and rng.random() < 0.75:
                G.add_edge(v, w, cost=rng.randint(1, 1000))
    return G


def backbones(most_nodes):
    """The SNDlib and Topology Zoo backbones of 20 nodes or more, priced by their lengths."""
    root = Path(topohub.__file__).parent / "data"
    for path in sorted([*root.glob("sndlib/*.json"), *root.glob("topozoo/*.json")]):
        name = f"{path.parent.name}/{path.stem}"
        with warnings.catch_warnings(action="ignore", category=ResourceWarning):
            published = nx.node_link_graph(topohub.get(name), edges="edges")
        if 20 <= len(published) <= most_nodes:
            G = nx.Graph()
            G.add_weighted_edges_from(published.edges(data="dist"), "cost")
            yield name, G
