"""The minimal cut or path sets of a decision diagram, held as a zero-suppressed diagram and never listed."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from relidraw.model.errors import NotAvailable
from relidraw.model.figures import Floats
from relidraw.model.structure.families import NO_SETS, ONLY_EMPTY_SET, Family, product, union
from relidraw.model.structure.layers import ROOT, WORKING, Layer
from relidraw.model.structure.node_table import NodeTable, OverBudget
from relidraw.model.structure.recursion import deep_recursion

MOST_STEPS_FOR_SETS = 1_000_000
MOST_STEPS_FOR_UNIONS = 400_000
MOST_NODES_FOR_UNIONS = 10_000


class DiagramSets:
    def __init__(self, layers: list[Layer], cuts: bool) -> None:
        self._layers = layers
        self._cuts = cuts

    def family(self, inputs: list[Family]) -> Family:
        if self._minimal is None:
            raise NotAvailable(f"the diagram is too interconnected to count its {'cut' if self._cuts else 'path'} sets")
        families = {0: NO_SETS, 1: ONLY_EMPTY_SET}
        for node, (level, high, low) in self._minimal.items():
            families[node] = union(product(inputs[level], families[high]), families[low])
        return families[max(self._minimal)]

    def rest_of_set(self, happens: Floats, does_not: Floats) -> Floats:
        """For each variable, the chance that all other members of some minimal set that holds it happen."""
        if self._unions is None:
            raise NotAvailable("the cut sets overlap in too many ways to find the exact Fussell–Vesely importance")
        chances = np.empty_like(happens)
        for variable, layers in enumerate(self._unions):
            values = np.zeros((ROOT, happens.shape[1]))
            values[WORKING] = 1.0
            for level in reversed(range(len(layers))):
                values = layers[level].expect(values, happens[level], does_not[level])
            chances[variable] = values[ROOT]
        return chances

    @cached_property
    def _minimal(self) -> dict[int, tuple[int, int, int]] | None:
        """The nodes, children first, or None past the budget."""
        table = NodeTable(MOST_STEPS_FOR_SETS, "Finding minimal sets")
        families = [1, 0] if self._cuts else [0, 1]
        with suppress(OverBudget), deep_recursion():
            for level, layer in reversed(list(enumerate(self._layers))):
                inside, outside = (layer.low, layer.high) if self._cuts else (layer.high, layer.low)
                # In a coherent function, a set that does without the variable is minimal in both branches or neither.
                families = [
                    table.family(level, table.without(families[member], families[other]), families[other])
                    for member, other in zip(inside.tolist(), outside.tolist(), strict=True)
                ]
            return {node: table.nodes[node] for node in table.below(families[ROOT])}
        return None

    @cached_property
    def _unions(self) -> list[list[Layer]] | None:
        """For each variable, the diagram of the event in `rest_of_set`, or None past the budget."""
        if sum(len(layer.high) - ROOT for layer in self._layers) > MOST_NODES_FOR_UNIONS or self._minimal is None:
            return None
        table = NodeTable(MOST_STEPS_FOR_UNIONS, "Finding Fussell–Vesely importances")
        with suppress(OverBudget), deep_recursion():
            any_set = {0: 0, 1: 1}
            for node, (level, high, low) in self._minimal.items():
                any_set[node] = table.function(level, table.either(any_set[high], any_set[low]), any_set[low])
            unions = []
            for variable in range(len(self._layers)):
                holding: dict[int, int] = {}
                for node, (level, high, low) in self._minimal.items():
                    if level == variable:
                        holding[node] = any_set[high]
                    elif level < variable:
                        otherwise = holding.get(low, 0)
                        holding[node] = table.function(level, table.either(holding.get(high, 0), otherwise), otherwise)
                unions.append(table.layers(holding[max(self._minimal)], len(self._layers)))
            return unions
        return None
