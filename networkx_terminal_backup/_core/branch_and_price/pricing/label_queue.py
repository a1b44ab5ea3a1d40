"""The priority queue of label setting, with its test of dominance."""

from __future__ import annotations

from ...base.arrays import NONE, floats, ints
from ...base.containers import FloatHeap, FloatList, IntList


class LabelQueue:
    """The queue holds the labels of one terminal, numbered in the order of their arrival.

    The fields are those of `label_setting.Labels`. The ``heap`` has the labels that are not settled
    yet, by value. Each node has a linked list of its labels, the newest first.
    """

    def __init__(self, nodes: int, sets: IntList) -> None:
        self.value = FloatList()
        self.odd = IntList()
        self.node = IntList()
        self.parent = IntList()
        self.edge = IntList()
        self.heap = FloatHeap()
        self._previous = IntList()
        self._newest = ints(nodes, NONE)
        self._sets = sets
        self.cut_dual = floats(0, 0.0)

    def add(self, value: float, odd: int, node: int, parent: int, edge: int) -> None:
        """Queue a label, unless another at its node dominates it."""
        if not self.is_dominated(value, odd, node, NONE):
            self.heap.add(value, self.node.size)
            self._previous.append(self._newest[node])
            self._newest[node] = self.node.size
            self.value.append(value)
            self.odd.append(odd)
            self.node.append(node)
            self.parent.append(parent)
            self.edge.append(edge)

    def is_dominated(self, value: float, odd: int, node: int, older: int) -> bool:
        """Tell whether a label at the node, with a number above ``older``, dominates this one.

        A rival dominates if its value is no higher even after paying for each odd cut that only it
        has, which is the most by which the rest of a column can cost it more.
        """
        rival = self._newest[node]
        while rival > older:
            rival_value = self.value.item[rival]
            if (
                rival_value <= value
                and rival_value + self._extra_duals(self.odd.item[rival], odd) <= value
            ):
                return True
            rival = self._previous.item[rival]
        return False

    def _extra_duals(self, one: int, other: int) -> float:
        """Add up the duals of the cuts that are in the first set and not in the second."""
        if one == other:
            return 0.0
        sets = self._sets
        total = 0.0
        j = other + 1
        end = j + sets.item[other]
        for i in range(one + 1, one + 1 + sets.item[one]):
            while j < end and sets.item[j] < sets.item[i]:
                j += 1
            if j == end or sets.item[j] != sets.item[i]:
                total += self.cut_dual[sets.item[i]]
        return total

    def clear(self) -> None:
        """Forget all labels, in time that is linear in their number."""
        while self.node.size:
            self._newest[self.node.pop()] = NONE
        self.value.size = self.odd.size = self.parent.size = self.edge.size = (
            self._previous.size
        ) = 0
