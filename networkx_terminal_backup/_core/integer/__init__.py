"""Beyond the rounding: a quick improvement, and the proven optimum.

Both rest on one fact. A network that is made of pieces costs at least the LP bound
plus the reduced costs of its pieces, so a cheap one uses only pieces of low reduced cost.
"""
