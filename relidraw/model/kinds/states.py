"""State-transition graphs."""

from functools import cache

import numpy as np

from relidraw.model.description.diagram import Diagram
from relidraw.model.description.fields import Flag, Number, NumberOfTime, Record, Text
from relidraw.model.evaluation.scope import Scope
from relidraw.model.evaluation.state_system import StateSystem
from relidraw.model.kinds.kind import Kind, NodeType
from relidraw.model.kinds.notes import NOTES
from relidraw.model.laws import LawField
from relidraw.model.timed.drawn import drawn_graph
from relidraw.model.timed.plain_chain import plain_chain
from relidraw.model.timed.process import process_of


def build(diagram: Diagram, scope: Scope) -> StateSystem:
    drawn = cache(lambda: drawn_graph(diagram, scope))
    if (chain := plain_chain(diagram, scope)) is not None:
        process, states, rewards = chain
    else:
        graph, states, rewards = drawn()
        scope.has_timers |= bool(graph.laws)
        process = process_of(graph, scope.order)
    has_rewards = any("reward" in node.fields for node in diagram.nodes)
    return StateSystem(
        process,
        states,
        lambda machine, name: machine.add_graph(name, drawn()[0], states),
        np.array(rewards) if has_rewards else None,
    )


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
        Flag(
            "choice",
            "Chooses first",
            "It first picks one link by its probability, and then waits for that link's time.",
        ),
    )
)
_LINK = Record(
    (
        NumberOfTime(
            "rate",
            "Rate",
            "Transitions per unit of time. It may depend on the time since the start, t.",
            unit="rate",
            least=0,
            example=0.001,
        ),
        LawField(
            "delay",
            "Delay",
            "The law of a timer that starts when the state is entered. The first link to fire wins.",
            example={"law": "lognormal", "mean": 10, "cv": 0.5},
        ),
        Text("clock", "Clock", "A timer with a name keeps running into any state that has a link with the same name."),
        Number(
            "probability",
            "Probability",
            "Its share among its state's links with the same clock, or among all of them if the state chooses first.",
            least=0,
            most=1,
        ),
    ),
    one_of=("rate", "delay"),
)

KIND = Kind(
    "states",
    "State graph",
    "The system moves between up and down states.",
    rank=1,
    build=build,
    record=Record((NOTES,)),
    node_types={"state": NodeType("State", "One condition that the system can be in.", _STATE)},
    link_record=_LINK,
)
