"""The fields of a block, and the component that they describe."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from relidraw.model.components.component import Component
from relidraw.model.components.copies import Copies
from relidraw.model.components.periodic_test import Tested
from relidraw.model.components.repairable import component_with
from relidraw.model.components.simple import Constant
from relidraw.model.components.timed_probability import TimedProbability
from relidraw.model.description.arithmetic import complement_as_typed
from relidraw.model.description.fields import DiagramName, NodeName, Number, NumberOfTime, Record
from relidraw.model.durability.description import ROLE
from relidraw.model.errors import ModelError, Problem
from relidraw.model.laws import LawField
from relidraw.model.laws.fixed import Fixed

if TYPE_CHECKING:
    from relidraw.model.evaluation.scope import Scope

MOST_COPIES = 1_000_000
_OWN = ("life", "reliability", "unreliability", "diagram")

LIFE = LawField("life", "Life", "The law of its time to failure.", example={"law": "exponential", "rate": 0.001})

REPAIR = LawField(
    "repair",
    "Repair",
    "The law of its repair time. It has a repairer of its own, and is then as new.",
    example={"law": "exponential", "mean": 10},
    only_with=("life",),
)
TIME_RESERVE = LawField(
    "time_reserve",
    "Time reserve",
    "It counts as failed only once a repair outlasts this time, which is drawn afresh at each failure.",
    example={"law": "fixed", "value": 1},
    only_with=("repair",),
)

COMPONENT = Record(
    (
        LIFE,
        Number("reliability", "Reliability", "A constant chance that it works.", least=0, most=1, example=0.99),
        NumberOfTime(
            "unreliability",
            "Unreliability",
            "The chance that it has failed: a constant, or an expression in the time, t.",
            least=0,
            most=1,
            example=0.01,
        ),
        DiagramName("diagram", "Diagram", "It is an independent copy of another diagram."),
        NodeName("same_as", "Mirror of", "It is the very same component as another block, drawn twice."),
        REPAIR,
        TIME_RESERVE,
        Number(
            "test_interval",
            "Test interval",
            "Its failures stay hidden until a test, which comes this often.",
            unit="time",
            above=0,
            only_with=("life",),
        ),
        Number(
            "first_test",
            "First test",
            "The time of the first test. Without it, that is one interval in.",
            unit="time",
            least=0,
            only_with=("test_interval",),
        ),
        Number(
            "count",
            "Copies",
            "How many independent copies run side by side.",
            least=1,
            most=MOST_COPIES,
            whole=True,
            default=1,
            only_with=_OWN,
        ),
        Number("needed", "Needed", "How many of the copies must work.", least=1, whole=True, default=1, only_with=_OWN),
        replace(ROLE, only_with=_OWN),
    ),
    one_of=(*_OWN, "same_as"),
)


def component_of(values: dict[str, Any], scope: Scope) -> Component:
    """`values` are resolved `COMPONENT` fields of a block that is not a mirror."""
    count, needed = values["count"], values["needed"]
    if needed > count:
        raise ModelError(
            Problem(f"It needs {needed} of {count}. Lower it, or raise the count of copies.", key="needed")
        )
    single = _single(values, scope)
    return single if count == 1 else Copies(single, count, needed)


def _single(values: dict[str, Any], scope: Scope) -> Component:
    if values["test_interval"] is not None:
        if values["time_reserve"] is not None:
            raise ModelError(
                Problem("A hidden failure has no time reserve. Remove it, or the tests.", key="time_reserve")
            )
        first = values["test_interval"] if values["first_test"] is None else values["first_test"]
        return Tested(values["life"], values["repair"] or Fixed(0), values["test_interval"], first)
    if callable(values["unreliability"]):
        return TimedProbability(values["unreliability"])
    if values["life"] is not None:
        return component_with(values["life"], values["repair"], values["time_reserve"])
    if values["reliability"] is not None:
        return Constant(values["reliability"], complement_as_typed(values["reliability"]))
    if values["unreliability"] is not None:
        return Constant(complement_as_typed(values["unreliability"]), values["unreliability"])
    return scope.stand_in(inner_diagram(values["diagram"], scope))


def inner_diagram(name: str, scope: Scope) -> Component:
    try:
        return scope.system(name)
    except ModelError as error:
        raise error.under("diagram") from None
