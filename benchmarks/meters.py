"""The time, memory and stages of a call. Memory is known on Linux only."""

import ctypes
import logging
import re
import time
from collections import Counter
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

SHORTEST_SWEEP = 0.01
# Below this, the allocator's own steps decide the figure.
FEWEST_MEGABYTES = 1.0
REPEATS, REPEAT_WITHIN = 5, 1.0


class Measurement(NamedTuple):
    """The result, time and seconds per stage of the fastest call, and the first call's memory."""

    result: Any
    seconds: float
    stages: dict
    megabytes: float | None

    @property
    def improvement(self):
        """The improvement's time as a multiple of the stages before it."""
        earlier = list(self.stages)[: list(self.stages).index("improvement")]
        return self.stages["improvement"] / sum(self.stages[stage] for stage in earlier)


def measure(function, *args, within=REPEAT_WITHIN, **options):
    """Make as many calls, up to `REPEATS`, as fit ``within`` so many seconds, and at least one."""
    calls = []
    while len(calls) < REPEATS:
        before = None if calls else _reset_peak()
        with _stage_marks() as marks:
            began = time.perf_counter()
            result = function(*args, **options)
            seconds = time.perf_counter() - began
        growth = None if before is None else max(_megabytes("VmHWM") - before, FEWEST_MEGABYTES)
        stages = Counter()
        for (stage, start), (_, end) in pairwise(marks):
            stages[stage] += end - start
        calls.append(Measurement(result, seconds, stages, growth))
        if sum(call.seconds for call in calls) + seconds > within:
            break
    return min(calls, key=lambda call: call.seconds)._replace(megabytes=calls[0].megabytes)


def sweep_seconds(case):
    """The unit of time: one search of NetworkX from all terminals."""
    search = nx.multi_source_dijkstra_path_length
    return max(measure(search, case.G, list(case.needs), weight="cost").seconds, SHORTEST_SWEEP)


def exact_limit(sweep):
    return max(300 * sweep, 5.0)


def _reset_peak():
    """Start a new peak of resident memory, and return where it starts."""
    with suppress(OSError, AttributeError, TypeError):
        # Without this, a call would reuse unseen what earlier calls have freed.
        ctypes.CDLL(None).malloc_trim(0)
        Path("/proc/self/clear_refs").write_text("5")
        return _megabytes("VmRSS")
    return None


def _megabytes(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


@contextmanager
def _stage_marks():
    """Yields a list that gets each stage that the package logs, with the time."""
    marks = []

    def note(record):
        if hasattr(record, "stage"):
            marks.append((record.stage, time.perf_counter()))
        return True

    logger = logging.getLogger("networkx_terminal_backup")
    level = logger.level
    logger.setLevel(logging.DEBUG)
    logger.addFilter(note)
    try:
        yield marks
    finally:
        logger.removeFilter(note)
        logger.setLevel(level)
