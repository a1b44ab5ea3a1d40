"""The suite that shows what each accelerator of the exact search is worth."""

import math
from dataclasses import replace
from unittest.mock import patch

import checks
import networks
import numpy as np
import public
import shapes
from meters import measure
from report import summarize, table

from networkx_terminal_backup._core import Problem
from networkx_terminal_backup._core.branch_and_price.pricing.pricer import Pricer
from networkx_terminal_backup._core.solver.restart import RestartedProgram

SHORTEST_SEARCH, MOST_SLOWDOWN = 0.1, 4


def _tuned(**values):
    return patch.object(
        Problem, "default_parameters", replace(Problem.default_parameters, **values)
    )


WITHOUT = {
    "no trust region": _tuned(trust=1e12),
    "no zones": _tuned(rows_per_path=math.inf),
    "no matching": _tuned(crowded=math.inf, matching_delay=math.inf),
    "no blocks": patch.object(
        RestartedProgram, "_suboptimal_blocks", lambda p: (p.y >= 0, p.x >= 0)
    ),
    "no footprints": patch.object(
        Pricer, "_changed", lambda _, g, d: np.ones(len(d.terminal), bool)
    ),
}


def _search_seconds(call):
    return sum(call.stages.get(stage, 0.0) for stage in ("improvement", "exact search"))


def _cases(options):
    yield from networks.crowded_cases(options)
    for name in shapes.SHAPES | shapes.HARD:
        if options.match in name:
            yield networks.shape(name, options.scale)
    for group in "textbook", "large", "stress":
        yield from public.listed_cases(options, group)


def accelerators(options):
    """the exact search with each of its accelerators switched off"""
    calls = {}

    def searching(case):
        calls[case.name] = call = measure(case.solve, method="exact", time_limit=60, within=0)
        return _search_seconds(call) > SHORTEST_SEARCH

    def row(case):
        usual = calls[case.name]
        seconds = _search_seconds(usual)
        cells = {"seconds": seconds}
        for name, switch in WITHOUT.items():
            with switch:
                limit = usual.seconds + (MOST_SLOWDOWN - 1) * seconds
                call = measure(case.solve, method="exact", time_limit=limit, within=0)
            checks.check_network(case, call.result)
            assert checks.at_most(call.result.lower_bound, usual.result.cost)
            cells[name] = _search_seconds(call) / seconds
        return cells

    title = f"The search's time without each accelerator, stopped at {MOST_SLOWDOWN} times"
    summarize(table(title, row, filter(searching, _cases(options))), *WITHOUT)
