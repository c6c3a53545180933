"""Evaluates what a report holds."""

from dataclasses import dataclass, replace

from relidraw.model.evaluation import evaluate_request
from relidraw.model.project import Project
from relidraw.model.request import Request
from relidraw.model.result import Result

POINTS = 201


@dataclass(frozen=True)
class Report:
    """`plotted` is on a grid of times. `tabulated` is at the times asked for, or else is `plotted`."""

    project: Project
    request: Request
    plotted: Result
    tabulated: Result


def evaluate_report(project: Project, request: Request) -> Report:
    node_types = project.diagram(request.diagram).schema.node_types.values()
    has_components = any("same_as" in node_type.record.by_key for node_type in node_types)
    full = replace(request, points=request.points or POINTS, importance=request.importance or has_components)
    if not request.times:
        result = evaluate_request(project, replace(full, times=None))
        return Report(project, request, result, result)
    tabulated = evaluate_request(project, full)
    grid = replace(full, times=None, importance=False, cut_sets=False, path_sets=False, measures=frozenset())
    plotted = evaluate_request(replace(project, horizon=max(request.times) or project.horizon), grid)
    return Report(project, request, plotted, tabulated)
