cimport cython

from ..base.containers cimport FloatList, Int, IntList
from .min_cost cimport MinCostFlow
from .maximum cimport MaxFlow
from .residual cimport Residual

cdef Int NONE
cdef double INFINITY

@cython.final
cdef class Design:
    cdef Residual graph
    cdef MaxFlow _built
    cdef MinCostFlow _market
    cdef double[::1] copies, cost
    cdef double spent
    cdef Int[::1] _first_entry, _version
    cdef Int _versions
    cdef IntList _next_entry, _user, _entry_version, _suspects, changed, _served, _old_version
    cdef FloatList _old_copies
    @cython.locals(order=Int[::1])
    cpdef void complete(self, terminals)
    @cython.locals(order=Int[::1])
    cpdef void prune(self, edges, Int most_steps)
    @cython.locals(order=Int[::1])
    cpdef bint exchange(self, edges)
    cdef void undo(self)
    cdef void lower(self, Int e)
    cdef bint serve(self, Int terminal, double budget)
    cdef void set_copies(self, Int e, double copies)
    cdef void commit(self)
    cdef void _begin(self, Int terminal)
    cdef void _list_user(self)
    cdef void _find_users(self, Int e)
