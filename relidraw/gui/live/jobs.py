"""What the worker does for the results panel, and which edits call for it."""

import time
from collections.abc import Mapping
from typing import Any

from relidraw.io.report_tables import diagrams_used
from relidraw.model.diagram import Diagram
from relidraw.model.evaluation import evaluate_request
from relidraw.model.kinds.kind import COSMETIC_KEYS
from relidraw.model.project import Project
from relidraw.model.request import Request
from relidraw.model.result import Result


def timed_evaluation(project: Project, request: Request) -> tuple[Result, float]:
    """The result, and the seconds that it took."""
    start = time.perf_counter()
    return evaluate_request(project, request), time.perf_counter() - start


def substance_of(project: Project, diagram_name: str) -> object:
    """All that a diagram's result depends on. Where two of these are equal, so are the results."""
    return project.horizon, project.parameters, [_substance(d) for d in diagrams_used(project, diagram_name)]


def names_in(project: Project, diagram_name: str) -> object:
    """What the wording of a diagram's problems depends on, besides its substance."""
    return project.diagram_names, [node.label for d in diagrams_used(project, diagram_name) for node in d.nodes]


def _substance(diagram: Diagram) -> tuple[Any, ...]:
    nodes = [(node.id, node.type, _without_cosmetics(node.fields)) for node in diagram.nodes]
    return diagram.name, diagram.kind, _without_cosmetics(diagram.fields), nodes, diagram.links


def _without_cosmetics(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if key not in COSMETIC_KEYS}
