"""What the worker does for the results panel, and which edits call for it."""

import time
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
    nodes = [(n.id, n.type, {k: v for k, v in n.fields.items() if k not in COSMETIC_KEYS}) for n in diagram.nodes]
    return diagram.name, diagram.kind, diagram.fields, nodes, diagram.links
