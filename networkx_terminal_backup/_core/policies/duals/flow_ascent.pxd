cimport cython

from ...base.containers cimport Int, IntList
from ...flows.min_cost cimport MinCostFlow
from ...flows.policy cimport PolicyResidual
from .reduced_costs cimport ReducedCosts

cdef double INFINITY

@cython.final
cdef class FlowAscent:
    cdef PolicyResidual graph
    cdef ReducedCosts _reduced
    cdef MinCostFlow _flow
    cdef readonly Int[::1] is_used
    @cython.locals(terminal=Int[::1], failure=Int[::1], group=Int[::1])
    cpdef raise_each(self, demands, double rise, Int last_step, Int most_potentials)
    cdef void _raise(self, double rise)
