"""Linear programs, given as arrays and solved through python-mip."""
