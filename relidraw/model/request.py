"""What an evaluation is asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

STATE_CURVES = "states"


@dataclass(frozen=True, kw_only=True)
class Request:
    """With no `times`, results are at the horizon; with `points` too, on a grid that ends there, for plots.

    `measures` and `curves` name what to compute, and None means all. `STATE_CURVES` counts as a curve.
    """

    diagram: str | None = None
    parameters: Mapping[str, float | str] = field(default_factory=dict)
    times: tuple[float, ...] | None = None
    points: int = 0
    log_time: bool = False
    measures: frozenset[str] | None = None
    curves: frozenset[str] | None = None
    state_figures: bool = True
    percentile_lives: tuple[float, ...] = ()
    importance: bool = False
    cut_sets: bool = False
    path_sets: bool = False
    most_sets_listed: int = 100

    def wants_measure(self, key: str) -> bool:
        return self.measures is None or key in self.measures

    def wants_curve(self, key: str) -> bool:
        return self.curves is None or key in self.curves
