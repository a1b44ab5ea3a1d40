"""Hot loops, written once: interpreted while that is cheaper, compiled by numba once it is not.

A *kernel* is a loop that the rest of the core calls. A *helper* is a function that only
kernels and helpers call. Both forms of a kernel do the same arithmetic in the same order
and give the same answers.

- `language`: what the body of a kernel may use.
- `dispatch`: which form a call runs in.
- `costs`: the estimates behind that choice.
- `fingerprint`: what the machine code of a kernel depends on.
- `cache`: machine code on disk.
- `lock`: threads and forks.
- `compiler` and `references`: the only modules that import numba, on first use.
"""

from .dispatch import Mode, kernel, mode, running_under
from .language import (
    by_reference,
    empty_list_like,
    filled,
    float_list,
    helper,
    int_list,
    keep_alive,
)

__all__ = [
    "Mode",
    "by_reference",
    "empty_list_like",
    "filled",
    "float_list",
    "helper",
    "int_list",
    "keep_alive",
    "kernel",
    "mode",
    "running_under",
]
