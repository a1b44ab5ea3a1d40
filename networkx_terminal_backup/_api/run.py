"""One call of a solving function, from its arguments to a feasible problem."""

from __future__ import annotations

import functools
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from networkx_terminal_backup import _core
from networkx_terminal_backup._api.maximum import at_maximum
from networkx_terminal_backup._api.progress import progress_bar
from networkx_terminal_backup._core import Control, Ints, Problem
from networkx_terminal_backup._errors import InfeasibleRequirementError
from networkx_terminal_backup._input.blanks import warn_of_blank_ends
from networkx_terminal_backup._input.gate import Request, read_request
from networkx_terminal_backup._input.labels import explain_twins, warn_of_twins
from networkx_terminal_backup._input.options import read_flag, read_solver, read_time_limit
from networkx_terminal_backup._input.terminals import NO_REQUIREMENT
from networkx_terminal_backup._messages import SHOWN, count, listing, warn

logger = logging.getLogger("networkx_terminal_backup")
# Without a handler, logging prints warnings on standard error.
logger.addHandler(logging.NullHandler())
# From this size on, a call takes seconds longer without the compiled kernels.
MANY_EDGES = 20_000

_ASK_FOR_LESS = "Pass partial=True to give each terminal as many paths as it can get."
_FILL_BLANKS = "Some edges of G end at a blank node, an empty cell: fill in their real ends first."


@dataclass(frozen=True)
class Run:
    request: Request
    problem: Problem
    control: Control
    started: float

    def elapsed(self) -> float:
        return time.perf_counter() - self.started


@contextmanager
def start_run(
    graph: Any,
    terminals: Any,
    requirement: Any,
    *,
    connectivity: Any,
    cost: Any,
    capacity: Any,
    partial: bool,
    solver: Any,
    progress: bool,
    time_limit: Any = None,
) -> Iterator[Run]:
    """Check the arguments and the requirements; the progress bar lasts for the block.

    With `NO_REQUIREMENT`, each terminal requires all that it can get.
    """
    started = time.perf_counter()
    deadline = started + read_time_limit(time_limit)
    partial, progress = read_flag("partial", partial), read_flag("progress", progress)
    solver_name = read_solver(solver)

    with progress_bar(progress) as observer, _networkx_errors():
        if solver is not None:
            _core.require_solver(solver_name)
        control = Control(solver_name, deadline, observer)
        control.report("reading the graph")
        request = read_request(
            graph, terminals, requirement, connectivity=connectivity, cost=cost, capacity=capacity
        )
        if requirement is NO_REQUIREMENT:
            request = at_maximum(request)
        instance = request.instance
        logger.info(
            "read %d nodes, %d edges and %d terminals",
            instance.node_count,
            instance.edge_count,
            len(instance.terminals),
        )
        if instance.edge_count >= MANY_EDGES and not _core.IS_COMPILED:
            _advise_compiling()
        problem = Problem(instance, control)
        if (problem.reachable < instance.requirement).any():
            has_blanks = warn_of_blank_ends(request.source)
            if not partial:
                advice = _FILL_BLANKS if has_blanks else _ASK_FOR_LESS
                message = f"{_explain_shortfall(request, problem.reachable)} {advice}"
                raise InfeasibleRequirementError(message, request.shortfall(problem.reachable))
        warn_of_twins(request.source, instance.terminals)
        run = Run(request, problem, control, started)
        yield run
        control.report("done")
        logger.info("finished in %.3f s", run.elapsed())


@functools.cache
def _advise_compiling() -> None:
    warn(
        "networkx-terminal-backup was installed without a C compiler, which makes it several "
        "times slower on a graph of this size. Install a compiler and Python's headers, and then "
        "the package again with pip's options --force-reinstall --no-deps --no-cache-dir."
    )


@contextmanager
def _networkx_errors() -> Iterator[None]:
    try:
        yield
    except _core.SolverMissingError as error:
        raise nx.NetworkXError(str(error)) from error
    except _core.AlgorithmError as error:
        raise nx.NetworkXAlgorithmError(str(error)) from error


def _explain_shortfall(request: Request, reachable: Ints) -> str:
    source, instance = request.source, request.instance
    short = request.order[(reachable < instance.requirement)[request.order]].tolist()
    names = [source.describe_node(int(instance.terminals[i])) for i in short[:SHOWN]]
    cases = [
        f"{name} can get {reachable[i]} of {count(int(instance.requirement[i]), 'path')}"
        for name, i in zip(names, short, strict=False)
    ]

    edges, nodes = _core.bottleneck(_core.Demands.of(instance, instance.requirement), short[0])
    parts = [
        f"the {kind}{'s' if len(items) > 1 else ''} "
        + listing([describe(item) for item in items[:SHOWN]], len(items))
        for kind, items, describe in (
            ("edge", edges, source.describe_edge),
            ("node", nodes, source.describe_node),
        )
        if items
    ]
    if parts:
        cause = f"The bottleneck of {names[0]} is {' and '.join(parts)}."
    elif len(instance.terminals) == 1:
        cause = "Backup paths end at other terminals, and there is none."
    else:
        cause = f"No path of edges that can be bought joins {names[0]} to another terminal."
    # The twin of a terminal that has its paths may be where another's should end.
    if twins := explain_twins(source, np.append(instance.terminals[short], instance.terminals)):
        cause += f" {twins}"
    return (
        f"The requirement of {count(len(short), 'terminal')} cannot be met: "
        f"{listing(cases, len(short))}. {cause}"
    )
