cimport cython

from ...base.containers cimport FloatHeap, FloatList, Int, IntList
from ...flows.policy cimport PolicyResidual
from .reduced_costs cimport ReducedCosts

cdef Int NONE
cdef double INFINITY

@cython.final
cdef class DirectedAscent:
    cdef PolicyResidual graph
    cdef ReducedCosts _reduced
    cdef readonly Int[::1] is_used
    cdef Int[::1] _is_settled, _leads_to, _successor, _last_entry, _is_listed
    cdef double[::1] _distance, _top, _width
    cdef FloatHeap _queue, _heap
    cdef IntList _reached, _settled, _marked, _node, _entry_before
    cdef FloatList _joined_at
    cdef Int _cut_arcs
    cdef double _cut_width
    @cython.locals(member=Int[::1])
    cpdef void run(self, Int group, members, Int last_step, Int most_potentials)
    cdef void _take_turn(self, Int t, double largest_cut)
    cdef void _settle(self, Int v)
    cdef inline void _label(self, Int v, double distance, Int arc)
    cdef bint _ends_at(self, Int t, Int v)
    cdef void _lead(self, Int v, Int t)
    cdef Int _find(self, Int t)
    cdef void _charge(self, double radius)
    cdef void _list_nodes(self, Int t)
    cdef void _mark_listed(self, Int t, Int is_listed)
    cdef void _record(self, Int t)
