"""What an evaluation gives."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relidraw.model.figures import Floats


@dataclass(frozen=True)
class NamedSets:
    """Minimal cut or path sets: how many there are, and the most probable ones with their probabilities."""

    count: int
    listed: list[tuple[str, ...]]
    probabilities: list[float]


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
    measures: dict[str, float] = field(default_factory=dict)
    curves: dict[str, Floats] = field(default_factory=dict)
    state_curves: dict[str, Floats] = field(default_factory=dict)
    states: dict[str, dict[str, float]] = field(default_factory=dict)
    percentile_lives: dict[float, float] = field(default_factory=dict)
    importance: dict[str, dict[str, Floats]] = field(default_factory=dict)
    cut_sets: NamedSets | None = None
    path_sets: NamedSets | None = None
    standard_errors: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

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
            content["importance"] = {name: _column(curves, -1) for name, curves in self.importance.items()}
        for key, sets in (("cut_sets", self.cut_sets), ("path_sets", self.path_sets)):
            if sets is not None:
                content[key] = {"count": sets.count, "listed": sets.listed, "probabilities": sets.probabilities}
        content |= {"standard_errors": self.standard_errors, "notes": self.notes}
        return {key: _strict(value) for key, value in content.items()}

    def _row(self, index: int) -> dict[str, Any]:
        states = {"states": _column(self.state_curves, index)} if self.state_curves else {}
        return {"time": self.times[index], **_column(self.curves, index), **states}


def _column(curves: dict[str, Floats], index: int) -> dict[str, float]:
    return {key: float(values[index]) for key, values in curves.items()}


def _strict(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float | np.floating):
        return None if math.isnan(value) else str(value) if math.isinf(value) else float(value) + 0.0
    return value
