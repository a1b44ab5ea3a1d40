"""Fail each router in turn, and see which backup network keeps every site connected."""

import networkx as nx
import topohub

from networkx_terminal_backup import terminal_backup

G = nx.node_link_graph(topohub.get("sndlib/cost266", use_names=True), edges="edges")
sites = ["Glasgow", "Helsinki", "Lisbon", "Paris", "Vienna"]


def cut_off(network, router):
    """The sites that reach no other site once the router is down."""
    rest = nx.restricted_view(network, [router], [])
    return [
        site for site in sites if len(nx.node_connected_component(rest, site) & set(sites)) == 1
    ]


for connectivity in ["edge", "node"]:
    result = terminal_backup(G, sites, 2, connectivity=connectivity, cost="dist", capacity=1)
    routers = [node for node in G if node not in sites]
    harm = {router: lost for router in routers if (lost := cut_off(result.graph, router))}
    print(
        f"{connectivity} connectivity: {result.cost:.0f} km, "
        f"survives {len(routers) - len(harm)} of {len(routers)} router failures"
    )
    for router, lost in harm.items():
        print(f"    losing {router} cuts off {', '.join(lost)}")
