cimport cython

from ...base.containers cimport FloatHeap, FloatList, Int, IntList

cdef Int NONE

@cython.final
cdef class LabelQueue:
    cdef FloatList value
    cdef IntList odd, node, parent, edge, _previous, _sets
    cdef FloatHeap heap
    cdef Int[::1] _newest
    cdef double[::1] cut_dual
    cdef void add(self, double value, Int odd, Int node, Int parent, Int edge)
    cdef bint is_dominated(self, double value, Int odd, Int node, Int older)
    cdef double _extra_duals(self, Int one, Int other)
    cdef void clear(self)
