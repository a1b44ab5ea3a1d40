"""Linear and integer programs, given as arrays and solved through python-mip."""
