"""Putting a scene on Matplotlib axes. Importing this module imports Matplotlib."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from networkx_terminal_backup._core import Bools, Floats, Ints
from networkx_terminal_backup._drawing.labels import label_sites, shortened
from networkx_terminal_backup._drawing.scene import Role, Scene

# Okabe and Ito's colours, which stay apart under colour blindness.
AMOUNT_COLOURS = ["#0072b2", "#009e73", "#e69f00", "#cc79a7"]
SHORT_COLOUR = "#d55e00"
INK = "#1a1a1a"
FAINT = "#c4c8cc"
# Paul Tol's light scheme, which dark marks and text stand out on.
REGION_COLOURS = [
    "#eedd88",
    "#99ddff",
    "#ffaabb",
    "#bbcc33",
    "#ee8866",
    "#44bb99",
    "#77aadd",
    "#dddddd",
]
# The shape, the colour and the largest area.
MARKS: dict[Role, tuple[str, str, float]] = {
    "terminal": ("s", INK, 56),
    "host": ("^", INK, 100),
    "terminal short of paths": ("X", SHORT_COLOUR, 110),
    "terminal exposed to a failure": ("D", SHORT_COLOUR, 60),
}
# Beyond these counts, text hides the network and vector files grow too large to open.
MOST_LABELS = 40
MOST_VECTOR_EDGES = 20_000
BATCH = 200


def current_axes() -> Axes:
    """Pyplot's current axes, on a figure with room for the legend if there is no figure yet."""
    import matplotlib.pyplot as plt

    if not plt.get_fignums():
        plt.figure(figsize=(8, 7), layout="constrained")
    return plt.gca()


def render(scene: Scene, ax: Axes) -> None:
    curves = _curves(scene.points, scene.ends, scene.amounts)
    _draw_network(scene, curves, ax)
    _draw_amounts(scene, curves, ax)
    _draw_sites(scene, ax)
    _draw_regions(scene, ax)
    _frame(scene, ax)
    if len(scene.sites) <= MOST_LABELS:
        label_sites(scene, ax, INK)


def _curves(points: Floats, ends: Ints, amounts: Floats) -> list[Floats]:
    """A polyline per edge. Of parallel edges the most used is straight and the others bow out."""
    ends = np.sort(ends, axis=1)
    curves = list(points[ends])
    pair = ends[:, 0] * len(points) + ends[:, 1]
    order = np.lexsort((-amounts, pair))
    rank = np.arange(len(order)) - np.searchsorted(pair[order], pair[order])
    along = np.linspace(0, 1, 13)[:, None]
    for edge, turn in zip(order[rank > 0].tolist(), rank[rank > 0].tolist(), strict=True):
        start, end = curves[edge]
        dx, dy = end - start
        bow = (-1) ** turn * 0.5 * math.sqrt((turn + 1) // 2)
        curves[edge] = start + along * (dx, dy) + along * (1 - along) * (-dy * bow, dx * bow)
    return curves


def _draw_network(scene: Scene, curves: list[Floats], ax: Axes) -> None:
    width = max(0.25, _thinning(len(curves)))
    _add_lines(ax, curves, colors=FAINT, linewidths=width, zorder=1, label="network")
    if len(scene.points) <= 2_000:
        size = 14 * _thinning(len(scene.points)) ** 2
        ax.scatter(scene.points[:, 0], scene.points[:, 1], s=size, c="#9aa0a6", lw=0, zorder=3)


def _draw_amounts(scene: Scene, curves: list[Floats], ax: Axes) -> None:
    thinning = max(0.35, _thinning(len(curves)))
    for level, label, chosen in _amount_classes(scene):
        _add_lines(
            ax,
            [curves[edge] for edge in np.flatnonzero(chosen)],
            colors=AMOUNT_COLOURS[level],
            linewidths=(2.4 + 1.4 * level) * thinning,
            capstyle="round",
            zorder=2,
            label=label,
        )
    notable = np.flatnonzero((scene.amounts > 0) & (scene.amounts != 1))
    if len(notable) <= MOST_LABELS and len(curves) <= 500:
        box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
        for edge in notable:
            curve = curves[edge]
            x, y = (curve[len(curve) // 2] + curve[(len(curve) - 1) // 2]) / 2
            text = _number(scene.amounts[edge])
            ax.text(x, y, text, size=8, color=INK, ha="center", va="center", bbox=box, zorder=4)


def _amount_classes(scene: Scene) -> Iterator[tuple[int, str, Bools]]:
    """The line style, legend text and edges of each amount, or of each range if many occur."""
    values = np.unique(scene.amounts[scene.amounts > 0])
    if not len(values):
        return
    # Reversed, so that the smallest amounts, the commonest, keep a style to themselves.
    groups = np.array_split(values[::-1], min(len(values), len(AMOUNT_COLOURS)))
    # Where it can, a number of copies keeps its style from one picture to the next.
    few_copies = set(values.tolist()) <= set(range(1, len(AMOUNT_COLOURS) + 1))
    for rank, group in enumerate(reversed(groups)):
        low, high = group[-1], group[0]
        level = int(low) - 1 if few_copies else rank
        span = _number(low) if low == high else f"{_number(low)} to {_number(high)}"
        copies = f"{span} copy" if high == low == 1 else f"{span} copies"
        label = f"load {span}" if scene.is_flow else copies
        yield level, label, (low <= scene.amounts) & (scene.amounts <= high)


def _draw_sites(scene: Scene, ax: Axes) -> None:
    for role, (marker, colour, largest) in MARKS.items():
        chosen = np.array([own == role for own in scene.role], np.bool_)
        if chosen.any():
            x, y = scene.points[scene.sites[chosen]].T
            size = _mark_size(largest, len(x))
            style: dict[str, Any] = {"s": size, "marker": marker, "c": colour, "lw": size / 90}
            ax.scatter(x, y, edgecolors="white", zorder=5, label=role, **style)


def _draw_regions(scene: Scene, ax: Axes) -> None:
    """A disc of its region's colour behind each site. Regions need not be areas on the map."""
    if not scene.regions:
        return
    points, total = scene.points[scene.sites], len(scene.regions)
    style: dict[str, Any] = {"s": _mark_size(520, len(points)), "lw": 0, "zorder": 1.5}
    if total > len(REGION_COLOURS):
        colours = colormaps["tab20"](scene.region % 20, alpha=0.7)
        x, y = points.T
        ax.scatter(x, y, c=colours, label=f"{total:,} regions in {min(total, 20)} colours", **style)
        return
    for i, (name, colour) in enumerate(zip(scene.regions, REGION_COLOURS, strict=False)):
        x, y = points[scene.region == i].T
        ax.scatter(x, y, c=colour, label=f"region {shortened(name)}", **style)


def _mark_size(largest: float, count: int) -> float:
    return max(1.0, largest * min(1.0, math.pow(15 / count, 0.65)))


def _frame(scene: Scene, ax: Axes) -> None:
    if len(scene.points):
        low, high = scene.points.min(axis=0), scene.points.max(axis=0)
        # The same margin on both axes gives a graph on one line some height.
        margin = (0.07 if scene.regions else 0.05) * (float((high - low).max()) or 1.0)
        ax.update_datalim([low - margin, high + margin])
        ax.margins(0)
        ax.autoscale_view()
    ax.set_aspect(scene.aspect)
    ax.set_axis_off()
    # A fixed place: loc="best" would test every edge against every corner.
    legend = ax.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False, fontsize=9
    )
    for handle in legend.legend_handles:
        if handle is not None and hasattr(handle, "set_sizes"):
            handle.set_sizes([50])
    for text in legend.get_texts():
        # The name of a region is text, not a formula.
        text.set(parse_math=False, usetex=False)


def _add_lines(ax: Axes, curves: list[Floats], **style: Any) -> None:
    many = len(curves) > MOST_VECTOR_EDGES
    if many:
        # Matplotlib pays per path, and lifts the pen at NaN. One path for all would overflow Agg.
        joined = np.concatenate(curves)
        breaks = np.cumsum([len(curve) for curve in curves])
        joined = np.insert(joined, breaks, np.nan, axis=0)
        curves = np.split(joined, (breaks + np.arange(len(breaks)) + 1)[BATCH - 1 : -1 : BATCH])
    ax.add_collection(LineCollection(curves, rasterized=many, **style), autolim=not many)


def _thinning(count: int) -> float:
    """How much to narrow lines and dots when there are many of them."""
    return min(1.0, math.pow(200 / max(count, 1), 0.2))


def _number(amount: float) -> str:
    return f"{amount:,.1f}".removesuffix(".0")
