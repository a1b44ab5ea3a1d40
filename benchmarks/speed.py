"""How long the default call takes, in sweeps and against other ways to get an answer."""

import os
import random
import subprocess
import sys
import tempfile
from statistics import geometric_mean, median

import igraph
import networkx as nx
import oracles
from checks import check_multiflow, check_network
from meters import Stages, in_new_process, peak_memory, sweep_seconds, timed, warm_up
from networks import Case, backbones, load, reference_cases
from report import table

import networkx_terminal_backup as tb

STAGES = {
    "read %": ["reading the graph"],
    "route %": ["routing each terminal"],
    "LP %": ["relaxation"],
    "round %": ["extreme point", "rounding"],
    "improve %": ["improvement"],
    "result %": ["check", "building the result"],
}
KINDS = [(1, "edge"), (2, "edge"), (2, "node")]


def solve(G, terminals, case, **options):
    options |= {"connectivity": case.connectivity, "capacity": 1, "partial": True}
    return tb.terminal_backup(G, terminals, case.requirement, **options)


def as_oracle_case(G, result, case):
    edges = [(u, v, cost, 1) for u, v, cost in G.edges(data="cost")]
    return oracles.Case(edges, dict(result.requirements), case.connectivity)


def measure(folder, case):
    G, terminals = load(folder, case)
    stages = Stages()
    with peak_memory() as memory:
        solve(G, terminals, case)
    seconds, result = timed(lambda: solve(G, terminals, case))
    check_network(G, result, case)
    assert case.lp in (None, result.lower_bound)
    shares = stages.shares()
    return {
        "case": str(case),
        "nodes": len(G),
        "seconds": seconds,
        "sweeps": seconds / sweep_seconds(G, terminals),
        "MB": memory["MB"],
        "gap %": 100 * result.gap,
        "over opt %": case.optimum and 100 * (result.cost / case.optimum - 1),
        "moved": stages.moved,
        **{name: round(100 * sum(shares[s] for s in parts)) for name, parts in STAGES.items()},
        "_group": case.group,
        "_edges": G.number_of_edges(),
    }


def _measured(title, folder, cases):
    rows = table(title, (in_new_process(measure, folder, case) for case in cases))
    sweeps = [row["sweeps"] for row in rows]
    print(f"Sweeps: geometric mean {geometric_mean(sweeps):.1f}, worst {max(sweeps):.1f}.")
    return rows


def reference(folder):
    """The default call on the groups textbook, large and stress."""
    rows = []
    for group in ("textbook", "large", "stress"):
        rows += _measured(f"Group {group}", folder, reference_cases(folder, group))
    excess = [row["over opt %"] for row in rows if row["over opt %"] is not None]
    print(
        f"Above a known optimum: mean {sum(excess) / len(excess):.4f} %, worst {max(excess):.3f} %."
    )
    print(f"The extreme point moved in {sum(row['moved'] for row in rows)} of {len(rows)} cases.")
    return rows


def roads(folder):
    """Moscow and Florida, with one node in 100 a terminal and with 10 terminals."""
    sizes = {"moscow": 411_992, "florida": 1_070_376}
    cases = [
        Case("roads", name, *kind, terminals)
        for name, nodes in sizes.items()
        for terminals in (nodes // 100, 10)
        for kind in KINDS
    ]
    return _measured("Road networks", folder, cases)


def scaling(folder):
    """Seeded grids of 50,000 and 500,000 nodes, with one node in 100 a terminal."""
    cases = [Case("grids", f"grid-{n}", *k, n // 100) for k in KINDS for n in (50_000, 500_000)]
    rows = _measured("Ten times the network", folder, cases)
    for kind, small, large in zip(KINDS, rows[::2], rows[1::2], strict=True):
        time, memory = (large[name] / small[name] for name in ("seconds", "MB"))
        print(f"{kind}: {time:.1f} times the time, {memory:.1f} times the memory.")
    return rows


def _other_calls(folder, case):
    G, terminals = load(folder, case)
    graph = igraph.Graph.from_networkx(G)
    position = {node: i for i, node in enumerate(G)}
    ids = [position[terminal] for terminal in terminals]
    seconds, result = timed(lambda: solve(G, terminals, case))
    with_igraph, other = timed(lambda: solve(graph, ids, case))
    assert other.lower_bound == result.lower_bound
    row = {"case": str(case), "igraph / NetworkX": with_igraph / seconds}
    if case.connectivity == "node":
        return row | {"multiflow / rounding": None, "multiflow MB": None}

    def multiflow():
        return tb.min_cost_multiflow(G, terminals, case.requirement, capacity=1, partial=True)

    with peak_memory() as memory:
        check_multiflow(G, multiflow(), case)
    ratio = timed(multiflow)[0] / timed(lambda: solve(G, terminals, case, improve=False))[0]
    return row | {"multiflow / rounding": ratio, "multiflow MB": memory["MB"]}


def calls(folder):
    """igraph against NetworkX, and the multiflow against the paper's rounding."""
    cases = reference_cases(folder, "textbook", "large")
    table("Other calls", (in_new_process(_other_calls, folder, case) for case in cases))


def _against_lp(name, G, terminals, case):
    seconds, result = timed(lambda: solve(G, terminals, case))
    check_network(G, result, case)
    model = oracles.textbook_model(as_oracle_case(G, result, case))
    baseline, lp = timed(lambda: oracles.solve_model(model))
    assert abs(lp - result.lower_bound) <= 1e-7 * lp
    return {"case": name, "seconds": seconds, "textbook LP": baseline, "ratio": baseline / seconds}


def textbook(folder):
    """The default call against the solve of the textbook LP, its building left out."""
    warm_up()
    cases = reference_cases(folder, "textbook")
    rows = (_against_lp(str(case), *load(folder, case), case) for case in cases)
    _print_totals(table("Against the textbook LP", rows))
    rng, rows = random.Random(0), []
    for name, G in backbones(99):
        case = Case("backbones", name, *rng.choice(KINDS))
        rows.append(_against_lp(name, G, rng.sample(list(G), len(G) // 3), case))
    print(f"{len(rows)} backbones of 20 to 99 nodes, one node in three a terminal:")
    _print_totals(rows)


def _print_totals(rows):
    total = sum(row["textbook LP"] for row in rows) / sum(row["seconds"] for row in rows)
    ratios = [row["ratio"] for row in rows]
    print(
        f"{total:.1f} times faster in total; median {median(ratios):.1f}, worst {min(ratios):.2f}, "
        f"slower in {sum(ratio < 1 for ratio in ratios)}."
    )


def startup(_):
    """A new process and an empty cache, against importing the dependencies."""
    edges = list(nx.petersen_graph().edges)
    first_answer = (
        "import networkx as nx, networkx_terminal_backup as tb;"
        f"G = nx.Graph(); G.add_edges_from({edges}, cost=2.5); G.add_edge(0, 2, cost=2.4);"
        "assert tb.terminal_backup(G, [0, 1, 2, 8], 3, capacity=1).edges"
    )

    def run(script):
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            subprocess.run([sys.executable, "-c", script], check=True, env=environment)

    scripts = first_answer, "import networkx, scipy.sparse.csgraph, mip"
    ours, imports = (timed(lambda script=script: run(script), 10)[0] for script in scripts)
    print(f"\nFirst answer in {ours:.2f} s: {ours / imports:.2f} times the imports.")
