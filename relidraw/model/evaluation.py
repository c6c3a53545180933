"""The one way from a project to a result, for the editor, the command line and Python alike."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np

from relidraw.model.numerics.lifetime import time_of_hazard
from relidraw.model.progress import report_progress
from relidraw.model.project import Project
from relidraw.model.quantities import CURVES
from relidraw.model.request import Request
from relidraw.model.result import Result
from relidraw.model.scope import Scope
from relidraw.model.system import Source, System, Value, noting
from relidraw.model.times import times_for

_OF_REPAIR = ("mean_up_time", "mean_down_time")


def evaluate_request(project: Project, request: Request) -> Result:
    scope = Scope(project, request.parameters)
    diagram, system = project.diagram(request.diagram), scope.system(request.diagram)
    result = Result(
        diagram=diagram.name,
        kind=diagram.kind,
        parameters=scope.parameters,
        times=times_for(request, scope, system),
        counts_repair=system.recovers,
        horizon_is_automatic=project.horizon is None and request.times is None,
    )
    _collect(system.measure_sources(), request.wants_measure, result.measures, result)
    if len(result.times):
        _collect(system.curve_sources(result.times), request.wants_curve, result.curves, result)
    _add_percentile_lives(system, request, result)
    system.add_details(result, request)
    result.solved_by = system.solved_by
    _explain_gaps(result, request)
    return result


def _collect(
    sources: Iterable[Source[Value]], wanted: Callable[[str], bool], figures: dict[str, Value], result: Result
) -> None:
    for source in sources:
        if any(map(wanted, source.keys)):
            report_progress("Evaluating")
            with noting(result, source.subject):
                figures.update(zip(source.keys, source.compute(), strict=True))


def _add_percentile_lives(system: System, request: Request, result: Result) -> None:
    for percent in request.percentile_lives:
        level = -math.log1p((percent - 100) / 100) if percent > 50 else -math.log(percent / 100)
        result.percentile_lives[percent] = math.nan
        with noting(result, "No percentile life"):
            result.percentile_lives[percent] = time_of_hazard(system.cumulative_hazard, level, system.landmarks)


def _explain_gaps(result: Result, request: Request) -> None:
    if not result.counts_repair:
        result.measures = {key: value for key, value in result.measures.items() if key not in _OF_REPAIR}
        # Beside a plot this would be said of most diagrams, and drown the notes that matter.
        if not request.points and request.wants_measure("mean_up_time"):
            result.note("The system has no mean up or down time, because it is never restored after a failure.")
    elif math.isnan(result.measures.get("mean_up_time", 0)):
        result.note("The system has no mean up or down time, because it stops failing in the long run.")
    if gaps := [CURVES[key].label.lower() for key, curve in result.curves.items() if np.isnan(curve).any()]:
        result.note(f"At some times there is no {' or '.join(gaps)}: failure is certain, or the limit is 0 × ∞.")
