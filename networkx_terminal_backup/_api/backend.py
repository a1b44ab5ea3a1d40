"""The object behind ``backend="terminal_backup_igraph"``. Only NetworkX imports this module."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from networkx_terminal_backup._api import backup, connectivity, fractional
from networkx_terminal_backup._api.dispatch import BACKEND
from networkx_terminal_backup._graphs import is_igraph


def _implementation(dispatched: Callable[..., Any]) -> Callable[..., Any]:
    """Return the function that a dispatchable one wraps, for the backend to call."""
    function = inspect.unwrap(dispatched)

    def run(G: Any, *args: Any, **kwargs: Any) -> Any:
        # NetworkX has just cached the "converted" graph on G, and would warn on finding it.
        cache = getattr(G, "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop(BACKEND, None)
        if not cache.get("backends", True):
            cache.pop("backends", None)
        return function(G, *args, **kwargs)

    return run


class Backend:
    """The backend, which runs the dispatchable functions on igraph and NetworkX graphs alike.

    Both are read straight into the solver's arrays, so converting one to the other would
    only add a copy: a copy that loses the caller's labels and goes stale when an attribute
    is edited in place. Conversion therefore hands over the graph itself.
    """

    terminal_backup = staticmethod(_implementation(backup.terminal_backup))
    min_cost_multiflow = staticmethod(_implementation(fractional.min_cost_multiflow))
    maximum_multiflow = staticmethod(_implementation(fractional.maximum_multiflow))
    is_terminal_backup = staticmethod(_implementation(connectivity.is_terminal_backup))

    @staticmethod
    def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> Any:
        """Return the graph itself, which the functions read as it is."""
        return graph

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        """Convert an igraph graph to NetworkX, and return any other result unchanged."""
        return result.to_networkx() if is_igraph(result) else result
