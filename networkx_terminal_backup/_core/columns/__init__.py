"""The integer program over paths and stars: its columns, rows, cuts and duals.

`duals` has the program, its dual and the reduced cost in symbols.
"""
