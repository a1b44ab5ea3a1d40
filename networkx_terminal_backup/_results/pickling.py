"""The pickle format of results.

A pickle names the class by its public path. The state is ``(version, fields)``, where
``fields`` maps the names of the dataclass's fields to built-in containers, the caller's
own labels and attribute values, and other results. `snapshot` describes the one private
field. Whatever a result builds on demand is left out.

Version 2 added ``BackupNetwork.certificate``, and version 3 ``BackupNetwork.exposed`` and the
snapshot's ``policy``. Version 4 added ``FlowPath.length``, the policy's route rules, and the
snapshot's ``failures``, ``length``, ``routes`` and ``paid_hosts``. A field's default stands in for
it in an older state.

To change the layout, raise ``VERSION`` and upgrade older states in ``__setstate__``.
"""

import dataclasses
import pickle
from typing import Any

VERSION = 4


class StablePickle:
    """A base for frozen dataclasses whose pickles must load in later releases."""

    def __getstate__(self: Any) -> tuple[int, dict[str, Any]]:
        return VERSION, {f.name: getattr(self, f.name) for f in dataclasses.fields(self)}

    def __setstate__(self: Any, state: tuple[int, dict[str, Any]]) -> None:
        version, fields = state
        if version > VERSION:
            raise pickle.UnpicklingError(
                "This result was pickled by a newer release of networkx-terminal-backup."
            )
        for field in dataclasses.fields(self):
            if field.default_factory is not dataclasses.MISSING:
                vars(self)[field.name] = field.default_factory()
        vars(self).update(fields)
