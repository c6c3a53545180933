"""The minimal cut or path sets of a large coherent diagram, held as a zero-suppressed diagram."""

from functools import cached_property

import numpy as np

from relidraw.model.errors import NotAvailable
from relidraw.model.progress import report_progress
from relidraw.model.structure.apply_loop import NODE, WITHOUT
from relidraw.model.structure.builder import Builder, Nodes
from relidraw.model.structure.families import NO_SETS, ONLY_EMPTY_SET, Family, product, union
from relidraw.model.structure.layers import ROOT, Indices

MOST_STEPS = 200_000_000
MOST_NODES_MADE = 1 << 24
MOST_NODES_KEPT = 1_000_000


class SparseSets:
    def __init__(self, nodes: Nodes, cuts: bool) -> None:
        self._nodes, self._cuts = nodes, cuts

    def family(self, inputs: list[Family]) -> Family:
        if self._minimal is None:
            raise NotAvailable(f"the tree is too interconnected to count its {'cut' if self._cuts else 'path'} sets")
        sets, levels = self._minimal
        families = [NO_SETS, ONLY_EMPTY_SET]
        for level, span in reversed(list(zip(levels.tolist(), sets.spans, strict=True))):
            branches = zip(sets.high[span].tolist(), sets.low[span].tolist(), strict=True)
            families += [union(product(inputs[level], families[high]), families[low]) for high, low in branches]
            report_progress("Counting minimal sets", len(families) / len(sets))
        return families[-1]

    @cached_property
    def _minimal(self) -> tuple[Nodes, Indices] | None:
        """None past the budget."""
        nodes = self._nodes
        # Each node takes two instructions, and the second gives its family.
        results = 2 * np.arange(len(nodes), dtype=np.int32) - 1
        results[:ROOT] = [1, 0] if self._cuts else [0, 1]
        inside, outside = (nodes.low, nodes.high) if self._cuts else (nodes.high, nodes.low)
        program = np.zeros((len(nodes), 2, 4), dtype=np.int32)
        # In a coherent function, a set that does without the variable is minimal in both branches or neither.
        program[:, :, 0] = WITHOUT, NODE
        program[:, 0, 1], program[:, 1, 1] = results[inside], results - 1
        program[:, :, 2], program[:, :, 3] = results[outside, None], nodes.level[:, None]
        builder = Builder(program[1:], len(nodes.spans), "Finding minimal sets")
        if not builder.advance(MOST_STEPS, MOST_NODES_MADE):
            return None
        found = builder.result()
        return None if isinstance(found, bool) or len(found[0]) > MOST_NODES_KEPT else found
