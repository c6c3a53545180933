"""What an evaluation gives."""

from __future__ import annotations

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from relidraw.model.figures import Floats
from relidraw.model.formulas.expression import Section
from relidraw.model.wording import probability_text

# Student's 97.5% point for the sections of a simulation.
MARGIN_IN_STANDARD_ERRORS = 2.0
_WITH_OTHER_ERRORS = ("states", "percentile_lives", "importance", "failure_shares")


@dataclass(frozen=True)
class NamedSets:
    """Minimal cut or path sets: how many there are, and the most probable ones with their probabilities."""

    count: int
    listed: list[tuple[str, ...]]
    probabilities: list[float]


@dataclass(frozen=True)
class Comparison:
    exact: float
    approximate: float

    @property
    def relative_error(self) -> float:
        if self.approximate == self.exact:
            return 0.0
        return (self.approximate - self.exact) / self.exact if self.exact else math.nan


@dataclass(frozen=True)
class Approximation:
    """The rare-failure approximation beside the exact figures: measures by key, and long-run probabilities by state."""

    order: int
    measures: dict[str, Comparison]
    states: dict[str, Comparison]


@dataclass(frozen=True)
class Bound:
    """All that a simulation can say of a figure, at 95% confidence, when it saw no failure."""

    value: float
    is_upper: bool

    def __str__(self) -> str:
        return f"at {'most' if self.is_upper else 'least'} {probability_text(self.value, digits=3)}"


@dataclass
class Simulation:
    """`ending` is "precision", "budget", "interrupted" or "running".

    `other_errors` has the standard errors of the states, percentile lives and importance, in those figures' places.
    """

    seed: int
    events: int
    ending: str
    bounds: dict[str, Bound] = field(default_factory=dict)
    other_errors: Result | None = None

    def errors_in(self, result: Result) -> Result:
        self.other_errors = self.other_errors or Result(
            diagram=result.diagram, kind=result.kind, parameters={}, times=np.empty(0)
        )
        return self.other_errors

    def to_dict(self) -> dict[str, Any]:
        others = self.other_errors.to_dict() if self.other_errors else {}
        return {
            "seed": self.seed,
            "events": self.events,
            "ended_by": self.ending,
            "bounds": {key: {"at_most" if b.is_upper else "at_least": b.value} for key, b in self.bounds.items()},
            "standard_errors": {key: others[key] for key in _WITH_OTHER_ERRORS if others.get(key)},
        }


@dataclass(frozen=True)
class BestInterval:
    """An infinite `interval` means that never maintaining is best."""

    interval: float
    value: float
    without_maintenance: float
    is_shortest_tried: bool

    @property
    def gain(self) -> float:
        return abs(self.value - self.without_maintenance)


@dataclass(frozen=True)
class MaintenanceStudy:
    """A server's measures against its maintenance interval, by key."""

    intervals: Floats
    curves: dict[str, Floats]
    best: dict[str, BestInterval]


class Overhaul(NamedTuple):
    time: float
    peak: float


class SawTooth(NamedTuple):
    times: Floats
    values: Floats
    overhauls: int
    service_life: float


@dataclass
class Durability:
    """`shares` run over the result's times, and `elements` has a role, significance and contribution at the last one.

    The curves are for plots, and have `times` of their own.
    """

    shares: dict[str, Floats] = field(default_factory=dict)
    elements: dict[str, tuple[str, float, float]] = field(default_factory=dict)
    method: str = ""
    level: float = math.nan
    overhauls: list[Overhaul] = field(default_factory=list)
    times: Floats = field(default_factory=lambda: np.empty(0))
    reliability: Floats = field(default_factory=lambda: np.empty(0))
    unrestored: Floats = field(default_factory=lambda: np.empty(0))
    teeth: dict[str, SawTooth] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        keys = ("role", "significance", "contribution")
        elements = {name: dict(zip(keys, row, strict=True)) for name, row in self.elements.items()}
        return {"overhauls": [overhaul._asdict() for overhaul in self.overhauls], "elements": elements}


class Spell(NamedTuple):
    start: float
    end: float
    condition: str
    label: str


@dataclass(frozen=True)
class History:
    """One simulated run up to `end`. Each lane has a name and its spells."""

    end: float
    lanes: list[tuple[str, list[Spell]]]


@dataclass(kw_only=True)
class Result:
    """A figure that is undefined is NaN or absent, and `notes` says why. Every array runs over `times`."""

    diagram: str
    kind: str
    parameters: dict[str, float]
    times: Floats
    method: str = "exact"
    solved_by: str = ""
    counts_repair: bool = False
    horizon_is_automatic: bool = False
    can_be_approximated: bool = False
    labels: dict[str, str] = field(default_factory=dict)
    measures: dict[str, float] = field(default_factory=dict)
    curves: dict[str, Floats] = field(default_factory=dict)
    state_curves: dict[str, Floats] = field(default_factory=dict)
    states: dict[str, dict[str, float]] = field(default_factory=dict)
    percentile_lives: dict[float, float] = field(default_factory=dict)
    importance: dict[str, dict[str, Floats]] = field(default_factory=dict)
    cut_sets: NamedSets | None = None
    path_sets: NamedSets | None = None
    formulas: tuple[Section, ...] = ()
    failure_shares: dict[str, float] = field(default_factory=dict)
    approximation: Approximation | None = None
    error_estimates: dict[str, float] = field(default_factory=dict)
    curve_errors: dict[str, Floats] = field(default_factory=dict)
    state_curve_errors: dict[str, Floats] = field(default_factory=dict)
    standard_errors: dict[str, float] = field(default_factory=dict)
    curve_standard_errors: dict[str, Floats] = field(default_factory=dict)
    state_curve_standard_errors: dict[str, Floats] = field(default_factory=dict)
    simulation: Simulation | None = None
    check: Result | None = None
    maintenance: MaintenanceStudy | None = None
    durability: Durability | None = None
    node_probabilities: dict[str, float] = field(default_factory=dict)
    history: History | None = None
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        """A note that a figure is less accurate than it was meant to be."""
        self.warnings += [text] * (text not in self.warnings)
        self.note(text)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    @property
    def margins(self) -> dict[str, float]:
        """How far off each measure may be, for those that are not exact to the digits shown."""
        return _margins(self.error_estimates, self.standard_errors)

    @property
    def curve_margins(self) -> dict[str, Floats]:
        return _margins(self.curve_errors, self.curve_standard_errors)

    @property
    def state_curve_margins(self) -> dict[str, Floats]:
        return _margins(self.state_curve_errors, self.state_curve_standard_errors)

    @property
    def other_margins(self) -> Result:
        """The margins of the states, percentile lives, importance and shares of failures, in those figures' places."""
        margins = Result(diagram=self.diagram, kind=self.kind, parameters={}, times=np.empty(0))
        if errors := self.simulation and self.simulation.other_errors:
            margins.states = {name: _margins({}, row) for name, row in errors.states.items()}
            margins.importance = {name: _margins({}, row) for name, row in errors.importance.items()}
            margins.percentile_lives = _margins({}, errors.percentile_lives)
            margins.failure_shares = _margins({}, errors.failure_shares)
        return margins

    @property
    def bounds(self) -> dict[str, Bound]:
        return self.simulation.bounds if self.simulation else {}

    @property
    def is_tightening(self) -> bool:
        return any(each and each.simulation and each.simulation.ending == "running" for each in (self, self.check))

    def copy(self) -> Result:
        return copy.deepcopy(self)

    def at(self, index: int) -> tuple[dict[str, float], dict[str, float]]:
        """The curves at one of the times, and their margins."""
        return column(self.curves, index), column(self.curve_margins, index)

    def to_dict(self) -> dict[str, Any]:
        """What `relidraw eval --json` prints. It is strict JSON: infinity is "inf", and NaN is null."""
        content: dict[str, Any] = {
            "diagram": self.diagram,
            "kind": self.kind,
            "method": self.method,
            "solved_by": self.solved_by,
            "parameters": self.parameters,
            "measures": self.measures,
            "at": [self._row(index) for index in range(len(self.times))],
            "percentile_lives": [{"percent": key, "time": time} for key, time in self.percentile_lives.items()],
        }
        if self.states:
            content["states"] = self.states
        if self.importance:
            content["importance"] = {name: column(curves, -1) for name, curves in self.importance.items()}
        for key, sets in (("cut_sets", self.cut_sets), ("path_sets", self.path_sets)):
            if sets is not None:
                content[key] = {"count": sets.count, "listed": sets.listed, "probabilities": sets.probabilities}
        for key in ("failure_shares", "approximation", "error_estimates"):
            if getattr(self, key):
                content[key] = getattr(self, key)
        if self.durability is not None:
            content["durability"] = self.durability.to_dict()
        if self.maintenance is not None:
            content["best_intervals"] = {
                key: {"interval": best.interval, "value": best.value, "without_maintenance": best.without_maintenance}
                for key, best in self.maintenance.best.items()
            }
        if self.simulation is not None:
            content["simulation"] = self.simulation.to_dict()
        content |= {"standard_errors": self.standard_errors, "notes": self.notes}
        return {key: _strict(value) for key, value in content.items()}

    def _row(self, index: int) -> dict[str, Any]:
        states = {"states": column(self.state_curves, index)} if self.state_curves else {}
        errors: dict[str, Any] = {"error_estimates": column(self.curve_errors, index)} if self.curve_errors else {}
        if self.curve_standard_errors or self.state_curve_standard_errors:
            of_states = (
                {"states": column(self.state_curve_standard_errors, index)} if self.state_curve_standard_errors else {}
            )
            errors["standard_errors"] = {**column(self.curve_standard_errors, index), **of_states}
        shares = {"shares": column(self.durability.shares, index)} if self.durability else {}
        return {"time": self.times[index], **column(self.curves, index), **states, **shares, **errors}


def _margins(errors: Mapping[Any, Any], standard_errors: Mapping[Any, Any]) -> dict[Any, Any]:
    return {**errors, **{key: MARGIN_IN_STANDARD_ERRORS * error for key, error in standard_errors.items()}}


def column(curves: Mapping[str, Floats], index: int) -> dict[str, float]:
    return {key: float(values[index]) for key, values in curves.items()}


def _strict(value: Any) -> Any:
    if isinstance(value, Approximation):
        return _strict(vars(value))
    if isinstance(value, Comparison):
        return _strict({**vars(value), "relative_error": value.relative_error})
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float | np.floating):
        return None if math.isnan(value) else str(value) if math.isinf(value) else float(value) + 0.0
    return value
