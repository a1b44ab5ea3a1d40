cimport cython

from ...base.containers cimport Int

cdef Int MODULUS, MULTIPLIER

@cython.final
cdef class Generator:
    cdef Int _state
    cpdef double uniform(self)
    cpdef Int below(self, Int count)
