"""How promptly a long call ends at its time limit and at Ctrl-C."""

import signal
import time

from checks import check_network
from meters import in_new_process
from networks import Case, load
from report import table
from speed import solve

CALLS = [
    (Case("large", "track3-178", 2, "node"), "highs", [2, 3, 4, 5]),
    (Case("large", "track3-178", 2, "node"), "cbc", [3, 6, 9]),
    (Case("roads", "florida", 2, "node", 10_703), "highs", [2, 6, 10, 14]),
]


def _stop(folder, case, solver, moments):
    G, terminals = load(folder, case)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    late, waits = [], []
    for moment in moments:
        began = time.perf_counter()
        result = solve(G, terminals, case, method="exact", solver=solver, time_limit=moment)
        late.append(time.perf_counter() - began - moment)
        check_network(G, result, case)

        began = time.perf_counter()
        try:
            signal.setitimer(signal.ITIMER_REAL, moment)
            solve(G, terminals, case, method="exact", solver=solver)
            signal.setitimer(signal.ITIMER_REAL, 0)
        except KeyboardInterrupt:
            waits.append(time.perf_counter() - began - moment)
    return {
        "case": f"{case}, {solver}",
        "wait after Ctrl-C": max(waits, default=None),
        "seconds past each limit": " ".join(
            f"{moment}:{delay:+.1f}" for moment, delay in zip(moments, late, strict=True)
        ),
    }


def stopping(folder):
    """The exact mode, stopped at several moments by a time limit and by Ctrl-C."""
    table("Stopping", (in_new_process(_stop, folder, *call) for call in CALLS))
