cimport cython

from ...base.containers cimport FloatList, Int, IntList

@cython.final
cdef class RouteList:
    cdef readonly IntList terminal, arc, start
    cdef readonly FloatList amount
    cdef readonly Int size
    @cython.locals(items=Int[::1])
    cpdef extend(self, arcs)
    cpdef close(self, Int terminal, double amount)
    cdef copy(self, RouteList other, Int route, double amount)
    cdef Int last_edge(self, Int route)
    cdef truncate(self, Int size)
