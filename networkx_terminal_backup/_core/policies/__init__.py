"""Backup policies: one variable per edge, and the demands' cuts as rows.

`problem` is the map. `networks` routes and improves networks by flows alone, and `ascent` raises
`moats`, the duals that prove a bound. `program` is the cut relaxation, which `search` rounds and
branches on. In a large graph it is solved on a `core`, and its duals guide the ascent.
"""
