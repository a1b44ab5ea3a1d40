cimport cython

from ..base.containers cimport FloatHeap, FloatList, Int, IntList
from .scope cimport Scope

cdef Int NONE
cdef double INFINITY

@cython.final
cdef class LabelSearch:
    cdef Scope _scope
    cdef Int _most_labels
    cdef IntList _arc, _parent, _settled
    cdef FloatList _length, _price
    cdef double[::1] _shortest, _prices
    cdef FloatHeap _heap
    cdef readonly double bound
    cpdef cheapest(self, prices, double ceiling)
    cdef void _settle(self, Int label, Int node)
    cdef void _add(self, Int arc, Int parent, Int node, double length, double price)
    @cython.locals(backwards=IntList, steps=IntList)
    cdef _path(self, Int label)
