"""The routes of many terminals as one table. They are the evidence that route rules are met."""

from __future__ import annotations

from typing import NamedTuple

from ..base.arrays import Floats, Ints


class Routes(NamedTuple):
    """Route i is a simple path from terminal number ``terminal[i]`` to the node ``host[i]``.

    Its edges, in order from the terminal, are ``edge[start[i]:start[i + 1]]``. The ``amount`` of a
    terminal's routes adds up to its requirement. A route of amount 0 is a *spare* route, which the
    terminal takes only under a failure. The table is sorted by terminal.
    """

    terminal: Ints
    amount: Floats
    host: Ints
    start: Ints
    edge: Ints
