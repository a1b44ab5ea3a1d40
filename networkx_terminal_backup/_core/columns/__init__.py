"""The path formulation of terminal backup: its columns, rows, cuts and duals.

Start with `duals`, which states the integer program, its dual and the reduced cost in symbols.
"""
