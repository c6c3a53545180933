"""The editor of fault trees. Which gates are folded belongs to the view, and is not saved."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import networkx as nx
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolTip, QVBoxLayout

from relidraw.gui.canvas.by_keyboard import ask_for_node, select_neighbour
from relidraw.gui.canvas.component_actions import convert_diagram, group_selection
from relidraw.gui.canvas.inline_field import InlineField
from relidraw.gui.canvas.painting import LEAST_SCALE_FOR_TEXT, tooltip_of_lines
from relidraw.gui.canvas.tree.scene import TreeItem, TreeScene
from relidraw.gui.canvas.tree.view import TreeView
from relidraw.gui.document import Document, Draft, Selection
from relidraw.gui.kinds.presentation import DiagramEditor
from relidraw.gui.overlay import Overlay
from relidraw.gui.style import icon
from relidraw.model.editing.trees import add_event, add_gate, attach, detach, unfolded_at_first
from relidraw.model.errors import ModelError
from relidraw.model.kinds.tree import top_of

_MOST_UNFOLDED_AT_ONCE = 500


class TreeEditor(DiagramEditor):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.scene, self._overlay = TreeScene(), Overlay()
        self.view = TreeView(self.scene)
        self._field = InlineField(self.view)
        self._unfolded: dict[str, set[str]] = {}
        self._drawn: object = None
        self._known: tuple[str, set[str]] = ("", set())
        # The gate under which each selected node was clicked, since a repeated one has several.
        self._clicked_under: dict[str, str | None] = {}
        action = self._action
        self._groups = {
            "Edit": [
                [
                    action("Select the ne&xt", partial(self._step, 1), "PgDown"),
                    action("Select the pre&vious", partial(self._step, -1), "PgUp"),
                ],
                [action("Re&name", self._rename, "F2"), action("De&lete", self._delete, "Del", "mdi6.delete-outline")],
                [self.find_action],
            ],
            "Diagram": [
                [
                    action("Add &event", partial(self.add_from_palette, "event"), "E"),
                    action("&Move to a gate…", partial(self._move_by_name, False), "M"),
                    action("&Repeat under a gate…", partial(self._move_by_name, True), "Shift+M"),
                    action("&Fold or unfold", self._fold_selected, "F"),
                ],
                [
                    action("&Unfold all below", self._unfold_below, "Shift+F"),
                    action("Make a c&ommon-cause group", partial(group_selection, document)),
                ],
                [action("Convert to a &block diagram", partial(convert_diagram, document))],
            ],
            "View": [
                [
                    action("Zoom &in", lambda: self.view.zoom_by(1.25), "Ctrl+=", "mdi6.magnify-plus-outline"),
                    action("Zoom &out", lambda: self.view.zoom_by(0.8), "Ctrl+-", "mdi6.magnify-minus-outline"),
                    action("&Fit", self.view.fit, "Ctrl+0", "mdi6.fit-to-screen-outline"),
                ]
            ],
        }
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)
        self.setFocusProxy(self.view)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_menu)
        self.view.clicked.connect(self._select)
        self.view.fold_clicked.connect(lambda item: self._fold([item.node.id]))
        self.view.activated.connect(self._activate)
        self.view.dragged.connect(lambda *moved: self._attempt(partial(self._move, *moved)))
        self.view.dropped.connect(lambda key, item: self._attempt(partial(self._add, key, item and _gate_of(item))))
        document.opened.connect(self._unfolded.clear)
        for signal in (document.project_changed, document.diagram_switched, document.selection_changed):
            signal.connect(self._follow)
        document.reveal_requested.connect(self._reveal)
        self._follow()

    def _action(self, text: str, run: Callable[[], object], key: str = "", icon_name: str = "") -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(key))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        if icon_name:
            action.setIcon(icon(icon_name))
        action.triggered.connect(lambda: self._attempt(run))
        self.view.addAction(action)
        return action

    def _attempt(self, run: Callable[[], object]) -> None:
        try:
            run()
        except ModelError as error:
            QToolTip.showText(
                self.view.mapToGlobal(self.view.rect().center()), tooltip_of_lines(str(error).splitlines()), self.view
            )

    def menu_actions(self) -> dict[str, list[list[QAction]]]:
        return self._groups

    def _show_menu(self, pixel: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for group in (*self._groups["Diagram"], *self._groups["Edit"]):
            menu.addActions(group)
        menu.popup(self.view.mapToGlobal(pixel))

    def set_overlay(self, overlay: Overlay) -> None:
        self._overlay = overlay
        self.scene.show_overlay(overlay)

    @property
    def _open_gates(self) -> set[str]:
        diagram = self.document.diagram
        if diagram.name not in self._unfolded:
            self._unfolded[diagram.name], self.view.is_fitted = unfolded_at_first(diagram), True
        return self._unfolded[diagram.name]

    def _follow(self) -> None:
        if (diagram := self.document.diagram).kind != "tree":
            return
        # A gate that is new since the last drawing, or has a new name, starts unfolded.
        known, self._known = self._known, (diagram.name, set(diagram.graph))
        if known[0] == diagram.name and diagram.name in self._unfolded:
            self._open_gates.update(self._known[1] - known[1])
        if (drawn := (diagram.graph, diagram.name, diagram.fields, frozenset(self._open_gates))) != self._drawn:
            self._drawn = drawn
            self._field.dismiss()
            self.scene.follow(diagram, self._open_gates)
            self.scene.show_overlay(self._overlay)
            if self.view.is_fitted:
                self.view.fit()
        for item in self.scene.shown:
            item.set_highlighted(item.node.id in self.document.selection.nodes)
        self.document.watch_nodes(tuple(dict.fromkeys(item.node.id for item in self.scene.shown)))

    def _reveal(self) -> None:
        diagram = self.document.diagram
        if diagram.kind == "tree" and (top := top_of(diagram)) is not None:
            for node in self.document.selection.nodes:
                self._open_gates.update(
                    nx.shortest_path(diagram.graph, node, top)[1:] if nx.has_path(diagram.graph, node, top) else ()
                )
            self._follow()
            for item in [item for item in self.scene.shown if item.is_highlighted][:1]:
                if self.view.zoom < LEAST_SCALE_FOR_TEXT and len(self.document.selection.nodes) == 1:
                    self.view.is_fitted = False
                    self.view.look_at(item.scenePos(), 1)
                self.view.ensureVisible(item)

    def _select(self, item: TreeItem | None, adds: bool) -> None:
        kept = dict.fromkeys(self.document.selection.nodes if adds else ())
        if item is not None:
            self._clicked_under[item.node.id] = item.place.gate
            kept = {name: None for name in (*kept, item.node.id) if name != item.node.id or name not in kept}
        self.document.select(kept)

    def _activate(self, item: TreeItem) -> None:
        if item.node.fields.get("diagram") in self.document.project.diagram_names:
            self.document.show_diagram(item.node.fields["diagram"])
        elif item.node.type == "gate" and not item.place.is_first:
            self.view.ensureVisible(next(first for first in self.scene.shown if first.node.id == item.node.id))
        else:
            self._rename()

    def _fold(self, gates: list[str]) -> None:
        self._open_gates.symmetric_difference_update(gates)
        self._follow()

    def _fold_selected(self) -> None:
        self._fold(list(self.document.selection.nodes))

    def _unfold_below(self) -> None:
        graph = self.document.diagram.graph
        for gate in self.document.selection.nodes or [item.node.id for item in self.scene.shown[:1]]:
            self._open_gates.update(list(nx.bfs_tree(graph, gate, reverse=True))[:_MOST_UNFOLDED_AT_ONCE])
        self._follow()

    @contextmanager
    def _edit(self, text: str) -> Iterator[Draft]:
        with self.document.edit(text) as draft:
            # A tree read from a file may leave its top implied, and an edit could then make that unclear.
            draft.diagram.update(top=draft.diagram.fields.get("top", top_of(draft.diagram)))
            yield draft

    def add_from_palette(self, key: str) -> None:
        chosen = [item for item in self.scene.shown if item.is_highlighted]
        self._attempt(partial(self._add, key, _gate_of(chosen[0]) if chosen else None))

    def _add(self, key: str, gate: str | None) -> None:
        with self._edit("Add event" if key == "event" else "Add gate") as draft:
            gate = gate or top_of(draft.diagram)
            if gate is None:
                draft.diagram.update(top=(added := add_gate(draft.diagram, "or" if key == "event" else key, None)))
            else:
                added = add_event(draft.diagram, gate) if key == "event" else add_gate(draft.diagram, key, gate)
            self._open_gates.update([gate or added, added])
            draft.selection = Selection((added,))

    def _move(self, item: TreeItem, target: TreeItem, repeats: bool) -> None:
        self._attach(item, _gate_of(target), repeats)

    def _move_by_name(self, repeats: bool) -> None:
        gates = [node for node in self.document.diagram.nodes if node.type == "gate"]
        for item in [item for item in self.scene.shown if item.is_highlighted][:1]:
            self._attach(item, ask_for_node(self, "Repeat under" if repeats else "Move to", gates), repeats)

    def _step(self, step: int) -> None:
        select_neighbour(self.document, list(dict.fromkeys(item.node.id for item in self.scene.shown)), (), step)

    def _attach(self, item: TreeItem, gate: str | None, repeats: bool) -> None:
        if gate is not None:
            with self._edit("Repeat" if repeats else "Move") as draft:
                attach(draft.diagram, item.node.id, gate, None if repeats else item.place.gate)
                self._open_gates.add(gate)

    def _delete(self) -> None:
        with self._edit("Delete") as draft:
            for node in draft.selection.nodes:
                if node in draft.diagram.graph:
                    gates = list(draft.diagram.graph.successors(node))
                    clicked = self._clicked_under.get(node)
                    detach(draft.diagram, node, clicked if clicked in gates else next(iter(gates), None))

    def _rename(self) -> None:
        for item in [item for item in self.scene.shown if item.is_highlighted][:1]:
            self._field.open(self.view.mapFromScene(item.pos()), item.node.label, partial(self._set_name, item.node.id))

    def _set_name(self, node: str, text: str) -> None:
        with self._edit("Rename") as draft:
            if draft.diagram.node(node).fields.get("label"):
                draft.diagram.update_node(node, label=text or None)
            else:
                draft.diagram.rename_node(node, text)
                draft.selection = Selection((text,))


def _gate_of(item: TreeItem) -> str | None:
    """The gate itself, or the one over an event."""
    return item.node.id if item.node.type == "gate" else item.place.gate
