cimport cython

from ...base.containers cimport FloatHeap, Int, IntList
from ...flows.policy cimport PolicyResidual
from .slack cimport Slack

cdef Int NONE
cdef double INFINITY

@cython.final
cdef class Spreader:
    cdef PolicyResidual graph
    cdef Slack _slack
    cdef double[::1] _distance, _height
    cdef Int[::1] _closed_for
    cdef IntList _reached, _raised
    cdef FloatHeap _heap
    @cython.locals(terminal=Int[::1], failure=Int[::1], group=Int[::1], start=Int[::1], node=Int[::1], entry=double[::1], exit=double[::1])
    cpdef Int spread(self, cuts, Int first, Int most)
    cdef double _search(self, Int cut, double width)
    cdef void _label(self, Int p, double distance, Int arc)
    cdef void _raise(self, double width)
