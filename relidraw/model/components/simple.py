"""Components with no parts and no repair."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relidraw.model.components.component import Component
from relidraw.model.components.phases import repair_phases
from relidraw.model.figures import Floats, LongRun, Survival
from relidraw.model.laws import Law
from relidraw.model.numerics.lifetime import Landmarks
from relidraw.model.process.markov import MarkovChain
from relidraw.model.simulation.machine import MachineBuilder


def law_landmarks(law: Law) -> Landmarks:
    if law.constant_rate == 0:
        return Landmarks()
    times = law.time_at(np.array([0.1, 3.0, 30.0]))
    times = times[times > 0][:2]
    return Landmarks(float(times[0]), float(times[-1]), frozenset(law.kinks)) if len(times) else Landmarks()


@dataclass(frozen=True)
class Mortal(Component):
    """It works until its life ends."""

    life: Law

    @cached_property
    def landmarks(self) -> Landmarks:
        return law_landmarks(self.life)

    def survival(self, times: Floats) -> Survival:
        return self.life.survival(times)

    def long_run(self) -> LongRun:
        return LongRun(1.0, 0.0, 0.0) if self.life.constant_rate == 0 else LongRun(0.0, 1.0, 0.0)

    def enter(self, machine: MachineBuilder, name: str) -> int:
        return machine.add_unit(name, self.life)

    def mttf(self) -> float:
        return self.life.mean

    @property
    def constant_rate(self) -> float | None:
        return self.life.constant_rate

    @cached_property
    def phases(self) -> MarkovChain:
        return repair_phases(self.life, None, None)


@dataclass(frozen=True)
class Constant(Component):
    """It works for ever or has failed from the start."""

    reliability: float
    unreliability: float

    @property
    def landmarks(self) -> Landmarks:
        return Landmarks()

    def survival(self, times: Floats) -> Survival:
        return Survival.from_probabilities(
            np.full_like(times, self.reliability), np.full_like(times, self.unreliability), np.zeros_like(times)
        )

    def enter(self, machine: MachineBuilder, name: str) -> int:
        return machine.add_constant(name, self.unreliability)

    def long_run(self) -> LongRun:
        return LongRun(self.reliability, self.unreliability, 0.0)
