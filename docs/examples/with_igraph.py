"""Solve on an igraph graph, with requirements in a vertex attribute."""

import igraph as ig
import topohub

from networkx_terminal_backup import is_terminal_backup, terminal_backup

topology = topohub.get("sndlib/nobel-eu", use_names=True)
g = ig.Graph.DictList(topology["nodes"], topology["edges"])
for name, routes in {"London": 3, "Madrid": 1, "Milan": 2, "Warsaw": 2}.items():
    g.vs.find(name)["routes"] = routes
sites = g.vs.select(routes_ne=None)

result = terminal_backup(g, sites, "routes", cost="dist", capacity=1)

# The answer is in vertex ids and edge ids, so it indexes g directly.
bought = g.es[list(result.edges)]
print(f"Bought {len(bought)} of {g.ecount()} links, {sum(bought['dist']):.0f} km in all.")
for site in sites:
    for path in result.paths(site.index):
        print("   ", " - ".join(g.vs[list(path.nodes)]["name"]))
print("Feasible:", is_terminal_backup(g, result, sites, "routes", capacity=1))
