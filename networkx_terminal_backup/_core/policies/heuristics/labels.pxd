cimport cython

from ...base.containers cimport Clock, FloatHeap, FloatList, Int, IntList
from .demand cimport Demand
from .flow cimport Flow
from .route_list cimport RouteList

cdef Int NONE
cdef double INFINITY

@cython.final
cdef class LabelSetting:
    cdef Flow _flow
    cdef Demand _demand
    cdef Clock _clock
    cdef double _resolution, _per_length, _budget, _margin
    cdef double[::1] _shortest
    cdef IntList _reached, _parent, _arc
    cdef FloatList _price, _length
    cdef FloatHeap _heap
    cdef RouteList _route
    cpdef bint complete(self, double budget, double per_length)
    cdef Int _search(self)
    cdef inline _extend(self, Int label, Int node)
    cdef inline _add_label(self, Int parent, Int arc, double price, double length, double rest)
    cdef double _send(self, Int label)
