"""Pictures of results. Matplotlib is imported only when one is drawn.

`scene` turns a graph and a result into arrays, with the coordinates that `positions` reads and
`layout` completes. `render` then draws the scene's `edges`, its `sites` and their `labels`.
"""
