"""What every algorithm uses: arrays, the containers of the kernels, and the control of a run."""
