"""Independent components under a structure function: what block diagrams and multi-blocks have in common."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Protocol, TypeVar

import numpy as np

from relidraw.model.components.component import Component
from relidraw.model.errors import NotAvailable
from relidraw.model.figures import Floats, LongRun, Survival, UpDown
from relidraw.model.numerics.lifetime import Landmarks

Figure = TypeVar("Figure")


class StructureFunction(Protocol):
    """Its arrays have a row for each part and a column for each time."""

    @property
    def is_series(self) -> bool: ...

    def probabilities(self, works: Floats, fails: Floats) -> UpDown: ...

    def birnbaum(self, works: Floats, fails: Floats) -> Floats: ...

    def survival(self, parts: Sequence[Survival]) -> Survival: ...

    def cumulative_hazard(self, parts: Sequence[Survival]) -> Floats: ...


class Assembly(Component):
    def __init__(self, structure: StructureFunction, parts: Sequence[Component]) -> None:
        self.structure = structure
        self.parts = tuple(parts)

    @cached_property
    def recovers(self) -> bool:
        return any(part.recovers for part in self.parts)

    @cached_property
    def landmarks(self) -> Landmarks:
        return Landmarks.of_all(part.landmarks for part in set(self.parts))

    @cached_property
    def without_repair(self) -> Component:
        return Assembly(self.structure, self._each(lambda part: part.without_repair)) if self.recovers else self

    def _each(self, figure: Callable[[Component], Figure]) -> list[Figure]:
        """A figure of each part, computed once for parts that are alike."""
        found = {part: figure(part) for part in dict.fromkeys(self.parts)}
        return [found[part] for part in self.parts]

    def _part_survivals(self, times: Floats) -> list[Survival]:
        # In series the first failure of any part is the system's, so what happens after it does not matter.
        if self.recovers and not self.structure.is_series:
            raise NotAvailable("with repair, the first system failure does not follow from the structure function")
        return self._each(lambda part: part.survival(times))

    def survival(self, times: Floats) -> Survival:
        survival = self.structure.survival(self._part_survivals(times))
        if not self.parts:
            survival = Survival(*(np.full_like(times, values[0]) for values in survival))
        return Survival(*UpDown(survival.reliability, survival.unreliability).trued(), *survival[2:])

    def cumulative_hazard(self, times: Floats) -> Floats:
        return np.broadcast_to(self.structure.cumulative_hazard(self._part_survivals(times)), times.shape)

    def part_availabilities(self, times: Floats) -> UpDown:
        stacked = np.array(self._each(lambda part: part.availability(times))).reshape(len(self.parts), 2, len(times))
        return UpDown(stacked[:, 0], stacked[:, 1])

    def availability(self, times: Floats) -> UpDown:
        return self.structure.probabilities(*self.part_availabilities(times)).trued()

    def long_run(self) -> LongRun:
        parts = self._each(lambda part: part.long_run())
        works = np.array([part.availability for part in parts]).reshape(-1, 1)
        fails = np.array([part.unavailability for part in parts]).reshape(-1, 1)
        up, down = self.structure.probabilities(works, fails).trued()
        frequency = 0.0
        if any(frequencies := [part.failure_frequency for part in parts]):
            frequency = math.fsum(self.structure.birnbaum(works, fails)[:, 0] * frequencies)
        return LongRun(float(up[0]), float(down[0]), frequency)
