cimport cython

from ..base.containers cimport Int, IntList
from ..flows.cheapest cimport CheapFlow
from ..flows.policy cimport PolicyResidual
from .gauge cimport Gauge

cdef Int NONE
cdef double INFINITY

@cython.final
cdef class Lifter:
    cdef PolicyResidual graph
    cdef CheapFlow _flow
    cdef readonly Gauge gauge
    cdef readonly double[::1] slack
    cdef readonly Int[::1] is_used
    cdef Int[::1] _twin
    cdef IntList _oriented
    @cython.locals(order=Int[::1])
    cpdef lift_all(self, terminals, double rise, Int last_step)
    @cython.locals(terminal=Int[::1], failure=Int[::1], group=Int[::1], rise=double[::1])
    cpdef void replay(self, moats, rises, Int last_step)
    cdef void _lift(self, double rise)
    cpdef void level(self)
