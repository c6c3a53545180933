"""The fields of a standby group, and the group that they describe."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from relidraw.model.components.description import LIFE, REPAIR, inner_diagram
from relidraw.model.components.lifetime_law import LifetimeLaw
from relidraw.model.description.arithmetic import complement_as_typed
from relidraw.model.description.diagram import Diagram
from relidraw.model.description.fields import DiagramName, Flag, Number, Raw, Record, Text
from relidraw.model.description.record_list import RecordList
from relidraw.model.errors import ModelError, Problem
from relidraw.model.evaluation.scope import Scope
from relidraw.model.laws import Law

MOST_UNITS = 1000

MEMBER = Record(
    (
        Text("label", "Label", "What the picture calls it."),
        LIFE,
        DiagramName("diagram", "Diagram", "Its life is the time to the first failure of another diagram."),
        replace(REPAIR, only_with=(), help="The law of its repair time. Without one, it is never repaired."),
    ),
    one_of=("life", "diagram"),
)

GROUP = Record(
    (
        Number("units", "Alike units", "How many units, all alike.", least=1, most=MOST_UNITS, whole=True, example=2),
        Number("needed", "Needed", "How many units must be working.", least=1, whole=True, default=1),
        Number(
            "standby_load",
            "Standby load",
            "How fast a waiting unit ages, next to a working one: 0 is cold, 1 is hot, and between is warm.",
            least=0,
            most=1,
            default=0.0,
        ),
        Number(
            "crews",
            "Crews",
            "How many units can be under repair at once.",
            least=0,
            whole=True,
            infinite=True,
            default=1,
        ),
        RecordList(
            "members",
            "Unlike members",
            "The units one by one, in the order in which they are called on.",
            record=MEMBER,
            item="Member",
            most=MOST_UNITS,
            example=[{"life": LIFE.example}, {"life": LIFE.example}],
        ),
        replace(LIFE, only_with=("units",), required=True, help="The law of a working unit's time to failure."),
        replace(
            REPAIR, only_with=("units",), help="The law of a unit's repair time. Without one, nothing is repaired."
        ),
        Number(
            "switch_success",
            "Switch success",
            "The chance that a spare takes over. If it does not, it counts as failed and the next is tried.",
            least=0,
            most=1,
            default=1.0,
        ),
        Flag(
            "fails_while_down", "Units age while down", "Good units go on ageing while the group is down.", default=True
        ),
        Flag("priority", "Priority", "Earlier members take over the work and the crew from later ones at once."),
    ),
    one_of=("units", "members"),
)


@dataclass(frozen=True)
class Member:
    """`raw` holds its fields as they were typed."""

    name: str
    life: Law
    repair: Law | None
    raw: Raw


@dataclass(frozen=True)
class Group:
    """`line` is the starting order of the units, as indices into `members`. Units that are alike share a member."""

    members: tuple[Member, ...]
    line: tuple[int, ...]
    needed: int
    standby_load: float
    crews: int
    switch_success: float
    fails_while_down: bool
    priority: bool

    @property
    def units(self) -> int:
        return len(self.line)

    @property
    def state_names(self) -> tuple[str, ...]:
        return tuple(str(failed) for failed in range(self.units + 1))

    def law_of(self, member: int, is_repair: bool) -> Law:
        law = self.members[member].repair if is_repair else self.members[member].life
        assert law is not None
        return law

    @property
    def switch_failure(self) -> float:
        return complement_as_typed(self.switch_success)

    @property
    def units_are_independent(self) -> bool:
        """Whether every unit ages all the time, and never waits for a switch or a crew."""
        always_on = self.needed == self.units or (self.standby_load == 1 and not self.switch_failure)
        own_crews = self.crews == self.units or not self.is_repaired
        # With priority, a displaced unit would wait as new.
        return always_on and self.fails_while_down and own_crews and not (self.priority and self.is_repaired)

    @property
    def is_repaired(self) -> bool:
        return any(member.repair is not None for member in self.members)


def group_of(diagram: Diagram, scope: Scope) -> Group:
    values = GROUP.resolve(diagram.fields, scope.parameters)
    if values["members"] is None:
        # Alike units with no memory cannot be told apart, whichever comes first.
        laws = (values["life"], values["repair"])
        ranked = values["priority"] and any(law is not None and law.constant_rate is None for law in laws)
        names = [f"Unit {number}" for number in range(1, values["units"] + 1)] if ranked else ["Unit"]
        members = [_member(name, values, diagram.fields, values["crews"], scope) for name in names]
        line = range(values["units"]) if ranked else [0] * values["units"]
    else:
        members = _listed_members(values, diagram.fields["members"], scope)
        line = range(len(members))
    if values["needed"] > len(line):
        cure = f"It needs {values['needed']} units and has {len(line)}. Lower it, or add units."
        raise ModelError(Problem(cure, key="needed"))
    return Group(
        tuple(members),
        tuple(line),
        values["needed"],
        values["standby_load"],
        int(min(values["crews"], len(line))),
        values["switch_success"],
        values["fails_while_down"],
        values["priority"] and len(members) > 1,
    )


def member_name(raw: Raw, number: int) -> str:
    return str(raw.get("label") or f"Unit {number}")


def _listed_members(values: dict[str, Any], raws: list[Raw], scope: Scope) -> list[Member]:
    members = []
    for number, (own, raw) in enumerate(zip(values["members"], raws, strict=True), 1):
        try:
            members.append(_member(member_name(raw, number), own, raw, values["crews"], scope))
        except ModelError as error:
            raise error.under(f"members[{number}]") from None
    return members


def _member(name: str, values: dict[str, Any], raw: Raw, crews: float, scope: Scope) -> Member:
    life = values["life"] or LifetimeLaw(inner_diagram(values["diagram"], scope))
    return Member(name, life, values["repair"] if crews else None, raw)
