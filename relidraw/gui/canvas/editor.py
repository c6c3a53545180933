"""An editor of nodes and links. A kind adds its own commands and rules by overriding."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolTip, QVBoxLayout

from relidraw.gui.canvas.commands import Commands
from relidraw.gui.canvas.inline_field import InlineField
from relidraw.gui.canvas.items import LinkItem, NodeItem
from relidraw.gui.canvas.notes.commands import NoteCommands
from relidraw.gui.canvas.painting import LEAST_SCALE_FOR_TEXT, tooltip_of_lines
from relidraw.gui.canvas.presentation import CanvasPresentation
from relidraw.gui.canvas.view import CanvasView
from relidraw.gui.document import Document, Draft, Selection
from relidraw.gui.kinds.presentation import DiagramEditor
from relidraw.gui.overlay import Overlay
from relidraw.gui.style import icon as themed_icon
from relidraw.model.diagram import Link, Node
from relidraw.model.editing.placement import free_spot, move_nodes, numbered_name, position, snapped
from relidraw.model.editing.series_parallel import insert_on_link
from relidraw.model.errors import ModelError


class CanvasEditor(DiagramEditor):
    # A diagram has at most one node of each of these types.
    single_types: frozenset[str] = frozenset()

    def __init__(self, document: Document, presentation: CanvasPresentation) -> None:
        super().__init__(document)
        self.presentation, self.kind = presentation, presentation.kind
        self.entries = {entry.key: entry for entry in presentation.entries}
        self.default_entry = presentation.entries[0].key
        self.scene = presentation.create_scene()
        self.view = CanvasView(self, self.scene)
        self.field = InlineField(self.view)
        self._conditions: dict[QAction, Callable[[], bool]] = {}
        self._overlay = Overlay()
        self._shown: str | None = None
        self._views: dict[str, tuple[QPointF, float]] = {}
        self._nudge_token = object()
        self.notes = NoteCommands(self)
        self.commands = Commands(self)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)
        self.setFocusProxy(self.view)
        document.opened.connect(self._forget_views)
        document.project_changed.connect(self._follow)
        document.diagram_switched.connect(self._follow)
        document.selection_changed.connect(self._follow_selection)
        document.reveal_requested.connect(self._reveal)
        self._follow()

    @property
    def is_current(self) -> bool:
        return self.document.diagram.kind == self.kind

    def action(
        self, text: str, run: Callable[[], object], *keys: str, icon: str = "", when: Callable[[], bool] = lambda: True
    ) -> QAction:
        """Its keys work only while the canvas has the focus, so text fields keep theirs."""
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        if icon:
            action.setIcon(themed_icon(icon))
        action.triggered.connect(lambda: self._attempt(run))
        action.setEnabled(self.is_current and when())
        self.view.addAction(action)
        self._conditions[action] = when
        return action

    def _attempt(self, run: Callable[[], object]) -> None:
        self.view.cancel_gesture()
        try:
            run()
        except ModelError as error:
            reasons = tooltip_of_lines(str(error).splitlines())
            QToolTip.showText(self.view.mapToGlobal(self.view.rect().center()), reasons, self.view)

    def kind_actions(self) -> list[QAction]:
        return []

    def menu_actions(self) -> dict[str, list[list[QAction]]]:
        commands = self.commands
        return {
            "Edit": [commands.clipboard_actions, commands.selection_actions, [self.find_action]],
            "Diagram": [
                [*self.kind_actions(), commands.link, commands.reverse, commands.arrange],
                self.notes.actions,
                commands.diagram_actions,
            ],
            "View": [commands.zoom_actions, [commands.snap, commands.guides]],
        }

    def context_menu(self) -> QMenu:
        menu, groups = QMenu(self), self.menu_actions()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        general = [] if self.document.selection else groups["Diagram"][1:] + groups["View"]
        for group in (groups["Diagram"][0], *groups["Edit"], *general):
            menu.addActions([action for action in group if action.isEnabled()])
            menu.addSeparator()
        return menu

    def set_overlay(self, overlay: Overlay) -> None:
        self._overlay = overlay
        if self._shown is not None:
            self.scene.show_overlay(overlay)

    def _forget_views(self) -> None:
        self._views.clear()
        self._shown = None

    def _follow(self) -> None:
        self.view.cancel_gesture()
        self.field.dismiss()
        self.notes.field.dismiss()
        self.notes.select(None)
        name = self.document.diagram.name if self.is_current else None
        is_switch = name != self._shown
        if is_switch and self._shown is not None:
            self._views.pop(self._shown, None)
            if not self.view.is_fitted:
                self._views[self._shown] = self.view.visible_area().center(), self.view.zoom
            self._overlay = Overlay()
        self._shown = name
        if name is not None:
            self.scene.follow(self.document.diagram)
            self.scene.show_overlay(self._overlay)
            if is_switch and name in self._views:
                self.view.is_fitted = False
                self.view.look_at(*self._views[name])
            elif is_switch:
                self.view.fit()
        self._follow_selection()

    def _follow_selection(self) -> None:
        if self.is_current:
            self.scene.highlight(self.document.selection)
        self.notes.select(None)

    def enable_actions(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(self.is_current and condition())

    def _reveal(self) -> None:
        if self.is_current:
            area, selection = QRectF(), self.document.selection
            for item in (
                *map(self.scene.nodes.__getitem__, selection.nodes),
                *map(self.scene.links.__getitem__, selection.links),
            ):
                area |= item.sceneBoundingRect()
            if len(selection.nodes) == 1 and self.view.zoom < LEAST_SCALE_FOR_TEXT:
                self.view.is_fitted = False
                self.view.look_at(area.center(), 1)
            elif selection and not self.view.visible_area().contains(area):
                self.view.ensureVisible(area, 10, 10)

    @contextmanager
    def edit(self, text: str, gesture: Hashable | None = None) -> Iterator[Draft]:
        """An edit of the document, after which any new nodes are in sight."""
        count = len(self.scene.nodes)
        with self.document.edit(text, gesture) as draft:
            yield draft
        if len(self.scene.nodes) > count and not self.view.visible_area().contains(self.scene.itemsBoundingRect()):
            if self.view.is_fitted:
                self.view.fit()
            else:
                self._reveal()

    def snap(self, point: QPointF) -> QPointF:
        to_place = snapped if self.commands.snap.isChecked() else round
        return QPointF(to_place(point.x()), to_place(point.y()))

    def hint(self) -> str:
        return ""

    def fits_on_link(self, node_type: str) -> bool:
        return False

    def put_on_link(self, draft: Draft, key: int, node_id: str) -> None:
        insert_on_link(draft.diagram, key, node_id)

    def create_node(self, draft: Draft, key: str, point: QPointF) -> str:
        """Adds a palette entry's node to the draft, and selects it."""
        entry, place = self.entries[key], self.snap(point)
        name = numbered_name(entry.stem, draft.diagram.graph)
        draft.diagram.add_node(name, entry.node_type, **entry.fields, x=place.x(), y=place.y())
        draft.selection = Selection((name,))
        return name

    def add_at(self, key: str, point: QPointF, link: int | None = None) -> None:
        if link is None and self.scene.node_at(point):
            point = QPointF(*free_spot(self.document.diagram, (point.x(), point.y())))

        def add() -> None:
            with self.edit(f"Add {self.entries[key].title.lower()}") as draft:
                node_id = self.create_node(draft, key, point)
                if link is not None:
                    self.put_on_link(draft, link, node_id)

        self._attempt(add)

    def add_from_palette(self, key: str) -> None:
        centre = self.view.visible_area().center()
        self.add_at(key, QPointF(*free_spot(self.document.diagram, (centre.x(), centre.y()))))

    def create_link(self, draft: Draft, source: str, target: str) -> None:
        record = draft.diagram.schema.link_record
        examples = {
            field.key: field.example for field in record.fields if field.required or field.key in record.one_of[:1]
        }
        draft.selection = Selection(links=(draft.diagram.add_link(source, target, **examples),))

    def connect_nodes(self, source: str, target: str | None, point: QPointF) -> None:
        """Without a target, a new node at `point` is the target."""
        with self.edit("Connect") as draft:
            self.create_link(draft, source, target or self.create_node(draft, self.default_entry, point))

    def can_join(self, node: Node, link: Link) -> bool:
        """Whether a link drawn from the node may end on another link. A kind that allows it implements `join`."""
        return False

    def join(self, node_id: str, key: int, point: QPointF) -> None:
        raise NotImplementedError

    def nudge(self, shift: QPointF, continues: bool) -> None:
        if not continues:
            self._nudge_token = object()
        if (note := self.notes.selected) is not None:
            self.notes.move(note, self.scene.notes[note].pos() + shift, self._nudge_token)
            return
        if not self.document.selection.nodes:
            self.view.scroll_by(shift * 2)
            return
        with self.edit("Move", self._nudge_token) as draft:
            places = {node_id: position(draft.diagram.node(node_id)) for node_id in draft.selection.nodes}
            move_nodes(draft.diagram, {node_id: (x + shift.x(), y + shift.y()) for node_id, (x, y) in places.items()})

    def activate(self, item: NodeItem | LinkItem) -> None:
        """Answers a double-click."""
        self.edit_text(item)

    def edit_selected_text(self) -> None:
        if self.notes.selected is not None:
            self.notes.edit(self.notes.selected)
            return
        selection = self.document.selection
        self.edit_text(
            self.scene.nodes[selection.nodes[0]] if selection.nodes else self.scene.links[selection.links[0]]
        )

    def edit_text(self, item: NodeItem | LinkItem) -> None:
        """Edits what the element shows: a node's label if it has one, and else its name."""
        if not isinstance(item, NodeItem):
            return
        node = item.node

        def rename(text: str) -> None:
            with self.edit("Rename") as draft:
                if node.fields.get("label"):
                    draft.diagram.update_node(node.id, label=text or None)
                else:
                    draft.diagram.rename_node(node.id, text)
                    draft.selection = Selection((text,))

        self.field.open(self.view.mapFromScene(item.pos()), node.label, rename)
