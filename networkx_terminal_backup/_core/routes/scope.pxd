cimport cython

from ..base.containers cimport Clock, Int, IntList

cdef Int NONE
cdef double INFINITY

@cython.final
cdef class Scope:
    cdef Int[::1] start, tail, head, resource, _closed, _sources
    cdef Int[::1] _host_set, _set_start, _set_host, _own_region, _host_region
    cdef double[::1] length, potential, _capacity, _taken, _quota
    cdef readonly Int sink
    cdef Int terminal, source, _first_host, _calls
    cdef double limit
    cdef IntList _taken_resources
    cdef Clock clock
    cpdef void begin(self, Int terminal, double limit, quota)
    @cython.locals(closed=Int[::1])
    cpdef void close(self, arcs)
    @cython.locals(steps=Int[::1])
    cpdef double take(self, arcs, double amount)
    cdef double room(self, Int arc)
    cdef inline Int host_of(self, Int arc)
    cdef bint ends_all_routes(self, Int arc)
    cdef bint _is_allowed(self, Int host)
    cdef path(self, IntList steps, double amount)
