"""Adds, selects and changes notes. The document selects only nodes and links, so the selected note is kept here."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF
from PySide6.QtGui import QCursor

from relidraw.gui.canvas.notes.field import NoteField
from relidraw.model.editing.notes import add_note, change_note, remove_note
from relidraw.model.editing.placement import free_spot

if TYPE_CHECKING:
    from relidraw.gui.canvas.editor import CanvasEditor


class NoteCommands:
    def __init__(self, editor: CanvasEditor) -> None:
        self._editor, self._scene, self._view = editor, editor.scene, editor.view
        self.field = NoteField(editor.view)
        self.selected: int | None = None
        self.actions = [
            editor.action("Add &note", self._add, "N", icon="mdi6.note-text-outline"),
            editor.action("Select ne&xt note", self._select_next, "Shift+N", when=lambda: bool(self._scene.notes)),
        ]

    def select(self, index: int | None) -> None:
        if index is not None:
            self._editor.document.select()
        self.selected = index
        for place, item in enumerate(self._scene.notes):
            item.set_highlighted(place == index)
        self._editor.enable_actions()

    def _select_next(self) -> None:
        index = 0 if self.selected is None else (self.selected + 1) % len(self._scene.notes)
        self.select(index)
        self._view.ensureVisible(self._scene.notes[index], 10, 10)

    def _add(self) -> None:
        view = self._view
        if view.viewport().underMouse():
            corner = self._editor.snap(view.mapToScene(view.viewport().mapFromGlobal(QCursor.pos())))
        else:
            centre = view.visible_area().center()
            corner = QPointF(*free_spot(self._scene.diagram, (centre.x(), centre.y())))

        def add(text: str) -> None:
            if text:
                with self._editor.edit("Add note") as draft:
                    add_note(draft.diagram, text, corner.x(), corner.y())
                self.select(len(self._scene.notes) - 1)
                view.ensureVisible(self._scene.notes[-1], 10, 10)

        self.field.open(view.mapFromScene(corner), "", add)

    def edit(self, index: int) -> None:
        """A note that is left empty goes."""

        def change(text: str) -> None:
            if text:
                with self._editor.edit("Edit note") as draft:
                    change_note(draft.diagram, index, text=text)
                self.select(index)
            else:
                self.delete(index)

        item = self._scene.notes[index]
        self.field.open(self._view.mapFromScene(item.pos()), item.text, change)

    def move(self, index: int, corner: QPointF, gesture: Hashable | None = None) -> None:
        with self._editor.edit("Move note", gesture) as draft:
            change_note(draft.diagram, index, x=corner.x(), y=corner.y())
        self.select(index)

    def delete(self, index: int) -> None:
        with self._editor.edit("Delete note") as draft:
            remove_note(draft.diagram, index)
