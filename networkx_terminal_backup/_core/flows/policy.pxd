from ..base.containers cimport Int, IntList
from .residual cimport Residual

cdef Int NONE
cdef double INFINITY, TOLERANCE

cdef class PolicyResidual(Residual):
    cdef readonly Int[::1] region, host_set, _host_start, _host, _position, _kin, _rank, _member
    cdef Int[::1] _failure_start, _failure_edge, _risk_start, _risk, _site
    cdef double[::1] _taken, _loss
    cdef readonly Int node_count, first_gate, _first_region, _model
    cdef public Int group, failure
    cdef bint _distinct, is_limited
    cdef readonly dict excused
    cdef IntList _sinks, _suspects, _hit
    cpdef void begin(self, Int terminal)
    cpdef bint advance(self)
    cdef void fail(self, Int failure)
    cdef void _kill(self, Int failure, Int dead)
    cdef void turn_to(self, Int terminal, Int failure, Int group)
    cdef bint is_host(self, Int v)
    cdef double intake(self, Int node)
    cdef void absorb(self, Int node, double amount)
    cdef void clear(self)
    cdef bint _is_peer(self, Int s)
    cdef bint _is_excused(self, Int terminal, Int failure)
    cdef void _weigh_losses(self)
    cdef void _lose(self, Int failure, double amount)
