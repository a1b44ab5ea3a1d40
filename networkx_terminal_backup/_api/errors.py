"""The core's exceptions as those that the public functions document."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import networkx as nx

from networkx_terminal_backup._core import NONE, AlgorithmError, SolverMissingError
from networkx_terminal_backup._core.routes import Undecided
from networkx_terminal_backup._input.gate import Request
from networkx_terminal_backup._messages import count


@contextmanager
def networkx_errors(request: Request | None = None) -> Iterator[None]:
    """Translate the exceptions of a block. With a ``request``, a message can name a terminal."""
    try:
        yield
    except SolverMissingError as error:
        raise nx.NetworkXError(str(error)) from error
    except Undecided as error:
        advice = "A slightly different limit may be easy to decide."
        raise nx.NetworkXAlgorithmError(f"{explain_undecided(request, error)} {advice}") from error
    except AlgorithmError as error:
        raise nx.NetworkXAlgorithmError(str(error)) from error


def explain_undecided(request: Request | None, error: Undecided) -> str:
    """Say on which question the search gave up."""
    question = "whether all routes fit the hosts' capacities"
    if error.terminal != NONE:
        name = "a terminal"
        if request is not None:
            name = request.source.describe_node(int(request.instance.terminals[error.terminal]))
        question = f"whether more than {count(error.routes, 'route')} of {name} fit its max_length"
    return (
        f"The search gave up on {question}: it found neither such routes nor a proof that there "
        "are none."
    )
