"""Means and percentiles of a lifetime that is known only through its curves."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from relidraw.model.errors import NotAvailable
from relidraw.model.figures import Floats, Survival, UpDown
from relidraw.model.numerics.quadrature import integrate_panels

LONGEST_TIME = 1e200
_LOG_LONGEST = math.log(LONGEST_TIME)
_NEGLIGIBLE = math.log(1e-14)
# Past this cumulative hazard, even LONGEST_TIME more of life adds nothing that a float can hold.
_SPENT = 1500.0

Curve = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Landmarks:
    """Roughly the shortest and the longest time on which a curve changes, and the times where it is not smooth."""

    shortest: float = math.inf
    longest: float = 0.0
    kinks: frozenset[float] = frozenset()

    @classmethod
    def of_all(cls, parts: Iterable["Landmarks"]) -> "Landmarks":
        found = [cls(), *parts]
        kinks = frozenset[float]().union(*(part.kinks for part in found))
        return cls(min(part.shortest for part in found), max(part.longest for part in found), kinks)

    @property
    def is_static(self) -> bool:
        return self.longest == 0

    def log_span(self) -> tuple[float, float]:
        if self.is_static:
            return 0.0, 0.0
        low, high = np.log(np.clip([self.shortest, self.longest], 1 / LONGEST_TIME, LONGEST_TIME))
        return float(min(low, high)), float(high)

    def log_kinks(self, low: float, high: float) -> Floats:
        logs = np.log([kink for kink in self.kinks if kink > 0])
        return np.asarray(logs[(low < logs) & (logs < high)])


def _scan(cumulative_hazard: Curve, landmarks: Landmarks, enough: float) -> tuple[Floats, Floats]:
    """Log times and the cumulative hazard there, from the least time on until it passes `enough`."""
    low, high = landmarks.log_span()
    before, after = np.array([400, 200, 120, 80, 60, 45, 36, 28, 21, 15, 10, 6, 3]), 2.0 ** np.arange(1, 11)
    grid = np.concatenate([low - before, np.arange(low, high, 1.5), [high], high + after, [_LOG_LONGEST]])
    grid = np.unique(np.clip(grid, -690, _LOG_LONGEST))
    # Far times can be dear to evaluate, so ask for them only if the curve is still alive.
    found = np.empty(0)
    for stop in (high + 2.5, high + 8.5, math.inf):
        if len(wanted := grid[len(found) :][grid[len(found) :] <= stop]):
            found = np.concatenate([found, cumulative_hazard(np.exp(wanted))])
        if found[-1] >= enough:
            break
    if np.isnan(found).any():
        raise NotAvailable("the reliability could not be computed at every time")
    return grid[: len(found)], found


def mean_life(
    cumulative_hazard: Curve, survival: Callable[[Floats], Survival], landmarks: Landmarks, tolerance: float = 1e-9
) -> float:
    """The integral of the reliability, taken over log time so that scales far apart and heavy tails cost little."""
    logs, hazards = _scan(cumulative_hazard, landmarks, _SPENT)
    if math.isinf(hazards[0]):
        return 0.0
    tail = 0.0
    if hazards[-1] < _SPENT:
        # What is left this far out falls as a power of time, or not at all.
        power = LONGEST_TIME * float(survival(np.array([LONGEST_TIME])).hazard[0])
        if math.isnan(power):
            raise NotAvailable("the tail of the reliability could not be computed")
        if power <= 1 + 1e-9:
            return math.inf
        tail = math.exp(logs[-1] - hazards[-1]) / (power - 1)
    # Reliability never rises, which bounds what each panel can add.
    least_log_mean = float(np.max(logs - hazards))
    matters = np.flatnonzero(logs[1:] - hazards[:-1] > least_log_mean + _NEGLIGIBLE)
    edges = logs[matters[0] : matters[-1] + 2]
    edges = np.union1d(edges, landmarks.log_kinks(edges[0], edges[-1]))
    pieces = integrate_panels(
        lambda points: np.exp(points - cumulative_hazard(np.exp(points))), edges, tolerance=tolerance
    )
    return float(pieces.sum()) + tail


def time_of_hazard(cumulative_hazard: Curve, level: float, landmarks: Landmarks, tolerance: float = 1e-13) -> float:
    """The least time at which the cumulative hazard reaches `level`; infinite if it never does."""
    logs, hazards = _scan(cumulative_hazard, landmarks, level)
    if hazards[0] >= level:
        return 0.0
    if hazards[-1] < level:
        return math.inf
    reached = int(np.argmax(hazards >= level))
    low, high = math.exp(logs[reached - 1]), math.exp(logs[reached])
    while high - low > tolerance * high:
        times = np.geomspace(low, high, 33) if high > 2 * low else np.linspace(low, high, 33)
        reached = int(np.argmax([False, *(cumulative_hazard(times[1:-1]) >= level), True]))
        low, high = float(times[reached - 1]), float(times[reached])
    return high


def time_averages(
    availability: Callable[[Floats], UpDown], times: Floats, landmarks: Landmarks, tolerance: float = 1e-9
) -> UpDown:
    """Each of the two curves averaged from 0 to each time."""
    averages = np.array(availability(np.zeros_like(times)))
    if landmarks.is_static or not (later := times > 0).any():
        return UpDown(*averages)
    logs = np.log(times[later])
    first = min(logs.min(), landmarks.log_span()[0])
    lead_in = first - np.array([45, 30, 20, 13, 8, 4, 2])
    kinks = landmarks.log_kinks(lead_in[0], logs.max())
    edges = np.unique(np.concatenate([lead_in, np.arange(first, logs.max(), 2.0), logs, kinks]))
    pieces = integrate_panels(
        lambda points: np.exp(points) * np.array(availability(np.exp(points))),
        edges,
        cumulative=True,
        tolerance=tolerance,
    )
    totals = np.cumsum(pieces, axis=1)[:, np.searchsorted(edges, logs) - 1]
    averages[:, later] = totals / totals.sum(axis=0)
    return UpDown(*averages)
