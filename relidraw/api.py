"""`relidraw.evaluate`: the keywords that programs rely on, turned into a request."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from relidraw.model.errors import ModelError
from relidraw.model.evaluation import evaluate_request
from relidraw.model.project import Project
from relidraw.model.request import MOST_BUDGET, Request
from relidraw.model.result import Result


def evaluate(
    project: Project,
    diagram: str | None = None,
    *,
    times: ArrayLike | None = None,
    parameters: Mapping[str, float | str] | None = None,
    percentile_lives: ArrayLike = (),
    importance: bool = False,
    cut_sets: bool = False,
    path_sets: bool = False,
    max_sets: int = 100,
    method: str = "auto",
    order: int | None = None,
    seed: int = Request.seed,
    precision: float = Request.precision,
    budget: float = Request.budget,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Result:
    """Evaluates a diagram, by default the main one at the project's horizon. The project is not changed.

    Raises `ModelError` if the model cannot be used. A figure that cannot be had is left out, with a note.
    """
    request = Request(
        diagram=diagram,
        times=None if times is None else _numbers(times, "times"),
        parameters=parameters or {},
        percentile_lives=_numbers(percentile_lives, "percentile_lives"),
        importance=importance,
        cut_sets=cut_sets,
        path_sets=path_sets,
        most_sets_listed=max_sets,
        method=method,
        order=order,
        seed=seed,
        precision=precision,
        budget=int(min(budget, MOST_BUDGET)),
        jobs=jobs,
        scheduler=scheduler,
    )
    return evaluate_request(project, request)


def _numbers(given: ArrayLike, name: str) -> tuple[float, ...]:
    try:
        return tuple(np.asarray(given, dtype=float).ravel().tolist())
    except (TypeError, ValueError):
        raise ModelError(f"{name} must be a number, or a list or array of numbers.") from None
