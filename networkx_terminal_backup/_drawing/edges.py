"""The lines of a picture: the whole graph, the edges in use, and one terminal's routes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from networkx_terminal_backup._core import Bools, Floats
from networkx_terminal_backup._drawing.scene import Scene, ShownRoute
from networkx_terminal_backup._drawing.style import (
    FAINT,
    GREY,
    INK,
    LINE_COLOURS,
    MOST_LABELS,
    Layer,
    shortened,
)
from networkx_terminal_backup._messages import count

# Larger graphs get no dots for their nodes, and no numbers on their edges.
MOST_DOTS = 2_000
MOST_NUMBERED_EDGES = 500
# More lines than this are rasterized, or a vector file would grow too large to open.
MOST_VECTOR_EDGES = 20_000
EDGES_PER_PATH = 200
POINTS_PER_BOW = 13


def draw_edges(scene: Scene, ax: Axes) -> None:
    """Draw the graph faintly, the edges in use on top, and then any routes that are picked out."""
    curves = _curves(scene)
    _draw_graph(scene, curves, ax)
    _draw_amounts(scene, curves, ax)
    _number_amounts(scene, curves, ax)
    _draw_routes(scene.routes, curves, ax)


def _curves(scene: Scene) -> list[Floats]:
    """Make a polyline of each edge. The most used of parallel edges is straight, the others bow."""
    ends = np.sort(scene.ends, axis=1)
    curves = list(scene.points[ends])
    pair = ends[:, 0] * len(scene.points) + ends[:, 1]
    order = np.lexsort((-scene.amounts, pair))
    ranks = np.arange(len(order)) - np.searchsorted(pair[order], pair[order])
    along = np.linspace(0, 1, POINTS_PER_BOW)[:, None]
    for edge, rank in zip(order[ranks > 0].tolist(), ranks[ranks > 0].tolist(), strict=True):
        start, end = curves[edge]
        dx, dy = end - start
        # The bows take turns on the two sides, and widen with each pair.
        bow = (-1) ** rank * 0.5 * math.sqrt((rank + 1) // 2)
        curves[edge] = start + along * (dx, dy) + along * (1 - along) * (-dy * bow, dx * bow)
    return curves


def _draw_graph(scene: Scene, curves: list[Floats], ax: Axes) -> None:
    width = max(0.25, _thinning(len(curves)))
    _add_lines(ax, curves, colors=FAINT, linewidths=width, zorder=Layer.GRAPH, label="network")
    if len(scene.points) <= MOST_DOTS:
        x, y = scene.points.T
        size = 14 * _thinning(len(scene.points)) ** 2
        ax.scatter(x, y, s=size, c="#9aa0a6", lw=0, zorder=Layer.NODES)


def _draw_amounts(scene: Scene, curves: list[Floats], ax: Axes) -> None:
    """Draw the edges in use. They are grey if the colours are needed for a terminal's routes."""
    thinning = max(0.35, _thinning(len(curves)))
    for level, label, chosen in _amount_classes(scene):
        _add_lines(
            ax,
            [curves[edge] for edge in np.flatnonzero(chosen)],
            colors=GREY if scene.routes else LINE_COLOURS[level],
            linewidths=(2.4 + 1.4 * level) * thinning * (0.8 if scene.routes else 1),
            capstyle="round",
            zorder=Layer.BOUGHT,
            label=label,
        )


def _amount_classes(scene: Scene) -> Iterator[tuple[int, str, Bools]]:
    """Yield the style, the legend's text and the edges of each amount, or range of amounts."""
    values = np.unique(scene.amounts[scene.amounts > 0])
    if not len(values):
        return
    # Splitting from the top leaves the smallest amounts, the commonest, a style each.
    groups = np.array_split(values[::-1], min(len(values), len(LINE_COLOURS)))
    # Where it can, a number of copies keeps its style from one picture to the next.
    few_copies = set(values.tolist()) <= set(range(1, len(LINE_COLOURS) + 1))
    for rank, group in enumerate(reversed(groups)):
        low = group[-1]
        high = group[0]
        level = int(low) - 1 if few_copies else rank
        span = _number(low) if low == high else f"{_number(low)} to {_number(high)}"
        copies = f"{span} copy" if high == low == 1 else f"{span} copies"
        label = f"load {span}" if scene.is_flow else copies
        yield level, label, (low <= scene.amounts) & (scene.amounts <= high)


def _number_amounts(scene: Scene, curves: list[Floats], ax: Axes) -> None:
    """Write each amount other than 1 on the middle of its edge, if there are few."""
    notable = np.flatnonzero((scene.amounts > 0) & (scene.amounts != 1))
    if len(notable) > MOST_LABELS or len(curves) > MOST_NUMBERED_EDGES:
        return
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}
    style: dict[str, Any] = {"size": 8, "color": INK, "ha": "center", "va": "center", "bbox": box}
    for edge in notable:
        curve = curves[edge]
        x, y = (curve[len(curve) // 2] + curve[(len(curve) - 1) // 2]) / 2
        ax.text(x, y, _number(scene.amounts[edge]), zorder=Layer.TEXT, **style)


def _draw_routes(routes: list[ShownRoute], curves: list[Floats], ax: Axes) -> None:
    """Give each route a colour and a line of the legend, or all one if the colours run out."""
    layers = [(_describe(route), route.edges) for route in routes]
    if len(routes) > len(LINE_COLOURS):
        edges = np.unique(np.concatenate([route.edges for route in routes]))
        layers = [(count(len(routes), "route"), edges)]
    # A route is wider where later ones run on top of it, so that all of them show.
    later = np.zeros(len(curves), np.int64)
    for _, edges in layers:
        later[edges] += 1
    for (label, edges), colour in zip(layers, LINE_COLOURS, strict=False):
        later[edges] -= 1
        _add_lines(
            ax,
            [curves[edge] for edge in edges],
            colors=colour,
            linewidths=(3 + 3 * later[edges]) * max(0.7, _thinning(len(curves))),
            capstyle="round",
            zorder=Layer.ROUTES,
            label=label,
        )


def _describe(route: ShownRoute) -> str:
    amount = "" if route.amount == 1 else f", amount {_number(route.amount)}"
    length = "" if route.length is None else f", length {route.length:,.6g}"
    return f"route to {shortened(route.host_name)}{length}{amount}"


def _add_lines(ax: Axes, curves: list[Floats], **style: Any) -> None:
    are_many = len(curves) > MOST_VECTOR_EDGES
    if are_many:
        curves = _joined(curves)
    ax.add_collection(LineCollection(curves, rasterized=are_many, **style), autolim=not are_many)


def _joined(curves: list[Floats]) -> list[Floats]:
    """Join curves into fewer paths, with NaN between them, at which Matplotlib lifts the pen.

    Matplotlib's time grows with the number of paths, but one path for all would overflow Agg.
    """
    breaks = np.cumsum([len(curve) for curve in curves])
    points = np.insert(np.concatenate(curves), breaks, np.nan, axis=0)
    after_each_curve = breaks + np.arange(len(breaks)) + 1
    return np.split(points, after_each_curve[EDGES_PER_PATH - 1 : -1 : EDGES_PER_PATH])


def _thinning(number: int) -> float:
    """Return the factor by which to narrow lines or dots when there are so many."""
    return min(1.0, math.pow(200 / max(number, 1), 0.2))


def _number(amount: float) -> str:
    return f"{amount:,.1f}".removesuffix(".0")
