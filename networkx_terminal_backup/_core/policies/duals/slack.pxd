cimport cython

from ...base.containers cimport Int, IntList
from ...flows.min_cost cimport MinCostFlow
from .gauge cimport Gauge

cdef Int NONE
cdef double INFINITY

@cython.final
cdef class Slack:
    cdef public Gauge gauge
    cdef readonly double[::1] left
    cdef readonly Int[::1] is_used
    cdef Int[::1] _twin
    cdef IntList _oriented
    cdef void take(self, IntList raised, double[::1] height)
    cpdef void level(self)
    @cython.locals(order=Int[::1])
    cpdef raise_all(self, MinCostFlow flow, terminals, double rise, Int last_step)
    cdef void _raise(self, MinCostFlow flow, double rise)
