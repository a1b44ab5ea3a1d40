"""Estimates, in seconds, that decide when to compile. A factor of two in any matters little."""

from __future__ import annotations

import numpy as np

# Interpreting a kernel, per element of its largest array and over a whole solve. Higher
# makes middling graphs wait for the compiler; lower interprets large ones for longer first.
SECONDS_PER_ELEMENT = 1e-5

# Compiling a kernel: a fixed part, and a part per byte of its own and its helpers' bytecode.
# Higher interprets for longer; lower compiles kernels whose work was nearly done.
COMPILE_SECONDS = 1.0
COMPILE_SECONDS_PER_BYTE = 1e-3

# No kernel is taken to compile more slowly than this, so that none is ever interpreted on
# an array of a million elements. Higher would trust the estimate for the longest kernels.
LONGEST_COMPILE_SECONDS = 8.0

# Starting numba, which all kernels share. Loading a cached kernel is nearly free after that.
START_SECONDS = 0.5

# Cached kernels are loaded once interpreting has cost this much. It is below START_SECONDS
# because more calls tend to follow; lower would make a small first call start numba.
LOAD_AFTER_SECONDS = 0.25

# Compiling by choice starts only if the deadline is this many times its estimate away.
# Higher interprets more under a time limit; lower loses more work to the deadline.
DEADLINE_MARGIN = 2.0

# How far interpreting may be expected to pass a deadline. Higher holds time limits less
# well; lower gives up on stages that would have finished in a moment.
OVERRUN_SECONDS = 0.5


def compile_seconds(code_bytes: int) -> float:
    return min(COMPILE_SECONDS + COMPILE_SECONDS_PER_BYTE * code_bytes, LONGEST_COMPILE_SECONDS)


def largest_array(values: tuple[object, ...]) -> int:
    largest = 0
    for value in values:
        if isinstance(value, np.ndarray):
            if value.size > largest:
                largest = value.size
        elif isinstance(value, tuple):
            largest = max(largest, largest_array(value))
    return largest
