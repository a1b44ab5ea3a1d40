"""How far the exact mode gets, and how near the default method comes to it."""

import random
import warnings
from statistics import mean

import oracles
from checks import check_network
from meters import in_new_process, peak_memory, sweep_seconds, timed, warm_up
from networks import Case, backbones, load, reference_cases
from report import table
from speed import as_oracle_case, solve

BACKBONE_CASES = 200


def _prove(folder, case):
    G, terminals = load(folder, case)
    limit = 300 if case.network in ("track3-060", "track3-098") else 120
    with peak_memory() as memory, warnings.catch_warnings(record=True, action="always") as caught:
        result = solve(G, terminals, case, method="exact", time_limit=limit)
    check_network(G, result, case)
    return {
        "case": str(case),
        "seconds": result.runtime,
        "sweeps": result.runtime / sweep_seconds(G, terminals),
        "MB": memory["MB"],
        "ended by": "proof" if result.optimal else "size" if caught else "time",
        "gap %": 100 * result.gap,
        "       cost": result.cost,
    }


def exact(folder):
    """The exact mode on the groups large and stress, with limits of 120 s or 300 s."""
    cases = reference_cases(folder, "large", "stress")
    table("Exact mode", (in_new_process(_prove, folder, case) for case in cases))


def _against_ilp(folder, case):
    G, terminals = load(folder, case)
    seconds, result = timed(lambda: solve(G, terminals, case, method="exact"))
    check_network(G, result, case)
    model = oracles.textbook_model(as_oracle_case(G, result, case))
    baseline, optimum = timed(lambda: oracles.solve_model(model, G.number_of_edges()))
    assert result.optimal
    assert result.cost == round(optimum)
    return {"case": str(case), "seconds": seconds, "textbook ILP": baseline}


def ilp(folder):
    """The exact mode against the solve of the textbook integer program."""
    warm_up()
    cases = reference_cases(folder, "textbook")
    rows = table("Against the textbook ILP", (_against_ilp(folder, case) for case in cases))
    total = sum(row["textbook ILP"] for row in rows) / sum(row["seconds"] for row in rows)
    print(f"{total:.0f} times faster in total.")


def quality(_):
    """The default method against the textbook ILP on backbones, half with an integrality gap."""
    rng, graphs = random.Random(0), list(backbones(200))
    excess = {False: [], True: []}
    while any(len(found) < BACKBONE_CASES // 2 for found in excess.values()):
        name, G = rng.choice(graphs)
        case = Case("backbones", name, rng.randint(1, 3), rng.choice(["edge", "node"]))
        terminals = rng.sample(list(G), rng.randint(3, len(G) * 2 // 3))
        rounded = solve(G, terminals, case, improve=False)
        if rounded.optimal and len(excess[False]) == BACKBONE_CASES // 2:
            continue
        optimum = oracles.textbook(as_oracle_case(G, rounded, case), integer=True)
        found = excess[bool(optimum > rounded.lower_bound * (1 + 1e-7))]
        if optimum > 0 and len(found) < BACKBONE_CASES // 2:
            result = solve(G, terminals, case)
            check_network(G, result, case)
            found.append([100 * (answer.cost / optimum - 1) for answer in (rounded, result)])
    print(f"\n{BACKBONE_CASES} backbone cases, above the optimum:")
    columns = zip(*excess[False], *excess[True], strict=True)
    for method, values in zip(("rounding", "default"), columns, strict=True):
        print(f"{method}: mean {mean(values):.4f} %, worst {max(values):.2f} %")
