"""Measure what the approximation loses against the optimum, on many real backbones."""

import random
import statistics

import matplotlib.pyplot as plt
import networkx as nx
import topohub

from networkx_terminal_backup import compare_methods

NETWORKS = ["cost266", "geant", "germany50", "india35", "janos-us", "nobel-eu", "norway", "ta2"]
DRAWS = 6

rng = random.Random(1)
excess = {"rounding alone": [], "default method": []}
for name in NETWORKS:
    G = nx.node_link_graph(topohub.get(f"sndlib/{name}"), edges="edges")
    for _ in range(DRAWS):
        sites = rng.sample(list(G), rng.randint(3, len(G) // 2))
        requirement = rng.randint(1, 3)
        answers = compare_methods(G, sites, requirement, cost="dist", capacity=1, partial=True)
        excess["rounding alone"].append(100 * (answers.rounded.cost / answers.exact.cost - 1))
        excess["default method"].append(100 * (answers.ratio - 1))

figure, ax = plt.subplots(figsize=(7, 4), layout="constrained")
for (label, values), marker in zip(excess.items(), "o.", strict=True):
    print(
        f"{label}: {statistics.mean(values):.2f} % above the optimum on average, "
        f"{max(values):.2f} % at worst, in {len(values)} cases"
    )
    ax.plot(range(1, len(values) + 1), sorted(values), marker=marker, label=label)
ax.set(xlabel="cases, from best to worst", ylabel="cost above the optimum (%)")
ax.legend()
figure.savefig("exact_against_approximate.png", dpi=130)
print("Wrote exact_against_approximate.png")
