cimport cython

from ...base.containers cimport Clock, Int, IntList
from .augmenting cimport AugmentingPaths
from .demand cimport Demand
from .flow cimport Flow
from .labels cimport LabelSetting
from .network cimport Network
from .route_list cimport RouteList

cdef Int NONE
cdef double INFINITY, WEIGHT_GROWTH

@cython.final
cdef class Router:
    cdef readonly Flow flow
    cdef public double length_weight
    cdef public bint is_flexible
    cdef Demand _demand
    cdef Network _network
    cdef Clock _clock
    cdef readonly AugmentingPaths augmenting
    cdef LabelSetting _labels
    cdef double _price_per_length, _ceiling
    cdef IntList _open
    cdef Int[::1] _marks
    cdef Int _mark, _old_first, _old_last
    cpdef bint serve(self, Int terminal, double ceiling)
    cdef bint _send(self)
    cdef _restart(self)
    cdef bint _is_intact(self, Int route)
    cdef bint _send_short_flow(self, double budget, double per_length)
    cdef bint _survive_failures(self)
    cdef _offer_spare(self, RouteList routes, Int route)
    cdef bint _close_failures(self, RouteList routes, Int route)
    @cython.locals(steps=Int)
    cdef _examine(self, RouteList routes, Int route, bint opens)
    cdef inline _take_note(self, Int failure, bint opens)
