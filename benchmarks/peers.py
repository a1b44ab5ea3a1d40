"""Suites that run another program or graph library beside us, and compare the values."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import checks
import networks
import networkx as nx
import public
import shapes
from meters import exact_limit, measure, sweep_seconds
from report import summarize, table

import networkx_terminal_backup as tb


def covers(options):
    """edge covers beside LEMON's matching (needs g++ and Debian's liblemon-dev)"""
    probe = ["g++", "-E", "-x", "c++", "-include", "lemon/matching.h", "-"]
    if not shutil.which("g++") or subprocess.run(probe, input=b"", capture_output=True).returncode:
        print("\nThe edge covers are skipped: they need g++ and LEMON's headers (liblemon-dev).")
        return
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder, "edge_cover"), Path(__file__).with_name("edge_cover.cpp")
        subprocess.run(["g++", "-O2", "-w", "-o", program, source, "-llemon"], check=True)
        cases = networks.shape_cases(options, shapes.EDGE_COVERS)
        rows = table("Exact edge covers beside LEMON", lambda case: _cover(case, program), cases)
    summarize(rows, "sweeps", "ours/LEMON")


def _cover(case, program):
    sweep = sweep_seconds(case)
    ours = measure(case.solve, method="exact", time_limit=exact_limit(sweep))
    checks.check_network(case, ours.result)
    lines = [f"{len(case.G)} {case.G.number_of_edges()}"]
    lines += [f"{u} {v} {cost!r}" for u, v, cost in case.G.edges(data="cost")]
    outputs = [
        subprocess.check_output(program, input="\n".join(lines), text=True) for _ in range(3)
    ]
    cost, seconds = min(tuple(map(float, output.split())) for output in outputs)
    assert ours.result.optimal
    assert checks.same(ours.result.cost, cost)
    return {
        "seconds": ours.seconds,
        "sweeps": ours.seconds / sweep,
        "MB": ours.megabytes,
        "LEMON seconds": seconds,
        "ours/LEMON": ours.seconds / seconds,
    }


def two_terminals(options):
    """maximum_multiflow beside nx.max_flow_min_cost"""

    def row(case):
        source, sink = list(case.needs)[:2]
        ours = measure(tb.maximum_multiflow, case.G, [source, sink])
        checks.check_multiflow(case, ours.result)
        arcs = case.G.to_directed()
        theirs = measure(nx.max_flow_min_cost, arcs, source, sink, weight="cost")
        flow = theirs.result
        assert ours.result.value == sum(flow[source][v] - flow[v][source] for v in arcs[source])
        assert ours.result.cost == nx.cost_of_flow(arcs, flow, weight="cost")
        return {
            "edges": case.G.number_of_edges(),
            "seconds": ours.seconds,
            "MB": ours.megabytes,
            "NetworkX seconds": theirs.seconds,
            "ours/NetworkX": ours.seconds / theirs.seconds,
        }

    names = "two_ends/edge", "pipeline/edge", "valley/edge", "saturated/edge", "head_office/edge"
    cases = (networks.shape(name, options.scale / 2) for name in names if options.match in name)
    summarize(table("Two terminals beside nx.max_flow_min_cost", row, cases), "ours/NetworkX")


def with_igraph(options):
    """the default call on an igraph graph against a NetworkX graph"""
    try:
        import igraph
    except ImportError:
        print("\nThe comparison with igraph is skipped: it needs the package igraph.")
        return

    def row(case):
        graph, ids = igraph.Graph.from_networkx(case.G), {v: i for i, v in enumerate(case.G)}
        del graph.vs["_nx_name"]  # Numbers as names would make the vertex ids ambiguous.
        twin = case._replace(G=graph, needs={ids[t]: r for t, r in case.needs.items()})
        ours, other = measure(case.solve), measure(twin.solve)
        checks.check_network(case, ours.result)
        checks.check_igraph_network(twin, other.result)
        return {
            "NetworkX seconds": ours.seconds,
            "igraph seconds": other.seconds,
            "igraph MB": other.megabytes,
            "igraph/NetworkX": other.seconds / ours.seconds,
        }

    cases = public.listed_cases(options, "textbook", "large")
    chosen = (case for case in cases if "r=2 edge" in case.name)
    summarize(table("igraph against NetworkX", row, chosen), "igraph/NetworkX")
