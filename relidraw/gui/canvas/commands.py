"""The commands that every canvas has."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QCursor
from PySide6.QtWidgets import QInputDialog

from relidraw.gui.canvas.arranging import arranging_action
from relidraw.gui.canvas.by_keyboard import ask_for_node, select_neighbour
from relidraw.gui.canvas.clipboard import Clipboard
from relidraw.gui.document import Selection
from relidraw.model.diagram import Diagram
from relidraw.model.editing.birth_death import MOST_STATES, add_birth_death_chain
from relidraw.model.editing.fragments import adopt_needs, extract, paste
from relidraw.model.editing.mirrors import remove_elements
from relidraw.model.editing.placement import Point, move_nodes
from relidraw.model.errors import ModelError
from relidraw.model.project import Project

if TYPE_CHECKING:
    from relidraw.gui.canvas.editor import CanvasEditor


class Commands:
    def __init__(self, editor: CanvasEditor) -> None:
        self._editor, self._document, self._clipboard = editor, editor.document, Clipboard()
        self._document.opened.connect(self._clipboard.forget_project)
        action, view = editor.action, editor.view

        def has_nodes() -> bool:
            return bool(self._document.selection.nodes)

        def has_any() -> bool:
            return bool(self._document.selection) or editor.notes.selected is not None

        self.clipboard_actions = [
            action("Cu&t", self._cut, "Ctrl+X", when=has_nodes),
            action("&Copy", self._copy, "Ctrl+C", when=has_nodes),
            action("&Paste", self.paste, "Ctrl+V"),
            action("&Duplicate", self._duplicate, "Ctrl+D", when=has_nodes),
        ]
        self.selection_actions = [
            action("Re&name", editor.edit_selected_text, "F2", when=has_any),
            action("De&lete", self._delete, "Del", "Backspace", icon="mdi6.delete-outline", when=has_any),
            action("Select &all", self._select_all, "Ctrl+A"),
            action("Select the ne&xt", lambda: self._step(1), "]", "PgDown"),
            action("Select the pre&vious", lambda: self._step(-1), "[", "PgUp"),
        ]
        self.link = action("Lin&k to…", self._link, "K", when=lambda: len(self._document.selection.nodes) == 1)
        self.reverse = action("Re&verse link", self._reverse, "R", when=lambda: bool(self._document.selection.links))
        self.arrange = arranging_action(editor)
        self.diagram_actions = [
            action("Auto-&layout", self._lay_out, "Ctrl+L", icon="mdi6.auto-fix"),
            action("New &birth–death chain…", self._add_chain),
        ]
        self.snap = QAction("&Snap to grid", editor, checkable=True, checked=True)
        self.guides = QAction("Snap to &guides", editor, checkable=True, checked=True)
        self.zoom_actions = [
            action("Zoom &in", lambda: view.zoom_by(1.25), "Ctrl++", "Ctrl+=", icon="mdi6.magnify-plus-outline"),
            action("Zoom &out", lambda: view.zoom_by(0.8), "Ctrl+-", icon="mdi6.magnify-minus-outline"),
            action("&Fit", view.fit, "Ctrl+0", icon="mdi6.fit-to-screen-outline"),
        ]

    def _fragment(self) -> Project:
        return extract(self._document.project, self._document.diagram, self._document.selection.nodes)

    def _copy(self) -> None:
        self._clipboard.put(self._fragment())

    def _cut(self) -> None:
        self._copy()
        self._delete("Cut")

    def _delete(self, text: str = "Delete") -> None:
        if (note := self._editor.notes.selected) is not None:
            self._editor.notes.delete(note)
            return
        with self._editor.edit(text) as draft:
            remove_elements(draft.diagram, draft.selection.nodes, draft.selection.links)

    def paste(self, as_mirrors: bool = False) -> None:
        fragment, is_own = self._clipboard.take(self._editor.kind)
        diagram = self._document.diagram
        is_from_here = is_own and fragment.diagram().name == diagram.name
        if as_mirrors and not (is_from_here and all(node in diagram.graph for node in fragment.diagram().graph)):
            raise ModelError("A mirror needs its original in the same diagram. Copy a block of this one first.")
        with self._editor.edit("Paste as mirror" if as_mirrors else "Paste") as draft:
            if is_own:
                draft.project.parameters |= {**fragment.parameters, **draft.project.parameters}
            else:
                adopt_needs(draft.project, fragment)
            centre = self._paste_centre(is_from_here)
            draft.selection = Selection(tuple(paste(draft.diagram, self._pasteable(fragment), centre, as_mirrors)))

    def _pasteable(self, fragment: Project) -> Diagram:
        piece = fragment.diagram()
        present = {node.type for node in self._document.diagram.nodes} & self._editor.single_types
        remove_elements(piece, [node.id for node in piece.nodes if node.type in present])
        return piece

    def _paste_centre(self, is_from_here: bool) -> Point | None:
        view = self._editor.view
        if view.underMouse():
            centre = view.mapToScene(view.viewport().mapFromGlobal(QCursor.pos()))
        elif is_from_here:
            return None
        else:
            centre = view.visible_area().center()
        return centre.x(), centre.y()

    def _duplicate(self) -> None:
        piece = self._pasteable(self._fragment())
        with self._editor.edit("Duplicate") as draft:
            draft.selection = Selection(tuple(paste(draft.diagram, piece)))

    def _select_all(self) -> None:
        self._document.select(self._document.diagram.graph)

    def _step(self, step: int) -> None:
        diagram = self._document.diagram
        nodes = sorted(diagram.nodes, key=lambda node: (node.fields.get("x", 0), node.fields.get("y", 0)))
        select_neighbour(self._document, [node.id for node in nodes], [link.key for link in diagram.links], step)

    def _link(self) -> None:
        (source,) = self._document.selection.nodes
        others = [node for node in self._document.diagram.nodes if node.id != source]
        if (target := ask_for_node(self._editor, "Link to", others)) is not None:
            with self._editor.edit("Connect") as draft:
                self._editor.create_link(draft, source, target)

    def _reverse(self) -> None:
        with self._editor.edit("Reverse link") as draft:
            diagram, links = draft.diagram, [draft.diagram.link(key) for key in draft.selection.links]
            remove_elements(diagram, (), draft.selection.links)
            draft.selection = Selection(links=tuple(diagram.add_link(k.target, k.source, **k.fields) for k in links))

    def _lay_out(self) -> None:
        with self._editor.edit("Auto-layout") as draft:
            move_nodes(draft.diagram, self._editor.presentation.layout(draft.diagram))
        self._editor.view.fit()

    def _add_chain(self) -> None:
        states, agreed = QInputDialog.getInt(
            self._editor, "New birth–death chain", "Number of states:", 3, 2, MOST_STATES
        )
        if agreed:
            with self._document.edit("New birth–death chain") as draft:
                draft.diagram_name, draft.selection = add_birth_death_chain(draft.project, states).name, Selection()
