"""`language.by_reference` in machine code.

numba passes a named tuple to a helper field by field, and counts a reference to each array
on the way in and out. For a dozen arrays that costs far more than a small helper's own work.
Here the tuple is laid on the kernel's stack once, and a helper gets its address. An array
read through that address is not counted, since the tuple keeps it alive.
"""

from __future__ import annotations

from typing import Any

import numba.core.cgutils
import numba.core.typing.templates
import numba.extending

from .language import by_reference, keep_alive

# Raise this when the code that is generated here changes, so that no cached kernel is reused.
VERSION = 1

# numba's annotations are partial, and differ between its versions.
_numba: Any = numba
_extending: Any = numba.extending


class _Reference(_numba.types.Type):  # type: ignore[misc]
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"reference({record})")


@_extending.register_model(_Reference)
class _Address(_extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, models: Any, reference: _Reference) -> None:
        record = models.lookup(reference.record).get_value_type()
        super().__init__(models, reference, record.as_pointer())


@_extending.infer_getattr
class _Fields(_numba.core.typing.templates.AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return dict(zip(reference.record.fields, reference.record.types, strict=True)).get(name)


def _read_field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    position = reference.record.fields.index(name)
    kind = reference.record.types[position]
    value = builder.load(_numba.core.cgutils.gep_inbounds(builder, address, 0, position))
    if isinstance(kind, _numba.types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo = array.meminfo.type(None)
        array.parent = array.parent.type(None)
        return array._getvalue()
    context.nrt.incref(builder, kind, value)
    return value


def _type_reference(_: Any) -> Any:
    return lambda record: _Reference(record)


def _lay_on_stack(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _numba.core.cgutils.alloca_once_value(builder, args[0])


def _type_use(_: Any) -> Any:
    return lambda record: _numba.types.none


def _use(context: Any, *_: Any) -> Any:
    return context.get_dummy_value()


def register() -> None:
    _extending.lower_getattr_generic(_Reference)(_read_field)
    _extending.type_callable(by_reference)(_type_reference)
    _extending.lower_builtin(by_reference, _numba.types.BaseNamedTuple)(_lay_on_stack)
    _extending.type_callable(keep_alive)(_type_use)
    _extending.lower_builtin(keep_alive, _numba.types.BaseNamedTuple)(_use)
