cimport cython

from ..base.containers cimport FloatHeap, Int

cdef double INFINITY

@cython.locals(first_arc=Int[::1], arc_head=Int[::1], arc_length=double[::1], source=Int[::1], distance=double[::1], heap=FloatHeap)
cpdef distances(start, head, length, sources)
