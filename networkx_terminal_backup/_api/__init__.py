"""The public functions, and the frame of a call: progress, dispatch, building the result."""
