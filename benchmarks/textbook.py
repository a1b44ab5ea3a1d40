"""Suites against the textbook model, which has one flow per terminal and is solved by SciPy."""

import random
from statistics import mean

import checks
import networks
import oracles
import shapes
from meters import measure, sweep_seconds
from networks import Case
from report import percent_above, summarize, table, tally
from worker import Worker

import networkx_terminal_backup as tb

LP_SECONDS = 5
# Terminals times edges, up to which the LP usually takes no more than seconds.
LP_SIZE = 40_000
BACKBONE_CASES = 200
CROWDED_SWEEPS = 500


def _solve_lp(problem):
    model = oracles.textbook_model(problem)
    call = measure(oracles.solve_model, model, within=0.1)
    return call.result, call.seconds


def _load_solver():
    _solve_lp(oracles.Case([(0, 1, 1, 1)], {0: 1, 1: 1}))


def _small_shapes(options):
    for name in shapes.SHAPES:
        if options.match in name:
            scale = options.scale / 4
            case = networks.shape(name, scale)
            while len(case.needs) * case.G.number_of_edges() > LP_SIZE:
                scale /= 2
                case = networks.shape(name, scale)
            yield case


def _one_case_per_backbone(options):
    rng = random.Random(0)
    for name, G in networks.backbones().items():
        requirement, connectivity = rng.choice([(1, "edge"), (2, "edge"), (2, "node")])
        needs = dict.fromkeys(rng.sample(list(G), len(G) // 3), requirement)
        if options.match in name:
            yield Case(name, G, needs, connectivity)


def lp(options):
    """the default call against the solve of the textbook LP, on small shapes and backbones"""
    worker = Worker(_load_solver)

    def row(case):
        ours = measure(case.solve, within=0.1)
        checks.check_network(case, ours.result)
        problem = checks.as_oracle_case(case, ours.result.requirements)
        try:
            value, seconds = worker.call(_solve_lp, problem, LP_SECONDS)
        except TimeoutError:
            value = seconds = None
        checks.check_rounding(case._replace(lp=value), case.solve(improve=False))
        return {
            "edges": case.G.number_of_edges(),
            "seconds": ours.seconds,
            "MB": ours.megabytes,
            "LP seconds": seconds,
            "ours/LP": seconds and ours.seconds / seconds,
            "LP finished": seconds is not None,
            "we are faster": seconds and ours.seconds <= seconds,
        }

    with worker:
        for kind, cases in (("Shapes", _small_shapes), ("Backbones", _one_case_per_backbone)):
            rows = table(f"{kind} against the textbook LP ({LP_SECONDS} s)", row, cases(options))
            summarize(rows, "ours/LP")
            tally(rows, "LP finished", "we are faster")


def _drawn_cases(graphs, count):
    """So many random cases with an integrality gap and so many without, with their optima."""
    rng, cases = random.Random(0), {True: [], False: []}
    while min(map(len, cases.values())) < count:
        name, G = rng.choice(list(graphs.items()))
        requirement, connectivity = rng.randint(1, 3), rng.choice(["edge", "node"])
        needs = dict.fromkeys(rng.sample(list(G), rng.randint(3, len(G) * 2 // 3)), requirement)
        case = Case(f"{name} T={len(needs)} r={requirement} {connectivity}", G, needs, connectivity)
        rounded = case.solve(improve=False)
        # Gaps are rare, so our own answer picks the cases on which the textbook model is solved.
        # A case that the default fails to solve looks like a gap, and is never passed over.
        no_gap = checks.same(case.solve().cost, rounded.lower_bound)
        if rounded.cost == 0 or (no_gap and len(cases[False]) == count):
            continue
        problem = checks.as_oracle_case(case, rounded.requirements)
        value, optimum = oracles.textbook(problem), oracles.textbook(problem, integer=True)
        kind = cases[not checks.same(value, optimum)]
        if len(kind) < count:
            kind.append(case._replace(lp=value, optimum=optimum))
    return cases


def _quality(case):
    rounded, default = case.solve(improve=False), case.solve()
    checks.check_rounding(case, rounded)
    checks.check_network(case, default)
    checks.check_shortfall(case, default)
    bound = tb.certified_bound(case.G, default, capacity=case.capacity)
    assert checks.at_most(bound, case.optimum)

    def above(cost):
        # The reference is a sum of floats from another solver, and its last digits are noise.
        return percent_above(round(cost, 6), round(case.optimum, 6))

    return {
        "rounding above optimum %": above(rounded.cost),
        "default above optimum %": above(default.cost),
        "says optimal": default.optimal,
        "certified": checks.proves(bound, default),
    }


def backbones(options):
    """quality against the textbook integer program, with and without an integrality gap"""
    if graphs := networks.backbones():
        count = max(round(BACKBONE_CASES * options.scale / 2), 1)
        for has_gap, cases in _drawn_cases(graphs, count).items():
            title = f"Backbones {'with' if has_gap else 'without'} an integrality gap"
            rows = table(title, _quality, (case for case in cases if options.match in case.name))
            summarize(rows, "rounding above optimum %", "default above optimum %", average=mean)
            tally(rows, "says optimal", "certified")


def crowded(options):
    """small networks in which most nodes are terminals; the ILP tries those that take us 1 s"""

    def row(case):
        sweep, default = sweep_seconds(case), measure(case.solve, within=0)
        limit, ilp = CROWDED_SWEEPS * sweep, None
        exact = measure(case.solve, method="exact", time_limit=limit, within=0)
        if exact.seconds > 1:
            problem = checks.as_oracle_case(case, exact.result.requirements)
            model, edges = oracles.textbook_model(problem), len(problem.edges)
            ilp = oracles.run_model(model, edges, time_limit=exact.seconds)
            case = case._replace(optimum=round(ilp.fun) if ilp.success else None)
        for call in default, exact:
            checks.check_network(case, call.result)
        return {
            "default": default.seconds / sweep,
            "says optimal": default.result.optimal,
            "exact": exact.seconds / sweep,
            "proven": exact.result.optimal,
            "gap % of exact": 100.0 * exact.result.gap,
            "ILP is faster": ilp and bool(ilp.success),
        }

    cases = networks.crowded_cases(options)
    rows = table("Crowded networks (default and exact in sweeps)", row, cases)
    summarize(rows, "default", "exact")
    tally(rows, "says optimal", "proven", "ILP is faster")
