"""What an evaluation is asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from relidraw.model.errors import ModelError, suggest

METHODS = ("auto", "exact", "asymptotic")
DEFAULT_ORDER, HIGHEST_ORDER = 2, 100
STATE_CURVES = "states"
MOST_SETS_LISTED = 100_000


@dataclass(frozen=True, kw_only=True)
class Request:
    """With no `times`, results are at the horizon; with `points` too, on a grid that ends there, for plots.

    `measures` and `curves` name what to compute, and None means all. `STATE_CURVES` counts as a curve.
    An `order` adds the rare-failure approximation beside the result, or in its place if `method` is "asymptotic".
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
    method: str = "auto"
    order: int | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ModelError(f'There is no method "{self.method}". {suggest(str(self.method), METHODS)}')
        if self.order is not None and self.order not in range(1, HIGHEST_ORDER + 1):
            raise ModelError(f"The order must be a whole number from 1 to {HIGHEST_ORDER}, not {self.order}.")
        for percent in self.percentile_lives:
            if not 0 < percent < 100:
                raise ModelError(f"A percentile life needs a percentage between 0 and 100, not {percent:g}.")
        if not 0 <= self.most_sets_listed <= MOST_SETS_LISTED:
            raise ModelError(f"From 0 to {MOST_SETS_LISTED:,} sets can be listed, not {self.most_sets_listed}.")

    def wants_measure(self, key: str) -> bool:
        return self.measures is None or key in self.measures

    def wants_curve(self, key: str) -> bool:
        return self.curves is None or key in self.curves
