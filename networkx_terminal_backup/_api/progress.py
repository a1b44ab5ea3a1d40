"""The progress bar."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from networkx_terminal_backup._core.base.control import Observer
from networkx_terminal_backup._core.base.lazy import load_once


def _load_tqdm() -> None:
    from tqdm import tqdm

    # The first lock imports parts of multiprocessing.
    tqdm.get_lock()  # type: ignore[no-untyped-call]


@contextmanager
def progress_bar(wanted: bool) -> Iterator[Observer | None]:
    """Show the stage and the bounds on standard error while the block runs.

    The number of steps is not known in advance, so the bar counts them without a total.
    """
    if not wanted:
        yield None
        return

    load_once(_load_tqdm)
    from tqdm import tqdm

    current, bounds = "", {"lower bound": "?", "best cost": "?"}
    layout = "{desc}: step {n_fmt} [{elapsed}{postfix}]"
    with tqdm(desc="starting", file=sys.stderr, bar_format=layout, miniters=1) as bar:

        def observe(stage: str, bound: float | None, cost: float | None) -> None:
            nonlocal current
            for name, value in (("lower bound", bound), ("best cost", cost)):
                if value is not None:
                    bounds[name] = f"{value:.10g}"
            bar.set_description_str(stage, refresh=False)
            bar.set_postfix_str(", ".join(map(" ".join, bounds.items())), refresh=False)
            # A new stage may be silent for long, so it must not wait for the next redraw.
            if not bar.update() and stage != current:
                bar.refresh()
            current = stage

        yield observe
