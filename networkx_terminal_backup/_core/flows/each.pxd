cimport cython

from ..base.containers cimport FloatList, Int, IntList
from .cheapest cimport CheapFlow
from .maximum cimport MaxFlow

cdef double INFINITY

@cython.final
cdef class EachFlow:
    cdef readonly FloatList value, amount
    cdef readonly IntList is_cheapest, size, arc
    cdef readonly Int[::1] side
    cdef void _send_most(self, MaxFlow whole)
    cdef void _send_cheaply(self, CheapFlow cheap)
    cdef void _record(self, MaxFlow whole)
