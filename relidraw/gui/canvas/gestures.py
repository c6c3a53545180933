"""One small handler for each drag. Only `finish` edits the document, so a gesture is one undo step or none."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from relidraw.gui.canvas.guides import Guides
from relidraw.gui.canvas.items import LinkItem, NodeItem
from relidraw.gui.canvas.painting import arrow_head, pen
from relidraw.gui.document import Selection
from relidraw.gui.theme import colours
from relidraw.model.editing.placement import move_nodes

if TYPE_CHECKING:
    from relidraw.gui.canvas.view import CanvasView

TARGET_REACH = 22


class Gesture:
    """Points are in the scene. `move` and `finish` are called only once the pointer has really moved."""

    def __init__(self, view: CanvasView, start: QPointF) -> None:
        self.view, self.editor, self.scene = view, view.editor, view.diagram_scene
        self.document, self.start, self.point = view.editor.document, start, start

    def move(self, point: QPointF) -> None:
        self.point = point

    def click(self) -> None:
        """The button came up where it went down."""

    def finish(self) -> None:
        """The button came up after a drag."""

    def cancel(self) -> None:
        """Takes back whatever was shown."""

    def paint(self, painter: QPainter) -> None:
        """Draws feedback over the scene."""


class Pan(Gesture):
    def move(self, point: QPointF) -> None:
        self.view.scroll_by(self.start - point)


class RubberBand(Gesture):
    def __init__(self, view: CanvasView, start: QPointF, extends: bool) -> None:
        super().__init__(view, start)
        self._kept = self.document.selection if extends else Selection()

    def _selection(self) -> Selection:
        caught = {item.node.id for item in self.scene.nodes_in(QRectF(self.start, self.point).normalized())}
        nodes = (*self._kept.nodes, *(node_id for node_id in self.scene.nodes if node_id in caught))
        return Selection(tuple(dict.fromkeys(nodes)), self._kept.links)

    def move(self, point: QPointF) -> None:
        super().move(point)
        self.scene.highlight(self._selection())

    def click(self) -> None:
        self.document.select(self._kept.nodes, self._kept.links)

    def finish(self) -> None:
        selection = self._selection()
        self.document.select(selection.nodes, selection.links)

    def cancel(self) -> None:
        self.scene.highlight(self.document.selection)

    def paint(self, painter: QPainter) -> None:
        wash = QColor(colours().accent)
        wash.setAlpha(24)
        painter.setPen(pen(colours().accent, 1))
        painter.setBrush(wash)
        painter.drawRect(QRectF(self.start, self.point).normalized())


class Move(Gesture):
    def __init__(self, view: CanvasView, start: QPointF, held: NodeItem) -> None:
        super().__init__(view, start)
        self._held = held.node.id
        self._origins = {node_id: self.scene.nodes[node_id].pos() for node_id in self.document.selection.nodes}
        is_loose = len(self._origins) == 1 and not self.scene.diagram.graph.degree(self._held)
        self._may_insert = is_loose and self.editor.fits_on_link(held.node.type)
        self._link: LinkItem | None = None
        in_sight = self.scene.nodes_in(view.visible_area()) if self.editor.commands.guides.isChecked() else []
        self._guides = Guides((item.pos() for item in in_sight if item.node.id not in self._origins), view.zoom)

    def move(self, point: QPointF) -> None:
        origin = self._origins[self._held]
        wanted = origin + point - self.start
        shift = self._guides.pull(wanted, self.editor.snap(wanted)) - origin
        self.scene.show_at({node_id: place + shift for node_id, place in self._origins.items()})
        if self._may_insert:
            self._link = self.scene.link_at(origin + shift, TARGET_REACH)
            self.scene.highlight(Selection((self._held,), (self._link.link.key,) if self._link else ()))

    def click(self) -> None:
        self.document.select([self._held])

    def finish(self) -> None:
        places = {node_id: (self.scene.nodes[node_id].x(), self.scene.nodes[node_id].y()) for node_id in self._origins}
        with self.editor.edit("Put in series" if self._link else "Move") as draft:
            move_nodes(draft.diagram, places)
            if self._link:
                self.editor.put_on_link(draft, self._link.link.key, self._held)

    def cancel(self) -> None:
        self.scene.show_at(self._origins)
        self.scene.highlight(self.document.selection)

    def paint(self, painter: QPainter) -> None:
        painter.setPen(pen(colours().accent, 1 / self.view.zoom, dashed=True))
        for line in self._guides.lines_through(self.scene.nodes[self._held].pos()):
            painter.drawLine(line)


class MoveNote(Gesture):
    def __init__(self, view: CanvasView, start: QPointF, index: int) -> None:
        super().__init__(view, start)
        self._index, self._item = index, self.scene.notes[index]
        self._origin = self._item.pos()

    def move(self, point: QPointF) -> None:
        self._item.setPos(self.editor.snap(self._origin + point - self.start))

    def finish(self) -> None:
        self.editor.notes.move(self._index, self._item.pos())

    def cancel(self) -> None:
        self._item.setPos(self._origin)


class Connect(Gesture):
    def __init__(self, view: CanvasView, start: QPointF, source: NodeItem) -> None:
        super().__init__(view, start)
        self._source = source
        self._target: NodeItem | None = None
        self._link: int | None = None

    def move(self, point: QPointF) -> None:
        super().move(point)
        self._link = None if self.scene.node_at(point, 6) else self._joinable_link(point)
        self._target = self.scene.node_at(point, TARGET_REACH) if self._link is None else None
        nodes, links = (self._target.node.id,) if self._target else (), () if self._link is None else (self._link,)
        self.scene.highlight(Selection(nodes, links))

    def _joinable_link(self, point: QPointF) -> int | None:
        item = self.scene.link_at(point, 6)
        return item.link.key if item and self.editor.can_join(self._source.node, item.link) else None

    def click(self) -> None:
        self.document.select([self._source.node.id])

    def finish(self) -> None:
        self.cancel()
        if self._link is not None:
            self.editor.join(self._source.node.id, self._link, self.point)
        elif self._target is not self._source:
            target = self._target.node.id if self._target else None
            self.editor.connect_nodes(self._source.node.id, target, self.point)

    def cancel(self) -> None:
        self.scene.highlight(self.document.selection)

    def paint(self, painter: QPainter) -> None:
        painter.setPen(pen(colours().accent, 2, dashed=True))
        painter.drawLine(QLineF(self.start, self.point))
        painter.setPen(pen(colours().accent))
        painter.setBrush(QColor(colours().accent))
        painter.drawPolygon(arrow_head(self.point, self.start))
