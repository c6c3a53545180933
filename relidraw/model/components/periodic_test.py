"""A component whose failures stay hidden until a periodic test."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relidraw.model.components.component import Component
from relidraw.model.components.simple import Mortal, law_landmarks
from relidraw.model.errors import NoExactMethod, NotAvailable
from relidraw.model.figures import Floats, LongRun, Survival, UpDown
from relidraw.model.laws import Law
from relidraw.model.laws.fixed import Fixed
from relidraw.model.numerics.lifetime import Landmarks, Period
from relidraw.model.process.graph import RateGraph
from relidraw.model.process.markov import MarkovChain
from relidraw.model.simulation.machine import MachineBuilder

_MOST_TESTS = 20_000
_TIE = 1e-12


@dataclass(frozen=True)
class Tested(Component):
    """A test that finds it working leaves it as old as it was. One that finds it failed starts its repair, if any."""

    life: Law
    repair: Law | None
    interval: float
    first_test: float

    @property
    def recovers(self) -> bool:
        return True

    @cached_property
    def without_repair(self) -> Component:
        return Mortal(self.life)

    @cached_property
    def landmarks(self) -> Landmarks:
        own = Landmarks(
            min(self.interval, self.first_test or self.interval),
            self.interval,
            periods=frozenset({Period(self.first_test, self.interval)}),
        )
        return Landmarks.of_all([own, *(law_landmarks(law) for law in (self.life, self.repair) if law)])

    def enter(self, machine: MachineBuilder, name: str) -> int:
        return machine.add_unit(name, self.life, self.repair or Fixed(0), tests=(self.first_test, self.interval))

    def survival(self, times: Floats) -> Survival:
        return self.life.survival(times)

    @property
    def constant_rate(self) -> float | None:
        return self.life.constant_rate

    def mttf(self) -> float:
        return self.life.mean

    def long_run(self) -> LongRun:
        raise NoExactMethod("periodic tests keep the components in step, so their long runs do not simply combine")

    def availability(self, times: Floats) -> UpDown:
        tests = np.maximum(np.floor((times - self.first_test) / self.interval + _TIE) + 1, 0)
        since = np.maximum(times - np.where(tests > 0, self.first_test + (tests - 1) * self.interval, 0), 0)
        if (rate := self.life.constant_rate) is not None and self.repair is None:
            return UpDown(np.exp(-rate * since), -np.expm1(-rate * since))
        if rate is not None and self.repair is not None and self.repair.constant_rate is not None:
            return self._with_repair(rate, self.repair.constant_rate, tests, since)
        if self.repair is None:
            return self._with_ageing(tests.astype(int) if tests.max(initial=0) <= _MOST_TESTS else None, times, since)
        raise NoExactMethod("a tested component with repair is exact only where its life and repair are exponential")

    def _with_repair(self, failure: float, mending: float, tests: Floats, since: Floats) -> UpDown:
        """Just after a test it is working or in repair, and from test to test that is a chain of two states."""

        def after(ages: Floats) -> tuple[UpDown, UpDown]:
            repaired = MarkovChain(
                RateGraph.of(3, [0, 1], [1, 2], [mending, failure]), np.eye(3)[0], np.array([True, False, True])
            )
            return UpDown(np.exp(-failure * ages), -np.expm1(-failure * ages)), repaired.availability(ages)

        working, repairing = after(np.array([self.interval, self.first_test]))
        leave, back = working.down[0], repairing.up[0]
        memory = (1 - leave - back) ** np.maximum(tests - 1, 0)
        settled = leave / (leave + back) if leave else 0.0
        forgotten = (
            -np.expm1(np.maximum(tests - 1, 0) * math.log1p(-(leave + back))) if leave + back < 1 else 1 - memory
        )
        in_repair = np.where(tests > 0, settled * forgotten + working.down[1] * memory, 0)
        working, repairing = after(since)
        return UpDown(*((1 - in_repair) * np.array(working) + in_repair * np.array(repairing))).trued()

    def _with_ageing(self, tests: np.ndarray | None, times: Floats, since: Floats) -> UpDown:
        """It is renewed only at tests, so the chances of that follow from a discrete renewal equation."""
        if tests is None:
            raise NotAvailable(f"an ageing component is followed through {_MOST_TESTS:,} tests. Choose earlier times")
        count = int(tests.max(initial=0))
        lags = self.interval * np.arange(count + 1.0)
        first = self._ends_between(np.append(-1, self.first_test + lags[:-1])[:count], self.first_test + lags[:count])
        later = self._ends_between(np.append(-1, lags[1:-1])[:count], lags[1:])
        renewed = first.copy()
        for test in range(1, count):
            renewed[test] += renewed[:test] @ later[:test][::-1]
        up, down = (
            self.life.survival(times).reliability,
            self._ends_between(np.where(tests > 0, times - since, -1), times),
        )
        for place in np.flatnonzero(tests):
            ages = lags[: tests[place]]
            chances = renewed[: tests[place]][::-1]
            up[place] += chances @ self.life.survival(ages + since[place]).reliability
            down[place] += chances @ self._ends_between(np.append(-1, ages[1:]), ages + since[place])
        return UpDown(up, down).trued()

    def _ends_between(self, starts: Floats, ends: Floats) -> Floats:
        """A start below 0 takes in a life that ends at 0."""
        before, after = self.life.survival(np.maximum(starts, 0)), self.life.survival(ends)
        with np.errstate(invalid="ignore"):
            within = before.reliability * -np.expm1(before.cumulative_hazard - after.cumulative_hazard)
        return np.where(starts < 0, after.unreliability, np.where(before.reliability > 0, within, 0))
