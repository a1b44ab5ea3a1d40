cimport cython

from ...base.containers cimport Int, IntList
from ...flows.maximum cimport MaxFlow
from ...flows.policy cimport PolicyResidual
from ..duals.rows cimport MoatRows

cdef double VIOLATION

@cython.final
cdef class Separator:
    cdef double _last_step
    cdef PolicyResidual graph
    cdef readonly MoatRows gauge
    cdef double[::1] _point, _height
    cdef Int _depth
    cdef IntList _opened
    @cython.locals(order=Int[::1])
    cpdef void separate(self, MaxFlow flow, terminals, Int group)
    cdef bint _nest(self, MaxFlow flow)
    cdef void _cut(self, MaxFlow flow)

@cython.locals(order=Int[::1])
cpdef bint carries_all(MaxFlow flow, terminals)
