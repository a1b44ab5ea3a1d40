cimport cython

from ...base.containers cimport Clock, FloatHeap, FloatList, Int, IntList

cdef Int NONE
cdef double INFINITY

@cython.final
cdef class LabelSetting:
    cdef Int[::1] _start, _head, _arc
    cdef double[::1] _arc_length, _shortest
    cdef FloatHeap _heap
    cdef IntList _node, _parent, _via
    cdef FloatList _length
    cdef readonly Clock clock
    cdef readonly IntList route
    cdef readonly Int host
    @cython.locals(
        most=double[::1], price=double[::1], at_end=double[::1], is_limited=bint,
        heap=FloatHeap,
        best=double, paid=double, length=double, longer=double, winner=Int, i=Int, fits=bint,
    )
    cpdef double cheapest(self, Int source, arc_price, end_price, slack, double cutoff)
    cdef void _clear(self)
    cdef void _add_label(self, Int node, double price, double length, Int parent, Int via)
    cdef void _trace(self, Int label)
