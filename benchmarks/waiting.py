"""Suites on how long a user waits: for the first answer, and for a call to stop."""

import pickle
import signal
import subprocess
import sys
import time
from statistics import mean

import checks
import networks
import policies
import public
from meters import measure, sweep_seconds
from report import summarize, table
from worker import Worker

GRID = """\
import random
import networkx as nx
rng = random.Random(0)
G = nx.convert_node_labels_to_integers(nx.grid_2d_graph({side}, {side}))
nx.set_edge_attributes(G, {{edge: rng.randint(1, 1000) for edge in G.edges}}, "cost")
needs = dict.fromkeys(rng.sample(list(G), max(len(G) // 100, 5)), 2)
"""
LIBRARIES = "import mip"
FIRST_CALL = """\
import pickle, sys
from networkx_terminal_backup import terminal_backup
pickle.dump(terminal_backup(G, needs, capacity=1, partial=True), sys.stdout.buffer)
"""
THREE_CALLS = """\
import gc, pickle, sys, time
from networkx_terminal_backup import terminal_backup
(G, needs), calls = pickle.load(sys.stdin.buffer), []
gc.collect()
for _ in range(3):
    began = time.perf_counter()
    result = terminal_backup(G, needs, capacity=1, partial=True)
    calls.append(time.perf_counter() - began)
pickle.dump((result, calls), sys.stdout.buffer)
"""
ONE_CALL = """\
import gc, pickle, sys, time
from networkx_terminal_backup import terminal_backup
G, needs, policy = pickle.load(sys.stdin.buffer)
gc.collect()
began = time.perf_counter()
result = terminal_backup(G, needs, capacity=1, partial=True, **policy)
pickle.dump((result, time.perf_counter() - began), sys.stdout.buffer)
"""
LONGEST_CALL = 2.0
MOMENTS = 1 / 3, 2 / 3


def _in_new_process(script, given=None):
    return subprocess.check_output([sys.executable, "-c", script], input=given)


def startup(options):
    """a new process, against importing the libraries and building the graph"""
    scripts = {f"grid of {side * side:,} nodes": GRID.format(side=side) for side in (5, 80)}

    def cases():
        for name, script in scripts.items():
            if options.match in name:
                exec(script, built := {})
                yield networks.Case(name, built["G"], built["needs"])

    def row(case):
        ours = measure(_in_new_process, scripts[case.name] + FIRST_CALL, within=4)
        imports = measure(_in_new_process, scripts[case.name] + LIBRARIES, within=4)
        checks.check_network(case, pickle.loads(ours.result))
        ratio = ours.seconds / imports.seconds
        return {"seconds": ours.seconds, "imports and graph": imports.seconds, "ratio": ratio}

    summarize(table("The first answer", row, cases()), "ratio")


def first_call(options):
    """the first three calls of a new process, on three cities"""

    def row(case):
        given = pickle.dumps((case.G, case.needs))
        result, calls = pickle.loads(_in_new_process(THREE_CALLS, given))
        checks.check_network(case, result)
        sweep = sweep_seconds(case)
        sweeps = (seconds / sweep for seconds in calls)
        return {"seconds": calls[0]} | dict(zip(("first", "second", "third"), sweeps, strict=True))

    files = "track3-060", "track3-137", "track3-178"
    cases = (case for file in files for case in public.pace(options, file, 2, "edge"))
    summarize(table("First calls, in sweeps", row, cases), "first", "second", "third")


def planning(options):
    """a new process's first call at r=2, with and without a policy, from a backbone to Florida"""

    def cases():
        for name, sites in ("sndlib/germany50", 10), ("topozoo/TataNld", 25):
            G, terminals, _ = policies.backbone_with_policy(name, sites, 1, "distinct")
            yield networks.Case(name, G, dict.fromkeys(terminals, 2))
        for place in "track3-009", "track3-060", "track3-178", "florida":
            yield from public.city(options, place, 2)

    def row(case):
        cells = {"nodes": len(case.G), "terminals": len(case.needs)}
        kinds = {"no policy": {}, "distinct": {"distinct": True}, "regions": policies.regions(case)}
        for name, policy in kinds.items():
            given = pickle.dumps((case.G, case.needs, policy))
            result, seconds = pickle.loads(_in_new_process(ONE_CALL, given))
            checks.check_network(case._replace(policy=policy or None), result)
            cells |= {f"{name}, s": seconds, f"{name}, gap %": 100.0 * result.gap}
        return cells

    table("First calls", row, (case for case in cases() if options.match in case.name))


def _wait_after_interrupt(case, moment):
    """None if the call ends first. A timer raises KeyboardInterrupt, by Ctrl-C's own handler."""
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    due = time.perf_counter() + moment
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, moment)
            case.solve(method="exact", time_limit=5 * LONGEST_CALL)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt:
        if time.perf_counter() < due:
            raise  # The user's own.
        return time.perf_counter() - due
    finally:
        signal.signal(signal.SIGALRM, before)
    late = time.perf_counter() - due
    return late if late > 0 else None


def _stop(case):
    def limited(limit):
        call = measure(case.solve, method="exact", time_limit=limit, within=0)
        checks.check_network(case, call.result)
        return call.seconds

    whole = limited(LONGEST_CALL)
    moments = [share * min(whole, LONGEST_CALL) for share in MOMENTS]
    late = [whole - LONGEST_CALL, *(limited(moment) - moment for moment in moments)]
    waits = [_wait_after_interrupt(case, at) for at in moments if hasattr(signal, "setitimer")]
    return {
        "seconds": whole,
        "seconds past the limit": max(0.0, *late),
        "seconds after Ctrl-C": max(filter(None, waits), default=None),
    }


def stopping(options):
    """the exact method on the shapes, stopped by time limits and by Ctrl-C"""
    with Worker(networks.warm_up) as worker:
        title, cases = "Stopping, the worst of several moments", networks.shape_cases(options)
        rows = table(title, lambda case: worker.call(_stop, case, seconds=120), cases)
    summarize(rows, "seconds past the limit", "seconds after Ctrl-C", average=mean)
