"""What every algorithm uses: arrays, containers for kernels, the control of a run, and work."""
