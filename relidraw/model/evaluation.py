"""The one way from a project to a result, for the editor, the command line and Python alike."""

from __future__ import annotations

import math

import numpy as np

from relidraw.model.approximation import add_approximation
from relidraw.model.errors import ModelError, Problem
from relidraw.model.exact_figures import add_exact_figures
from relidraw.model.numerics.accuracy import CURVE_TOLERANCE, PLOT_TOLERANCE, new_pass
from relidraw.model.project import Project
from relidraw.model.quantities import CURVES
from relidraw.model.request import Request
from relidraw.model.result import Result
from relidraw.model.scope import Scope
from relidraw.model.times import times_for

_OF_REPAIR = ("mean_up_time", "mean_down_time")


def evaluate_request(project: Project, request: Request) -> Result:
    with new_pass(PLOT_TOLERANCE if request.points and request.times is None else CURVE_TOLERANCE):
        scope = Scope(project, request.parameters)
        diagram, system = project.diagram(request.diagram), scope.system(request.diagram)
        result = Result(
            diagram=diagram.name,
            kind=diagram.kind,
            parameters=scope.parameters,
            times=times_for(request, scope, system),
            solved_by=system.solved_by,
            counts_repair=system.recovers,
            can_be_approximated=scope.has_timers and system.recovers,
            labels={name: diagram.schema.state_label.format(name) for name in system.state_names},
            horizon_is_automatic=project.horizon is None and request.times is None,
        )
        add_exact_figures(system, request, result)
        if result.without_exact_method and not (result.measures or result.curves):
            reason = next(iter(result.without_exact_method))
            raise ModelError(Problem(f"No exact method applies, because {reason}.", diagram.name))
        _explain_gaps(result, request)
        if request.order or request.method == "asymptotic":
            add_approximation(project, request, result)
    return result


def _explain_gaps(result: Result, request: Request) -> None:
    if not result.counts_repair:
        result.measures = {key: value for key, value in result.measures.items() if key not in _OF_REPAIR}
        # Beside a plot this would be said of most diagrams, and drown the notes that matter.
        if not request.points and request.wants_measure("mean_up_time"):
            result.note("The system has no mean up or down time, because it is never restored after a failure.")
    elif math.isnan(result.measures.get("mean_up_time", 0)):
        result.note("The system has no mean up or down time, because it stops failing in the long run.")
    if gaps := [CURVES[key].label.lower() for key, curve in result.curves.items() if np.isnan(curve).any()]:
        result.note(
            f"At some times there is no {' or '.join(gaps)}: failure is certain or all but, or the limit is 0 × ∞."
        )
    if any(math.isnan(value) for figures in result.states.values() for value in figures.values()):
        result.note("A state has no mean sojourn or MTTF where that depends on how the state was reached.")
