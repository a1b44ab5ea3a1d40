cimport cython

from ...base.containers cimport Int

cdef Int NONE

@cython.locals(start=Int[::1], node=Int[::1], entry=double[::1], exit=double[::1], moat=Int[::1], first_moat=Int[::1], sum_start=Int[::1], sum_node=Int[::1], sum_entry=double[::1], sum_exit=double[::1], place=Int[::1], size=Int, v=Int)
cpdef tuple add_up(moats, order, first)
