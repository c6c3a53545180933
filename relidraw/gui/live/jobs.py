"""The worker's jobs for the results panel. They are apart from their callers, so that it need not import Qt."""

import time

from relidraw.model.description.project import Project
from relidraw.model.evaluation.evaluator import evaluate_request
from relidraw.model.evaluation.request import Request
from relidraw.model.evaluation.what_if import supposing
from relidraw.model.results.result import Result


def timed_evaluation(project: Project, request: Request) -> tuple[Result, float]:
    """The result, and the seconds that it took."""
    start = time.perf_counter()
    return evaluate_request(project, request), time.perf_counter() - start


def evaluation_supposing(project: Project, has_failed: dict[str, bool], request: Request) -> Result:
    return evaluate_request(supposing(project, project.diagram(request.diagram).name, has_failed), request)


def evaluations_supposing(cases: list[tuple[Project, dict[str, bool], Request]]) -> list[Result]:
    return [evaluation_supposing(*case) for case in cases]
