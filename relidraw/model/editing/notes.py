"""Changes to a diagram's text notes, which are known by their places in its list."""

from typing import Any

from relidraw.model.diagram import Diagram
from relidraw.model.fields import Raw
from relidraw.model.kinds.notes import NOTES


def notes_of(diagram: Diagram) -> list[Raw]:
    return list(diagram.fields.get(NOTES.key, ()))


def add_note(diagram: Diagram, text: str, x: float, y: float) -> None:
    diagram.update(notes=[*notes_of(diagram), {"text": text, "x": x, "y": y}])


def change_note(diagram: Diagram, index: int, **fields: Any) -> None:
    notes = notes_of(diagram)
    notes[index] = {**notes[index], **fields}
    diagram.update(notes=notes)


def remove_note(diagram: Diagram, index: int) -> None:
    notes = notes_of(diagram)
    del notes[index]
    diagram.update(notes=notes or None)
