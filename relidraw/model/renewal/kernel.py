"""The kernel of a Markov renewal equation, summed over the cells of a uniform grid."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relidraw.model.figures import Floats
from relidraw.model.laws import Law
from relidraw.model.numerics.accuracy import current_pass
from relidraw.model.numerics.law_grid import INSTANT, Grid
from relidraw.model.progress import report_progress
from relidraw.model.timed.period import Period

_ORDER, _ORDER_FOR_PLOTS = 6, 4
_CHUNK_VALUES = 2_000_000
_MOST_ENTRY_TIMES = 400


@dataclass(frozen=True, eq=False)
class Stage:
    """A period, and what each of its states adds to each curve.

    The first two curves are up and down. Until a time of the law `grace` has passed in the period, it counts as up.
    """

    period: Period
    readout: Floats
    grace: Law | None = None

    def observed(self, times: Floats, matrices: Floats) -> Floats:
        """The curves at these times into the period, by starting state. `matrices` are its exponentials there."""
        curves = _times_matrix(matrices, self.readout) * self.period.running(times)[:, None, None]
        if self.grace is not None:
            grace = self.grace.survival(times)
            curves[:, :, 0] += curves[:, :, 1] * grace.reliability[:, None]
            curves[:, :, 1] *= grace.unreliability[:, None]
        return curves


def _times_matrix(stack: Floats, matrix: Floats) -> Floats:
    return (stack.reshape(-1, len(matrix)) @ matrix).reshape(*stack.shape[:2], matrix.shape[1])


class Cells(NamedTuple):
    """By cell, starting state and column. The columns are the next starting states, and then time under each curve.

    What falls in a cell is split into an `early` and a `late` part, in a way that keeps its mean time. `diffuse` is
    their sum without the jumps that come at exact times. `beyond` is the chance that a period outlasts the grid.
    """

    early: Floats
    late: Floats
    diffuse: Floats
    beyond: Floats

    def coarser(self) -> Cells:
        middle = (self.late[::2] + self.early[1::2]) / 2
        diffuse = self.diffuse[::2] + self.diffuse[1::2]
        return Cells(self.early[::2] + middle, self.late[1::2] + middle, diffuse, self.beyond)


class Entries(NamedTuple):
    """Periods that start at exact times. The first `exact` are followed on; the rest are left to the grid."""

    times: Floats
    starts: Floats
    exact: int


class Kernel:
    """Its last curve is the rate at which periods end in a state of `target`."""

    def __init__(self, stages: Sequence[Stage], initial: Floats, target: NDArray[np.bool_]) -> None:
        self.stages = stages
        self.initial = initial
        self.target = target.astype(float)
        self.size = len(initial)
        self.curves: int = stages[0].readout.shape[1] + 1

    def cells(self, end: float, count: int) -> Cells:
        early, late = np.zeros((2, count, self.size, self.size + self.curves - 1))
        beyond, edges = np.zeros(self.size), np.linspace(0, end, count + 1)
        for stage in self.stages:
            period, last = stage.period, np.array([end * (1 - INSTANT)])
            beyond[period.states] = period.exponentials.at(last)[0].sum(axis=1) * period.running(last)
            self._add_stage(stage, edges, early, late)
        diffuse = early + late
        for time, jumps in self._atoms.items():
            if time < end * (1 - INSTANT):
                cell, fraction = divmod(time / end * count, 1)
                early[int(cell), :, : self.size] += (1 - fraction) * jumps
                late[int(cell), :, : self.size] += fraction * jumps
        return Cells(early, late, diffuse, beyond)

    def _add_stage(self, stage: Stage, edges: Floats, early: Floats, late: Floats) -> None:
        period, stop = stage.period, min(edges[-1], stage.period.longest)
        own_edges = period.edges(stop, (stage.grace,) if stage.grace else ())
        grid = Grid(
            np.union1d(own_edges, edges[edges < stop]), _ORDER_FOR_PLOTS if current_pass().is_for_plots else _ORDER
        )
        times, firings = grid.times, period.firing_masses(grid)
        weights, running = grid.weights, period.running(times)
        cells, fractions = np.divmod(np.minimum(times / edges[1], len(edges) - 1 - 1e-9), 1)
        chunk = max(1, _CHUNK_VALUES // (len(period.states) * early.shape[2]))
        for part in (slice(first, first + chunk) for first in range(0, len(times), chunk)):
            report_progress("Solving the renewal equation")
            matrices = period.exponentials.at(times[part])
            jumps = _times_matrix(matrices, period.exits) * (weights * running)[part, None, None]
            for masses, outcomes in zip(firings, period.outcomes, strict=True):
                jumps += _times_matrix(matrices, outcomes) * masses[part, None, None]
            dwell = stage.observed(times[part], matrices) * weights[part, None, None]
            values = np.concatenate([jumps, dwell], axis=2)
            touched, firsts = np.unique(cells[part].astype(int), return_index=True)
            for total, shares in ((early, 1 - fractions[part]), (late, fractions[part])):
                total[np.ix_(touched, period.states)] += np.add.reduceat(values * shares[:, None, None], firsts)

    @cached_property
    def _atoms(self) -> dict[float, Floats]:
        """For each exact length that a period can have, the chances of going from one start to the next."""
        found: dict[float, Floats] = {}
        for period in (stage.period for stage in self.stages):
            for timer, time, mass in period.firing_atoms():
                jumps = found.setdefault(time, np.zeros((self.size, self.size)))
                jumps[period.states] += mass * period.exponentials.at(np.array([time]))[0] @ period.outcomes[timer]
        return found

    @cached_property
    def entries(self) -> Entries:
        at_once, power = np.eye(self.size), self._atoms.get(0.0)
        while power is not None and power.max() > 1e-300:
            at_once, power = at_once + at_once @ power, power @ power
        queue, starts = [(0.0, 0, self.initial)], []
        times: list[float] = []
        while queue and len(times) < _MOST_ENTRY_TIMES:
            time, _, start = heapq.heappop(queue)
            while queue and queue[0][0] <= time * (1 + INSTANT):
                start = start + heapq.heappop(queue)[2]
            times.append(time)
            starts.append(start := start @ at_once)
            for place, (length, jumps) in enumerate(self._atoms.items()):
                if length > 0 and (following := start @ jumps).any():
                    heapq.heappush(queue, (time + length, len(times) * len(self._atoms) + place, following))
        return Entries(
            np.array([*times, *(entry[0] for entry in queue)]),
            np.array([*starts, *(entry[2] for entry in queue)]),
            len(times),
        )

    def direct(self, times: Floats) -> Floats:
        """The part of the curves that comes from periods that started at exact times. Shape (times, curves)."""
        curves, entries = np.zeros((len(times), self.curves)), self.entries
        ages = times - entries.times[: entries.exact, None]
        # Rounding must not let a moment fall between the end of one fixed period and the start of the next.
        for length in (0.0, *self._atoms) if self._atoms else ():
            ages[np.abs(ages - length) <= 10 * INSTANT * times] = length * (1 + INSTANT)
        for stage in self.stages:
            period = stage.period
            starts = entries.starts[: entries.exact, period.states]
            entry, moment = np.nonzero((ages >= 0) & (ages <= period.longest) & np.any(starts, axis=1, keepdims=True))
            chunk = max(1, _CHUNK_VALUES // (len(period.states) * (self.size + self.curves)))
            for part in (slice(first, first + chunk) for first in range(0, len(entry), chunk)):
                age = ages[entry[part], moment[part]]
                rows = starts[entry[part], None, :] @ period.exponentials.at(age)
                values = np.column_stack([stage.observed(age, rows)[:, 0], self._flux(period, age, rows[:, 0])])
                np.add.at(curves, moment[part], values)
        return curves

    def _flux(self, period: Period, ages: Floats, rows: Floats) -> Floats:
        flux = rows @ (period.exits @ self.target) * period.running(ages)
        for timer, (law, outcomes) in enumerate(zip(period.laws, period.outcomes, strict=True)):
            chance = rows @ (outcomes @ self.target) * period.running(ages, but=timer)
            flux += np.multiply(chance, law.survival(ages).density, out=np.zeros_like(chance), where=chance > 0)
        return np.asarray(flux)
