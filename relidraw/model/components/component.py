"""What anything offers in order to be a block of a diagram."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from relidraw.model.figures import Floats, LongRun, Survival, UpDown
from relidraw.model.numerics.lifetime import LONGEST_TIME, Landmarks, mean_life, time_averages


class Component(ABC):
    """A method raises `NotAvailable` for a figure that it cannot give. The defaults suit what is never repaired."""

    @property
    def recovers(self) -> bool:
        """Whether it can come back up after it has been down."""
        return False

    @property
    @abstractmethod
    def landmarks(self) -> Landmarks: ...

    @abstractmethod
    def survival(self, times: Floats) -> Survival:
        """Of the time to its first failure, with every repair that it has inside."""

    @abstractmethod
    def long_run(self) -> LongRun: ...

    @property
    def without_repair(self) -> Component:
        """The same, if each of its components stayed failed after its own first failure."""
        return FirstFailure(self) if self.recovers else self

    def cumulative_hazard(self, times: Floats) -> Floats:
        return self.survival(times).cumulative_hazard

    def availability(self, times: Floats) -> UpDown:
        survival = self.survival(times)
        return UpDown(survival.reliability, survival.unreliability)

    def mean_availability(self, times: Floats) -> UpDown:
        return time_averages(self.availability, times, self.landmarks)

    def mttf(self) -> float:
        return mean_life(self.cumulative_hazard, self.survival, self.landmarks)


class FirstFailure(Component):
    """A component that is left down once it has failed."""

    def __init__(self, component: Component) -> None:
        self._component = component

    @property
    def landmarks(self) -> Landmarks:
        return self._component.landmarks

    def survival(self, times: Floats) -> Survival:
        return self._component.survival(times)

    def long_run(self) -> LongRun:
        last = self.survival(np.array([LONGEST_TIME]))
        return LongRun(float(last.reliability[0]), float(last.unreliability[0]), 0.0)

    def mttf(self) -> float:
        return self._component.mttf()
