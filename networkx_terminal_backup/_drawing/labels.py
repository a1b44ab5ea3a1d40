"""The names of terminals and hosts, kept clear of the bought edges and of each other."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from networkx_terminal_backup._drawing.scene import Scene, Site
from networkx_terminal_backup._drawing.style import GREY, INK, MOST_LABELS, Layer, shortened

# These unit steps lead from a site to its label, in order of preference.
SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0)])


def label_sites(scene: Scene, ax: Axes) -> None:
    """Label as many sites as there is room for, once the limits of the axes are final.

    A label that would cover another moves to the next side. It is left out if no side is free, and
    at once if its site is idle: it has neither an edge in use nor a load to show.
    """
    ax.apply_aspect()
    taken: list[Bbox] = []
    used_nodes = scene.ends[scene.amounts > 0]
    for site in _sites_to_label(scene):
        sides = _clearest_sides(scene, site.node)
        is_idle = not site.load and site.node not in used_nodes
        for dx, dy in sides[:1] if is_idle else sides:
            label = _add_label(scene, ax, site, dx, dy)
            extent = label.get_window_extent()
            if not any(map(extent.overlaps, taken)):
                taken.append(extent)
                break
            label.remove()


def _sites_to_label(scene: Scene) -> list[Site]:
    """List the sites by importance, down to the last kind that can be labelled in full."""
    ends = {route.host for route in scene.routes}
    kinds = [
        [] if scene.picked is None else [scene.picked],
        [site for site in scene.sites if site.node in ends],
        [site for site in scene.sites if site.load and site.role != "closed host"],
        [site for site in scene.sites if site.load],
        scene.sites,
    ]
    chosen: dict[Site, None] = {}
    for kind in kinds:
        extended = chosen | dict.fromkeys(kind)
        if len(extended) <= MOST_LABELS:
            chosen = extended
    return list(chosen)


def _clearest_sides(scene: Scene, node: int) -> list[list[int]]:
    """Order the sides of a node by the angle between each and the nearest edge in use."""
    ends = scene.ends[(scene.amounts > 0) & (scene.ends == node).any(axis=1)]
    steps = scene.points[ends[ends != node]] - scene.points[node]
    angles = np.arctan2(steps[:, 1] * scene.aspect, steps[:, 0])
    cosines = SIDES @ np.array([np.cos(angles), np.sin(angles)])
    # Every side more than a right angle from all edges is as good as the next.
    closeness = cosines.max(axis=1, initial=0)
    sides: list[list[int]] = SIDES[closeness.argsort(kind="stable")].tolist()
    return sides


def _add_label(scene: Scene, ax: Axes, site: Site, dx: int, dy: int) -> Annotation:
    # The gap, in points, clears a region's disc or a ring, or else the mark.
    gap = 12 if scene.regions or site == scene.picked else 6
    name = shortened(site.name)
    return ax.annotate(
        f"{name}\n{site.load}" if site.load else name,
        tuple(scene.points[site.node]),
        xytext=((gap + 1) * dx, gap * dy),
        textcoords="offset points",
        ha=("right", "center", "left")[dx + 1],
        va=("top", "center", "bottom")[dy + 1],
        size=9,
        color=GREY if site.role == "closed host" else INK,
        bbox={"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.7},
        zorder=Layer.TEXT,
        # A label such as "$5 or $6" is text, not a formula.
        parse_math=False,
        usetex=False,
    )
