"""How a kind of diagram is described."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from relidraw.model.description.fields import Coordinate, Record, Text
from relidraw.model.discovery import offered_by
from relidraw.model.errors import ModelError, Problem, suggest

if TYPE_CHECKING:
    from relidraw.model.description.diagram import Diagram
    from relidraw.model.evaluation.scope import Scope
    from relidraw.model.evaluation.system import System

LABEL = Text("label", "Label", "What the canvas shows in place of the name.")
NOTE = Text("note", "Note", "Free text, such as the source of the figures.", multiline=True)
POSITION = (
    Coordinate("x", "x", "Rightwards: a node's centre, or a note's left edge."),
    Coordinate("y", "y", "Downwards: a node's centre, or a note's top edge."),
)
NOTES_KEY = "notes"

# No result depends on these fields of a node or a diagram.
COSMETIC_KEYS = frozenset(cosmetic.key for cosmetic in (LABEL, NOTE, *POSITION)) | {NOTES_KEY}


@dataclass(frozen=True)
class NodeType:
    title: str
    help: str
    model_record: Record = field(default_factory=Record)

    @cached_property
    def record(self) -> Record:
        return Record((*self.model_record.fields, LABEL, NOTE, *POSITION), self.model_record.one_of)


@dataclass(frozen=True, eq=False)
class Kind:
    """`build` turns a diagram into a system that can be evaluated, or raises a `ModelError` with all its problems."""

    name: str
    title: str
    help: str
    rank: int
    build: Callable[[Diagram, Scope], System]
    record: Record = field(default_factory=Record)
    node_types: dict[str, NodeType] = field(default_factory=dict)
    link_record: Record = field(default_factory=Record)
    has_components: bool = False
    has_curves: bool = True
    state_label: str = "{}"
    # The measures to show first, if they are not the usual MTTF, reliability and availability.
    headline: tuple[str, ...] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return kind_named, (self.name,)


@cache
def kinds() -> dict[str, Kind]:
    found: list[Kind] = offered_by("relidraw.model.kinds", "KIND")
    return {kind.name: kind for kind in sorted(found, key=lambda kind: kind.rank)}


def kind_named(name: str) -> Kind:
    if not isinstance(name, str) or name not in kinds():
        raise ModelError(Problem(f'There is no kind "{name}". {suggest(str(name), kinds())}', key="kind"))
    return kinds()[name]
