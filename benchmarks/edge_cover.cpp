// The cost of a cheapest edge cover, by LEMON's maximum weight matching.
//
// Reads "nodes edges", then "u v cost" for each edge, with nodes counted from 0. Prints the cost
// and the seconds taken, without the reading. With m(v) the cheapest edge at v, the cost is the
// sum of m less the heaviest matching under the weights m(u) + m(v) - cost(uv).

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <limits>
#include <numeric>
#include <vector>

struct Link {
    int u, v;
    double cost;
};

int main() {
    int nodes, edges;
    if (std::scanf("%d %d", &nodes, &edges) != 2) return 1;
    std::vector<Link> links(edges);
    for (Link& link : links)
        if (std::scanf("%d %d %lf", &link.u, &link.v, &link.cost) != 3) return 1;

    const auto began = std::chrono::steady_clock::now();
    std::vector<double> cheapest(nodes, std::numeric_limits<double>::infinity());
    for (const Link& link : links)
        for (int end : {link.u, link.v}) cheapest[end] = std::min(cheapest[end], link.cost);

    using Graph = lemon::SmartGraph;
    Graph graph;
    Graph::EdgeMap<double> weight(graph);
    for (int node = 0; node < nodes; ++node) graph.addNode();
    for (const Link& link : links) {
        const double saving = cheapest[link.u] + cheapest[link.v] - link.cost;
        if (saving > 0)
            weight.set(graph.addEdge(graph.nodeFromId(link.u), graph.nodeFromId(link.v)), saving);
    }
    lemon::MaxWeightedMatching<Graph, Graph::EdgeMap<double>> matching(graph, weight);
    matching.run();
    const double cost =
        std::accumulate(cheapest.begin(), cheapest.end(), 0.0) - matching.matchingWeight();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
    std::printf("%.17g %.9f\n", cost, taken.count());
}
