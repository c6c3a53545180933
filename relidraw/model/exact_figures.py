"""Fills a result from a system's exact methods, with an error estimate wherever a grid solver took part."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from relidraw.model.figures import Floats
from relidraw.model.numerics.accuracy import current_pass, new_pass
from relidraw.model.numerics.lifetime import times_of_hazards
from relidraw.model.progress import report_progress
from relidraw.model.quantities import CURVES, MEASURES
from relidraw.model.request import STATE_CURVES, Request
from relidraw.model.result import Result
from relidraw.model.system import Source, System, Value, noting
from relidraw.model.wording import number_text

ACCEPTED_ERROR, ACCEPTED_ERROR_OF_PLOTS = 1e-3, 1e-2


def add_exact_figures(system: System, request: Request, result: Result) -> None:
    collector = _Collector(result)
    result.measures, result.error_estimates = collector.collect(
        system.measure_sources(), request.wants_measure, lambda key: MEASURES[key].label
    )
    if len(result.times):
        sources = system.curve_sources(result.times)
        result.curves, result.curve_errors = collector.collect(
            sources, request.wants_curve, lambda key: CURVES[key].label
        )
    if len(result.times) and system.state_names and request.wants_curve(STATE_CURVES):
        states = Source(
            "No state probabilities over time",
            system.state_names,
            lambda: list(system.state_probabilities(result.times)),
        )
        result.state_curves, result.state_curve_errors = collector.collect(
            [states], lambda _: True, lambda name: f'the probability of state "{name}"'
        )
    if system.state_names and request.state_figures:
        add_state_figures(system, result)
    if request.percentile_lives:
        lives = Source("No percentile life", tuple(map(str, request.percentile_lives)), lambda: _lives(system, request))
        found, _ = collector.collect([lives], lambda _: True, lambda percent: f"the {percent}% life")
        result.percentile_lives = {percent: found.get(str(percent), math.nan) for percent in request.percentile_lives}
    system.add_details(result, request)
    collector.add_note()


def add_state_figures(system: System, result: Result) -> None:
    figures, _ = _Collector(result).collect(system.state_sources(), lambda _: True, str)
    columns = {key: values.tolist() for key, values in figures.items()}
    result.states = {name: {key: columns[key][at] for key in columns} for at, name in enumerate(system.state_names)}


def _lives(system: System, request: Request) -> list[float]:
    levels = [-math.log1p((p - 100) / 100) if p > 50 else -math.log(p / 100) for p in request.percentile_lives]
    return [float(time) for time in times_of_hazards(system.cumulative_hazard, np.array(levels), system.landmarks)]


class _Collector:
    """Remembers the worst relative error of what it has computed."""

    def __init__(self, result: Result) -> None:
        self._result = result
        self._worst: tuple[float, str] | None = None

    def collect(
        self, sources: Iterable[Source[Value]], wanted: Callable[[str], bool], label: Callable[[str], str]
    ) -> tuple[dict[str, Value], dict[str, Value]]:
        """The figures, and the estimated absolute errors of those that have one."""
        figures: dict[str, Value] = {}
        errors: dict[str, Value] = {}
        for source in sources:
            if any(map(wanted, source.keys)):
                report_progress("Evaluating")
                with noting(self._result, source.subject):
                    with new_pass() as first:
                        values = source.compute()
                    if first.used_grid:
                        values = self._with_errors(source, values, errors, label)
                    figures.update(zip(source.keys, values, strict=True))
        return figures, errors

    def _with_errors(
        self, source: Source[Any], values: Sequence[Any], errors: dict[str, Any], label: Callable[[str], str]
    ) -> list[Any]:
        with new_pass(perturbed=True):
            others = source.compute()
        checked = []
        for key, value, other in zip(source.keys, values, others, strict=True):
            if key == "cumulative_hazard":
                # A grid cannot tell certain failure from a reliability that has underflowed.
                value = np.where(np.isinf(value), np.nan, value)
            with np.errstate(all="ignore"):
                error = np.where(value == other, 0, np.abs(np.subtract(other, value)))
                # A plot shows each point's own error, so what counts here is whether the picture is right.
                scale = np.nanmax(np.abs(value), initial=0) if current_pass().is_for_plots else np.abs(value)
                relative = np.nan_to_num(np.where(scale > 0, error / scale, 0), nan=0)
            errors[key] = error if np.ndim(error) else float(error)
            self._remember(relative, label(key))
            checked.append(value)
        return checked

    def _remember(self, relative: Floats, label: str) -> None:
        if self._worst is None or relative.max() > self._worst[0]:
            when = f" at time {number_text(self._result.times[relative.argmax()])}" if relative.ndim else ""
            self._worst = (
                float(relative.max()),
                f"{label if label[:2].isupper() else label[0].lower() + label[1:]}{when}",
            )

    def add_note(self) -> None:
        if self._worst is None:
            return
        error, where = self._worst
        accepted = ACCEPTED_ERROR_OF_PLOTS if current_pass().is_for_plots else ACCEPTED_ERROR
        if error > accepted:
            self._result.note(
                f"The renewal equation did not meet its tolerance of {accepted:g} everywhere. "
                f"The estimated relative error is worst for {where}, where it is {number_text(error, 2)}."
            )
        elif not current_pass().is_for_plots:
            bound = number_text(error * 1.05, 2)
            self._result.note(f"Figures from the renewal equation have an estimated relative error of at most {bound}.")
