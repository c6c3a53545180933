"""State-transition graphs."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from relidraw.model.diagram import Diagram, Link
from relidraw.model.errors import ModelError
from relidraw.model.fields import Flag, Number, NumberOfTime, Record
from relidraw.model.figures import Floats
from relidraw.model.kinds.kind import Kind, NodeType
from relidraw.model.process import markov_process, time_varying_process
from relidraw.model.scope import Inspection, Scope, placed
from relidraw.model.state_system import StateSystem


def build(diagram: Diagram, scope: Scope) -> StateSystem:
    inspection = Inspection(diagram, scope)
    states, rates = [], []
    for node in diagram.nodes:
        with inspection.of(node):
            states.append(inspection.node_values(node))
    for link in diagram.links:
        with inspection.of(link):
            rates.append(inspection.link_values(link)["rate"])
    if not diagram.nodes:
        inspection.report("It has no states. Add some, and link them.")
    inspection.raise_problems()

    index = {node.id: place for place, node in enumerate(diagram.nodes)}
    sources = np.array([index[link.source] for link in diagram.links], dtype=np.int64)
    targets = np.array([index[link.target] for link in diagram.links], dtype=np.int64)
    initial, down = _initial_probabilities(states), np.array([state["down"] for state in states])
    if any(map(callable, rates)):
        rates_at = _rates_of_time(diagram, list(zip(diagram.links, rates, strict=True)))
        process = time_varying_process(len(states), sources, targets, rates_at, initial, down)
    else:
        process = markov_process(len(states), sources, targets, np.array(rates, dtype=float), initial, down)
    rewards = np.array([state["reward"] for state in states], dtype=float)
    has_rewards = any("reward" in node.fields for node in diagram.nodes)
    return StateSystem(process, list(index), rewards if has_rewards else None)


def _initial_probabilities(states: list[dict[str, Any]]) -> Floats:
    if all(state["initial"] is None for state in states):
        return np.eye(1, len(states)).ravel()
    initial = np.array([state["initial"] or 0.0 for state in states])
    if abs((total := math.fsum(initial)) - 1) > 1e-9:
        raise ModelError(f"The states' initial probabilities add up to {total:.12g}. Make them add up to 1.")
    return np.asarray(initial / total)


def _rates_of_time(diagram: Diagram, rates: list[tuple[Link, Any]]) -> Callable[[float], Floats]:
    def rates_at(time: float) -> Floats:
        values = np.empty(len(rates))
        for place, (link, rate) in enumerate(rates):
            try:
                values[place] = rate(time) if callable(rate) else rate
            except ModelError as error:
                raise placed(error, diagram, link) from None
        return values

    return rates_at


_STATE = Record(
    (
        Flag("down", "Down", "The system counts as failed in this state."),
        Number(
            "initial",
            "Initial probability",
            "The chance of starting here. If no state has one, the first state is the initial one.",
            least=0,
            most=1,
        ),
        Number(
            "reward", "Reward", "What it earns per unit of time here. A cost is negative.", unit="rate", default=0.0
        ),
    )
)
_RATE = NumberOfTime(
    "rate",
    "Rate",
    "Transitions per unit of time. It may depend on the time since the start, t.",
    unit="rate",
    least=0,
    required=True,
    example=0.001,
)

KIND = Kind(
    "states",
    "State graph",
    "The system moves between up and down states.",
    rank=1,
    build=build,
    node_types={"state": NodeType("State", "One condition that the system can be in.", _STATE)},
    link_record=Record((_RATE,)),
)
