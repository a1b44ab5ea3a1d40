"""What waits for its first use: properties, and imports that Ctrl-C must not break."""

from __future__ import annotations

import functools
import importlib
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Generic, TypeVar

R = TypeVar("R")

# A child forked in the middle of an import would wait for ever for its end, so a fork waits.
_loading = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
    )


class lazy(Generic[R]):  # noqa: N801
    """This is `functools.cached_property` without the lock that Python 3.11 shares across objects.

    That lock would let only one thread at a time solve, and hang a child forked meanwhile.
    """

    def __init__(self, compute: Callable[[Any], R]) -> None:
        self._compute = compute

    def __get__(self, instance: object, owner: type | None = None) -> R:
        if instance is None:
            return self  # type: ignore[return-value]
        value = self._compute(instance)
        vars(instance)[self._compute.__name__] = value
        return value


def in_new_thread(task: Callable[[], R], stop: Callable[[], None] = lambda: None) -> R:
    """Run a task where Ctrl-C cannot strike it, and return its result.

    A Ctrl-C meanwhile calls ``stop``, and is raised once the task has ended.
    """
    outcome: Future[R] = Future()

    def work() -> None:
        try:
            outcome.set_result(task())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=work, name="terminal-backup")
    try:
        thread.start()
    except RuntimeError:  # There are no new threads while the interpreter exits.
        return task()
    try:
        while not outcome.done():
            thread.join(0.1)
    except BaseException:
        stop()
        outcome.exception()
        raise
    return outcome.result()


@functools.cache
def load_once(load: Callable[..., object], *arguments: str) -> None:
    """Call a function that imports something, unless that has been done with success.

    Ctrl-C inside an import can leave a package half loaded, and useless for good.
    """

    def task() -> None:
        with _loading:
            load(*arguments)

    in_new_thread(task)


def import_once(name: str) -> None:
    """Load a module safely, ahead of the ``import`` statement that names it."""
    load_once(importlib.import_module, name)
