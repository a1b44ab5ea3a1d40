"""Beyond the rounding: a quick improvement, and the proven optimum.

Both work on pieces, the paths and 3-stars that make up every minimal network. `cutting`
strengthens the relaxation, `improve` stops it early, and `exact` sees it through.
"""
