"""Time, memory and stages of a call. Memory is read from Linux's process files."""

import logging
import math
import multiprocessing
import re
import threading
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

import networkx as nx

import networkx_terminal_backup as tb


def timed(call, seconds=3.0, repeats=5):
    """The least time of up to ``repeats`` calls that fit in ``seconds``, and a result."""
    best, began = math.inf, time.perf_counter()
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        best = min(best, time.perf_counter() - start)
        if time.perf_counter() - began + best > seconds:
            break
    return best, result


def sweep_seconds(G, terminals):
    return timed(lambda: nx.multi_source_dijkstra_path_length(G, terminals, weight="cost"))[0]


def warm_up():
    """Load the compiled loops, which a process does once."""
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(60, 60))
    G.add_edges_from(nx.cycle_graph(range(-5, 0)).edges, cost=7)
    G.add_edge(-6, -7, cost=0)
    nx.set_edge_attributes(G, dict.fromkeys(G.subgraph(range(3600)).edges, 1), "cost")
    terminals = {0: 2, 1800: 2, 3599: 2} | dict.fromkeys(range(-7, 0), 1)
    tb.terminal_backup(G, terminals, capacity=1, method="exact")


def in_new_process(function, *args):
    """Keep one case's memory and garbage from the next."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, initializer=warm_up) as pool:
        return pool.submit(function, *args).result()


def _megabytes(process, field):
    with suppress(OSError, TypeError):
        status = Path(f"/proc/{process}/status").read_text()
        return int(re.search(rf"{field}:\s*(\d+)", status)[1]) / 1024
    return 0.0


@contextmanager
def peak_memory():
    """Yields a dict whose ``MB`` becomes the block's peak growth, child processes included."""
    peak, children, done = {}, [0.0], threading.Event()

    def watch():
        listing = Path(f"/proc/self/task/{threading.main_thread().native_id}/children")
        while not done.wait(0.5) and listing.exists():
            children.extend(_megabytes(child, "VmHWM") for child in listing.read_text().split())

    Path("/proc/self/clear_refs").write_text("5")
    before = _megabytes("self", "VmRSS")
    threading.Thread(target=watch, daemon=True).start()
    yield peak
    done.set()
    peak["MB"] = _megabytes("self", "VmHWM") - before + max(children)


class Stages(logging.Handler):
    """Reads the stages of the last call from the package's log."""

    def __init__(self):
        super().__init__()
        self.marks, self.moved = [], False
        logger = logging.getLogger("networkx_terminal_backup")
        logger.setLevel(logging.DEBUG)
        logger.addHandler(self)

    def emit(self, record):
        self.moved = getattr(record, "moved", self.moved)
        if hasattr(record, "stage"):
            if record.stage == "reading the graph":
                self.marks = []
            self.marks.append((record.stage, time.perf_counter()))

    def shares(self):
        """Each stage's share of the time."""
        shares = Counter()
        for (stage, start), (_, end) in pairwise(self.marks):
            shares[stage] += (end - start) / (self.marks[-1][1] - self.marks[0][1])
        return shares
