"""Give eight German data centres two link-disjoint backup routes each, and print them."""

import networkx as nx
import topohub

from networkx_terminal_backup import terminal_backup

G = nx.node_link_graph(topohub.get("sndlib/germany50", use_names=True), edges="edges")
sites = ["Berlin", "Bremen", "Dresden", "Frankfurt", "Hamburg", "Koeln", "Muenchen", "Stuttgart"]

# With capacity=1 no link is bought twice, so no single cut takes both routes of a site.
result = terminal_backup(G, sites, 2, cost="dist", capacity=1)

print(f"Bought {len(result.edges)} of {G.number_of_edges()} links, {result.cost:.0f} km in all.")
print(f"No network can be shorter than {result.lower_bound:.0f} km.")
for site in sites:
    print(f"\n{site}")
    for path in result.paths(site):
        print("   ", " - ".join(path.nodes))
