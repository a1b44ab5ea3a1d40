"""Branch and bound that can be stopped.

Solvers heed neither Ctrl-C nor, in every phase, their time limit. A search that is not
over within a moment therefore starts again in a process of its own, which can be killed.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from ..control import Control, OutOfTime, TooLarge, logger
from .linear import LARGEST_VIOLATION, load, other_solver, solvers_failed
from .model import Model, Search

SECONDS_IN_PROCESS = 1.0
ENTRIES_IN_PROCESS = 50_000
GRACE_SECONDS = 0.75
MEMORY_LIMIT = 3 * 2**30
OUT_OF_MEMORY = 3


class Task(NamedTuple):
    """Find the cheapest integer solution that costs at most ``cutoff``."""

    solver: str
    model: Model
    cutoff: float
    nodes: int | None

    def run(self, seconds: float) -> Search:
        return load(self.solver, self.model).solve_integer(self.cutoff, seconds, self.nodes)


def branch(model: Model, cutoff: float, nodes: int | None, control: Control) -> Search:
    """Search at most ``nodes`` nodes, retrying once with another solver."""
    solver = control.solver
    while True:
        control.check_time()
        try:
            search = _run(Task(solver, model, cutoff, nodes), control)
            if search.x is not None and not model.violation(search.x) <= LARGEST_VIOLATION:
                raise ArithmeticError("its solution violates a constraint")
        except (OutOfTime, TooLarge, MemoryError):
            raise
        except Exception as error:
            if solver != control.solver:
                raise solvers_failed(control.solver, error) from error
            logger.info("%s failed, retrying with another solver: %s", solver, error)
            solver = other_solver(solver)
        else:
            return search


def _run(task: Task, control: Control) -> Search:
    if not sys.executable or getattr(sys, "frozen", False):
        return task.run(control.seconds_left())
    if len(task.model.entries.row) <= ENTRIES_IN_PROCESS:
        began = time.perf_counter()
        search = task.run(min(SECONDS_IN_PROCESS, control.seconds_left()))
        interrupted = time.perf_counter() - began >= SECONDS_IN_PROCESS
        if search.finished or not interrupted or control.seconds_left() < SECONDS_IN_PROCESS:
            return search
    return _run_apart(task, control)


def _run_apart(task: Task, control: Control) -> Search:
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    pipe, null = subprocess.PIPE, subprocess.DEVNULL
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=null, env=environment) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        # Clocks of different processes agree only on the time of day.
        reply = pool.submit(_exchange, child, (task, time.time() + control.seconds_left()))
        try:
            while control.seconds_left() > -GRACE_SECONDS:
                try:
                    return reply.result(0.1)
                except TimeoutError:
                    continue
            raise OutOfTime
        finally:
            child.kill()


def _exchange(child: subprocess.Popen[bytes], request: tuple[Task, float]) -> Search:
    assert child.stdin is not None
    assert child.stdout is not None
    try:
        with open(child.stdin.fileno(), "wb", closefd=False) as stream:
            pickle.dump(request, stream)
        search: Search = pickle.load(child.stdout)
    except (EOFError, OSError, pickle.UnpicklingError):
        if child.wait() == OUT_OF_MEMORY:
            raise TooLarge(f"its search needed over {MEMORY_LIMIT >> 30} GB of memory") from None
        raise ChildProcessError(f"its process ended with status {child.returncode}") from None
    return search


def serve() -> None:
    """The other process: one task from standard input, its result to standard output."""
    with os.fdopen(os.dup(1), "wb") as reply:
        os.dup2(2, 1)  # Whatever the solver prints must not reach the reply.
        task, deadline = pickle.load(sys.stdin.buffer)
        for watch in (_watch_parent, _watch_memory):
            threading.Thread(target=watch, daemon=True).start()
        pickle.dump(task.run(max(deadline - time.time() - GRACE_SECONDS / 3, 0.01)), reply)
    os._exit(0)


def _watch_parent() -> None:
    os.read(0, 1)  # Returns when the parent's end of the pipe closes.
    os._exit(1)


def _watch_memory() -> None:
    usage = Path("/proc/self/statm")
    while usage.exists():
        if int(usage.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") > MEMORY_LIMIT:
            os._exit(OUT_OF_MEMORY)
        time.sleep(0.1)
