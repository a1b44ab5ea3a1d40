"""Check a certificate: plain Python, whole numbers only, and none of the solver's code.

`question` turns the graph and the prices into integers, and `bound` does the proof, with
`crowd` and `meeting` to keep it short at hubs.
"""

from networkx_terminal_backup._certificate.bound import TooLongError, lower_bound
from networkx_terminal_backup._certificate.question import Edge, Prices, Question

__all__ = ["Edge", "Prices", "Question", "TooLongError", "lower_bound"]
