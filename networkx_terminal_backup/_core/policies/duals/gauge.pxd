cimport cython

from ...base.containers cimport FloatList, Int, IntList
from ...flows.policy cimport PolicyResidual

cdef Int NONE

@cython.final
cdef class Gauge:
    cdef readonly PolicyResidual graph
    cdef readonly IntList terminal, failure, group, start, node, arc, arc_start, loss_start
    cdef readonly FloatList entry, exit, drop, amount, top, loss
    cdef double[::1] _entry, _exit, _highest
    cdef void record(self, IntList raised, double[::1] height)
    cdef void _open(self)
    cdef void _add(self, Int v, double entry, double exit)
    @cython.locals(terminal=Int[::1], failure=Int[::1], group=Int[::1], start=Int[::1], node=Int[::1], entry=double[::1], exit=double[::1])
    cpdef void load(self, moats)
    cdef void _close(self)
    cdef void _measure(self, Int v)
    cdef void forget_last(self)
    cdef void forget_drops(self)
