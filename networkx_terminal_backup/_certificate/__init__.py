"""Check a certificate: plain Python, whole numbers only, and none of the solver's code.

`question` and `units` turn the graph and the prices into integers, and `bound` does the proof,
with `crowd` and `meeting` to keep it short at hubs. With a `policy`, `moats` does the proof, on
the graph of `chains`, and `shares` adds up what the moats charge each edge.
"""

from networkx_terminal_backup._certificate.bound import TooLongError, lower_bound
from networkx_terminal_backup._certificate.moats import ANY, Moat, policy_bound
from networkx_terminal_backup._certificate.policy import Failure, Policy
from networkx_terminal_backup._certificate.question import Edge, Prices, Question

__all__ = [
    "ANY",
    "Edge",
    "Failure",
    "Moat",
    "Policy",
    "Prices",
    "Question",
    "TooLongError",
    "lower_bound",
    "policy_bound",
]
