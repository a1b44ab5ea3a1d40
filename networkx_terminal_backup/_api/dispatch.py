"""This module registers functions with NetworkX's dispatcher, which is private and may change."""

from __future__ import annotations

import functools
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import networkx as nx

BACKEND = "terminal_backup_igraph"

Function = TypeVar("Function", bound=Callable[..., Any])

logger = logging.getLogger("networkx_terminal_backup")


def dispatchable(function: Function) -> Function:
    """Give a function of ``G`` the ``backend`` keyword, through NetworkX if possible."""
    private: Any = nx
    try:
        # A reload registers the name again, which NetworkX refuses.
        private.utils.backends._registered_algorithms.pop(function.__name__, None)
        wrapper = private._dispatchable(function, preserve_all_attrs=True)
    except (AttributeError, KeyError, TypeError) as error:
        logger.debug("%s is not registered with NetworkX: %r", function.__name__, error)
        wrapper = _without_dispatcher(function)
    # The dispatcher appends a section that numpydoc does not know.
    wrapper.__doc__ = function.__doc__
    return cast(Function, wrapper)


def _without_dispatcher(function: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a function so that it accepts the backends that need no dispatcher."""

    @functools.wraps(function)
    def wrapper(*args: Any, backend: str | None = None, **kwargs: Any) -> Any:
        if backend not in (None, "networkx", BACKEND):
            raise ImportError(f"This version of NetworkX cannot dispatch to {backend!r}.")
        return function(*args, **kwargs)

    return wrapper
