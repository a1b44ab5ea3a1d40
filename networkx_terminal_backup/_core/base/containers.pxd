cimport cython

ctypedef long long Int

@cython.final
cdef class IntList:
    cdef Int[::1] item
    cdef public Int size
    cdef void append(self, Int value)
    cdef Int pop(self)
    cdef Int last(self)

@cython.final
cdef class FloatList:
    cdef double[::1] item
    cdef public Int size
    cdef void append(self, double value)

cdef class Heap:
    cdef Int[::1] key, item
    cdef Int size
    cdef void push(self, Int key, Int item)
    cdef Int pop(self)
    @cython.final
    cdef void _rise(self, Int hole, Int key, Int item)
    @cython.final
    cdef inline bint _follows(self, Int place, Int key, Int item)

@cython.final
cdef class FloatHeap(Heap):
    cdef double[::1] _number
    cdef Int[::1] _bits
    cdef void add(self, double key, Int item)
    cdef double least(self)

@cython.final
cdef class Clock:
    cdef object _control
    cdef readonly Int steps
    cdef Int _next_look
    cpdef void tick(self, Int steps)
