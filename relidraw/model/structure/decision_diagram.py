"""A module of any shape, evaluated layer by layer over its decision diagram."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from relidraw.model.figures import Floats, UpDown
from relidraw.model.progress import report_progress
from relidraw.model.structure.diagram_sets import DiagramSets
from relidraw.model.structure.differences import Differences
from relidraw.model.structure.families import Family
from relidraw.model.structure.layers import FAILED, ROOT, WORKING, Layer
from relidraw.model.structure.module import Module, Sensitivity, Tail, weighted

# A difference may be this many times smaller than its terms, which leaves about 11 digits.
MOST_CANCELLATION = 1e4
MOST_VALUES_HELD = 8_000_000
MOST_VALUES_IN_A_LAYER = 100_000


class DecisionDiagram(Module):
    def __init__(self, layers: list[Layer]) -> None:
        self.layers = layers
        widths = [len(layer.high) for layer in layers]
        self._widest, self._nodes = max(widths), sum(widths)
        self._cut_sets, self._path_sets = DiagramSets(layers, cuts=True), DiagramSets(layers, cuts=False)
        self.diagram_nodes = self._nodes - ROOT * len(layers)
        self.is_series = all(bool((layer.low[ROOT:] == FAILED).all()) for layer in layers)

    def probabilities(self, works: Floats, fails: Floats) -> UpDown:
        outcome = np.empty((2, works.shape[1]))
        for chunk in self._chunks(works.shape[1], self._widest):
            outcome[:, chunk] = self._reaches(works[:, chunk], fails[:, chunk])[-1]
        # The sum differs from 1 by rounding alone. Dividing by it keeps a certain outcome at exactly 1.
        outcome /= outcome.sum(axis=0)
        return UpDown(outcome[WORKING], outcome[FAILED])

    def sensitivity(self, works: Floats, fails: Floats) -> Sensitivity:
        birnbaum, down_if_perfect, terms = np.empty((3, *works.shape))
        for chunk in self._chunks(works.shape[1], self._widest):
            birnbaum[:, chunk], down_if_perfect[:, chunk], terms[:, chunk] = self._by_subtraction(
                works[:, chunk], fails[:, chunk]
            )
        doubtful = np.flatnonzero((terms > MOST_CANCELLATION * birnbaum).any(axis=0))
        if len(doubtful):
            for chunk in self._chunks(len(doubtful), self._differences.widest):
                up, down = works[:, doubtful[chunk]], fails[:, doubtful[chunk]]
                birnbaum[:, doubtful[chunk]] = self._differences.birnbaum(self._reaches(up, down), up, down)
        return Sensitivity(birnbaum, down_if_perfect)

    def tail(self, inputs: Tail, fails: Floats) -> Tail:
        found = np.empty((2, fails.shape[1]))
        for chunk in self._chunks(fails.shape[1], self._widest):
            found[:, chunk] = self._tail(inputs.log_reliability[:, chunk], inputs.hazard[:, chunk], fails[:, chunk])
        return Tail(*found)

    def rest_of_cut(self, works: Floats, fails: Floats) -> Floats:
        return self._cut_sets.rest_of_set(fails, works)

    def minimal_sets(self, inputs: list[Family], cuts: bool) -> Family:
        return (self._cut_sets if cuts else self._path_sets).family(inputs)

    @cached_property
    def _differences(self) -> Differences:
        return Differences(self.layers)

    def _chunks(self, columns: int, width: int) -> Iterator[slice]:
        step = max(1, min(MOST_VALUES_HELD // self._nodes, max(8, MOST_VALUES_IN_A_LAYER // width)))
        for first in range(0, columns, step):
            if first:
                report_progress("Evaluating the decision diagram", first / columns)
            yield slice(first, first + step)

    def _reaches(self, works: Floats, fails: Floats) -> list[Floats]:
        """The chance of passing through each node of each layer, and last of ending at each constant."""
        reaches = [np.zeros((ROOT + 1, works.shape[1]))]
        reaches[0][ROOT] = 1.0
        for layer, up, down in zip(self.layers, works, fails, strict=True):
            reaches.append(layer.spread(reaches[-1], up, down))
        return reaches

    def _by_subtraction(self, works: Floats, fails: Floats) -> tuple[Floats, Floats, Floats]:
        """Birnbaum importances, Q with each input perfect, and the size of the terms that were subtracted."""
        reaches = self._reaches(works, fails)
        # Each column follows whichever outcome is rarer, since that one cancels less.
        outcome = reaches[-1]
        failure_is_rarer = outcome[FAILED] <= outcome[WORKING]
        values = np.array([failure_is_rarer, ~failure_is_rarer], dtype=float)
        if_works, if_fails = np.empty((2, *works.shape))
        for position in reversed(range(len(self.layers))):
            layer = self.layers[position]
            high, low = values[layer.high], values[layer.low]
            if_works[position] = np.einsum("nt,nt->t", reaches[position], high)
            if_fails[position] = np.einsum("nt,nt->t", reaches[position], low)
            high *= works[position]
            low *= fails[position]
            values = np.add(high, low, out=high)
        down_if_perfect = np.where(failure_is_rarer, if_works, 1.0 - if_works)
        # Where failure is likely and yet one perfect input makes it rare, that complement has lost its digits.
        if (lost := ~failure_is_rarer & (down_if_perfect * MOST_CANCELLATION < 1.0).any(axis=0)).any():
            values = np.zeros((ROOT, lost.sum()))
            values[FAILED] = 1.0
            for position in reversed(range(len(self.layers))):
                layer = self.layers[position]
                down_if_perfect[position, lost] = (reaches[position][:, lost] * values[layer.high]).sum(axis=0)
                values = layer.expect(values, works[position, lost], fails[position, lost])
        return np.abs(if_fails - if_works), down_if_perfect, np.maximum(if_works, if_fails)

    def _tail(self, log_works: Floats, hazards: Floats, fails: Floats) -> Tail:
        logs, hazard = np.zeros((2, ROOT, fails.shape[1]))
        logs[FAILED] = -np.inf
        for position in reversed(range(len(self.layers))):
            layer = self.layers[position]
            high, low = (Tail(logs[side], hazard[side]) for side in (layer.high, layer.low))
            logs, hazard = tail_of_nodes(high, low, Tail(log_works[position], hazards[position]), fails[position])
            logs[WORKING] = 0.0
        return Tail(logs[ROOT], hazard[ROOT])


def tail_of_nodes(high: Tail, low: Tail, variable: Tail, fails: Floats) -> Tail:
    """For nodes of one variable, from their branches."""
    # Subtracting the branches first keeps an input's modest logarithm from vanishing beside huge ones.
    gap = np.where(low.log_reliability == -np.inf, -np.inf, np.minimum(low.log_reliability - high.log_reliability, 0.0))
    log_odds = np.log(fails) - variable.log_reliability + gap
    by_high, by_low = 1 / (1 + np.exp(log_odds)), 1 / (1 + np.exp(-log_odds))
    own = weighted(-np.expm1(gap), variable.hazard)
    return Tail(
        np.logaddexp(variable.log_reliability + high.log_reliability, np.log(fails) + low.log_reliability),
        weighted(by_high, own + high.hazard) + weighted(by_low, low.hazard),
    )
