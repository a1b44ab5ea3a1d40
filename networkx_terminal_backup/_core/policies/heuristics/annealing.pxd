cimport cython

from ...base.containers cimport Clock, FloatList, Int, IntList
from .flow cimport Flow
from .generator cimport Generator
from .network cimport Network
from .recreate cimport Recreate
from .route_list cimport RouteList
from .ruin cimport Ruin

cdef double INFINITY

@cython.final
cdef class Annealing:
    cdef readonly RouteList best_routes
    cdef readonly double best_cost
    cdef readonly Int moves
    cdef public double boldness
    cdef readonly FloatList rises
    cdef Recreate _recreate
    cdef Ruin _ruin
    cdef Flow _flow
    cdef Network _network
    cdef Generator _generator
    cdef Clock _clock
    cdef Int[::1] _priced_hosts, _is_listed
    cdef IntList _bought
    cdef Int _arcs_after_compaction, _saved_at, _most_key_paths
    cdef double _skip, _surcharge, _noise, _overspend, _stub_share, _host_share, _flexible_share
    cdef double _disorder, _length_weight, _eviction_share, _patience, _reach, _large_share
    @cython.locals(temperature=double, allowed=double)
    cpdef run(self, double steps, double first_temperature, double cooling)
    cpdef save_if_best(self)
    cdef _save(self)
    @cython.locals(acceptable=double, reach=double)
    cdef _move(self, double temperature, double last_step)
    cdef _vary_repair(self)
    cdef _ruin_some(self)
    cdef Int _change_hosts(self)
    cdef Int _random_host(self)
    cdef bint _is_open(self, Int host)
    cdef _switch(self, Int host)
    cdef Int _random_edge(self)
    cdef _list_if_bought(self, Int edge)
