"""The warning about nodes that are empty cells of a table, where unrelated rows meet."""

from __future__ import annotations

import numpy as np

from networkx_terminal_backup._core import Ints
from networkx_terminal_backup._graphs.base import Source
from networkx_terminal_backup._messages import count, warn


def warn_of_blank_ends(source: Source, edges: Ints | None = None) -> bool:
    """Warn if these edges, or else any, touch a blank node. Return whether they do."""
    touched = np.full(source.node_count, edges is None)
    if edges is not None:
        touched[source.tail[edges]] = True
        touched[source.head[edges]] = True
    blanks = source.blank_nodes(np.flatnonzero(touched))
    if not blanks:
        return False
    # A row that is blank at both ends is just an empty line.
    loose = np.flatnonzero(np.isin(source.tail, blanks) != np.isin(source.head, blanks))
    if len(loose):
        warn(
            f"G has a blank node, the end of {count(len(loose), 'edge')} such as "
            f"{source.describe_edge(int(loose[0]))}. If it stands for an empty cell, routes "
            "through it do not exist and the real links are missing: fill in or drop those rows."
        )
    return bool(len(loose))
