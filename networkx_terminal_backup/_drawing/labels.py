"""The names of terminals and hosts, kept clear of the bought edges and of each other."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from networkx_terminal_backup._drawing.scene import Scene

LONGEST_LABEL = 24
# Unit steps from a site to its name, in order of preference.
SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0)])


def label_sites(scene: Scene, ax: Axes, colour: str) -> None:
    """Name each site, unless the name would cover another. Needs the final axis limits."""
    ax.apply_aspect()
    taken: list[Bbox] = []
    gap = 12 if scene.regions else 6  # Points, to clear a region's disc or else the mark.
    for node, name in zip(scene.sites.tolist(), scene.names, strict=True):
        dx, dy = _clearest_side(scene, node)
        label = ax.annotate(
            shortened(name),
            tuple(scene.points[node]),
            xytext=((gap + 1) * dx, gap * dy),
            textcoords="offset points",
            ha=("right", "center", "left")[dx + 1],
            va=("top", "center", "bottom")[dy + 1],
            size=9,
            color=colour,
            bbox={"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.7},
            zorder=4,
            # A label such as "$5 or $6" is text, not a formula.
            parse_math=False,
            usetex=False,
        )
        extent = label.get_window_extent()
        if any(map(extent.overlaps, taken)):
            label.remove()
        else:
            taken.append(extent)


def shortened(name: str) -> str:
    return name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…"


def _clearest_side(scene: Scene, node: int) -> tuple[int, int]:
    ends = scene.ends[(scene.amounts > 0) & (scene.ends == node).any(axis=1)]
    steps = scene.points[ends[ends != node]] - scene.points[node]
    angles = np.arctan2(steps[:, 1] * scene.aspect, steps[:, 0])
    closeness = SIDES @ np.array([np.cos(angles), np.sin(angles)])
    # Every side more than a right angle from all edges is as good as the next.
    dx, dy = SIDES[closeness.max(axis=1, initial=0).argmin()].tolist()
    return dx, dy
