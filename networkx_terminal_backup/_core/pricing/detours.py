"""Split an improving path into its detours from the paths in use.

Along a corridor the cheapest path takes every detour that the duals happen to favour. As one
column it says only that their sum is not negative, and the next duals just favour others. A
path in use has the reduced cost 0, so that path with a single detour says of this detour
alone that it is not negative. With these columns the duals settle everywhere at once.
"""

from __future__ import annotations

import numpy as np

from ..arrays import matches
from ..instance import NONE, Instance, Ints
from ..jit import filled, int_list, kernel
from ..pieces.pieces import Pieces

# A path with fewer detours than this is cheaper to find again than to split.
FEWEST_DETOURS = 3
# Each detour copies a whole path, so their steps are capped, per edge of the network.
STEPS_PER_EDGE = 20


def single_detours(instance: Instance, new: Pieces, used: Pieces) -> Pieces:
    """For each new path and each used one with its ends, the used one with one detour."""
    count = len(instance.terminals)

    def pairs(pieces: Pieces) -> tuple[Ints, Ints]:
        long = (np.diff(pieces.start) >= 2 * FEWEST_DETOURS) & (pieces.ends[:, 2] == NONE)
        ends = pieces.ends[long, :2]
        return long.nonzero()[0], ends.min(axis=1, initial=count) * count + ends.max(axis=1, initial=0)

    (ones, one_key), (others, other_key) = pairs(new), pairs(used)
    keys, key = np.unique(np.append(one_key, other_key), return_inverse=True)
    i, j = matches(key[: len(ones)], key[len(ones) :], len(keys))
    both = new[ones[i]] + used[others[j]]
    which, start, edge, node = _splice(
        instance.tail,
        instance.head,
        instance.terminals[both.ends[:, 0]],
        both.start,
        both.edge,
        instance.node_count,
        STEPS_PER_EDGE * instance.edge_count,
    )
    return Pieces(both.ends[len(i) + which], np.full(len(which), NONE), start, edge, node)


@kernel
def _splice(
    tail: Ints, head: Ints, origin: Ints, start: Ints, edge: Ints, node_count: int, most: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """Path i of the first half gives its detours to path i of the second half.

    Returns that i for each result, and the results' starts, edges and nodes passed.
    """
    half = len(origin) // 2
    position = filled(node_count, NONE)  # Along the used path.
    which, begins, edges, nodes = int_list(), [0], int_list(), int_list()
    for i in range(half):
        used = [edge[k] for k in range(start[half + i], start[half + i + 1])]
        new = [edge[k] for k in range(start[i], start[i + 1])]
        if origin[i] != origin[half + i]:
            new.reverse()
        visited = [origin[half + i]]
        for e in used:
            visited.append(tail[e] + head[e] - visited[-1])
        for k in range(len(visited)):
            position[visited[k]] = k

        # A detour is the steps left:k + 1 of the new path, in place of at:position[v] of the used.
        detours, v, at, left = [(0, 0, 0, 0)], visited[0], 0, 0
        for k in range(len(new)):
            v = tail[new[k]] + head[new[k]] - v
            if position[v] > at:
                if new[k] != used[at] or k > left:
                    detours.append((at, position[v], left, k + 1))
                at, left = position[v], k + 1
        for v in visited:
            position[v] = NONE

        for at, back, left, right in detours[1:]:
            if len(detours) > FEWEST_DETOURS and len(edges) < most:
                v = visited[0]
                for e in used[:at] + new[left:right] + used[back:]:
                    edges.append(e)
                    nodes.append(NONE if v == visited[0] else v)
                    v = tail[e] + head[e] - v
                which.append(i)
                begins.append(len(edges))
    return (
        np.array(which, np.int64),
        np.array(begins, np.int64),
        np.array(edges, np.int64),
        np.array(nodes, np.int64),
    )
