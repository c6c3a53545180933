"""Turns the mouse, the keys and drops into gestures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QLineF, QPoint, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
)
from PySide6.QtWidgets import QApplication, QToolTip

from relidraw.gui.canvas.gestures import TARGET_REACH, Connect, Gesture, Move, MoveNote, Pan, RubberBand
from relidraw.gui.canvas.items import LinkItem, NodeItem
from relidraw.gui.canvas.painting import font, pen
from relidraw.gui.canvas.scene import DiagramScene
from relidraw.gui.canvas.viewport import Viewport
from relidraw.gui.document import Selection
from relidraw.gui.kinds.presentation import PALETTE_MIME_TYPE
from relidraw.gui.theme import colours
from relidraw.model.editing.placement import GRID

if TYPE_CHECKING:
    from relidraw.gui.canvas.editor import CanvasEditor

PORT_REACH = 9
_EXTEND = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class CanvasView(Viewport):
    def __init__(self, editor: CanvasEditor, scene: DiagramScene) -> None:
        super().__init__(scene)
        self.editor, self.diagram_scene = editor, scene
        self._gesture: Gesture | None = None
        self._pressed_at = QPoint()
        self._has_moved = self._is_space_down = False
        self._hovered: NodeItem | None = None
        self.setMouseTracking(True)
        self.setAcceptDrops(True)

    def cancel_gesture(self) -> None:
        gesture, self._gesture, self._hovered = self._gesture, None, None
        if gesture:
            gesture.cancel()
        self.viewport().update()

    def _element_at(self, point: QPointF) -> NodeItem | LinkItem | None:
        return self.diagram_scene.node_at(point) or self.diagram_scene.link_at(point)

    def _port_owner(self, point: QPointF) -> NodeItem | None:
        item = self.diagram_scene.node_at(point, PORT_REACH)
        return item if item and any(QLineF(port, point).length() <= PORT_REACH for port in item.ports()) else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        self.cancel_gesture()
        self._pressed_at, self._has_moved = event.position().toPoint(), False
        point, is_left = self.mapToScene(self._pressed_at), event.button() == Qt.MouseButton.LeftButton
        extends = bool(event.modifiers() & _EXTEND)
        if event.button() == Qt.MouseButton.MiddleButton or (is_left and self._is_space_down):
            self._gesture = Pan(self, point)
        elif not is_left:
            return
        elif not extends and (source := self._port_owner(point)):
            self._gesture = Connect(self, point, source)
        elif item := self._element_at(point):
            self._pick(item, extends)
            if isinstance(item, NodeItem) and not extends:
                self._gesture = Move(self, point, item)
        elif not extends and (note := self.diagram_scene.note_at(point)) is not None:
            self.editor.notes.select(note)
            self._gesture = MoveNote(self, point, note)
        else:
            self.editor.notes.select(None)
            self._gesture = RubberBand(self, point, extends)

    def _pick(self, item: NodeItem | LinkItem, toggles: bool) -> None:
        document = self.editor.document
        if item.is_highlighted and not toggles:
            return
        kept = document.selection if toggles else Selection()
        if isinstance(item, NodeItem):
            others = [node_id for node_id in kept.nodes if node_id != item.node.id]
            document.select(others if item.is_highlighted else [*others, item.node.id], kept.links)
        else:
            document.select(kept.nodes, sorted({*kept.links} ^ {item.link.key}))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position().toPoint()
        point = self.mapToScene(pixel)
        if self._gesture:
            self._has_moved |= (pixel - self._pressed_at).manhattanLength() >= QApplication.startDragDistance() / 2
            if self._has_moved:
                self._gesture.move(point)
                self.viewport().update()
            return
        if (hovered := self.diagram_scene.node_at(point, TARGET_REACH)) is not self._hovered:
            self._hovered = hovered
            self.viewport().update()
        if not self._is_space_down:
            on_port = self._port_owner(point)
            self.viewport().setCursor(Qt.CursorShape.CrossCursor if on_port else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, self._gesture = self._gesture, None
        if gesture and self._has_moved:
            gesture.finish()
        elif gesture:
            gesture.click()
        self.viewport().update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers() & _EXTEND:
            self.mousePressEvent(event)
            return
        point = self.mapToScene(event.position().toPoint())
        if item := self._element_at(point):
            self._pick(item, False)
            self.editor.activate(item)
        elif (note := self.diagram_scene.note_at(point)) is not None:
            self.editor.notes.edit(note)
        else:
            self.editor.add_at(self.editor.default_entry, point)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            if item := self._element_at(self.mapToScene(event.pos())):
                self._pick(item, False)
            else:
                self.editor.document.select()
                self.editor.notes.select(self.diagram_scene.note_at(self.mapToScene(event.pos())))
        self.editor.context_menu().popup(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if not self._gesture:
                self.editor.document.select()
                self.editor.notes.select(None)
            self.cancel_gesture()
        elif event.key() == Qt.Key.Key_Space:
            self._hold_space(True)
        elif event.key() in _ARROWS:
            step = 1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else GRID
            self.editor.nudge(QPointF(*_ARROWS[event.key()]) * step, event.isAutoRepeat())
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._hold_space(False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._hold_space(False)
        super().focusOutEvent(event)

    def _hold_space(self, held: bool) -> None:
        self._is_space_down = held
        self.viewport().setCursor(Qt.CursorShape.OpenHandCursor if held else Qt.CursorShape.ArrowCursor)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            item = self._element_at(self.mapToScene(event.pos()))
            QToolTip.showText(event.globalPos(), item.tooltip() if item else "", self)
            return True
        return super().viewportEvent(event)

    def _dropped(self, event: QDropEvent) -> tuple[str, QPointF, int | None]:
        key = bytes(event.mimeData().data(PALETTE_MIME_TYPE).data()).decode(errors="replace")
        point, entry = self.mapToScene(event.position().toPoint()), self.editor.entries.get(key)
        fits = entry is not None and self.editor.fits_on_link(entry.node_type)
        item = self.diagram_scene.link_at(point, TARGET_REACH) if fits else None
        return key, point, item.link.key if item else None

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        key, _, link = self._dropped(event)
        event.setAccepted(key in self.editor.entries)
        self.diagram_scene.highlight(Selection(links=() if link is None else (link,)))

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self.diagram_scene.highlight(self.editor.document.selection)

    def dropEvent(self, event: QDropEvent) -> None:
        key, point, link = self._dropped(event)
        if key in self.editor.entries:
            event.acceptProposedAction()
            self.setFocus()
            self.editor.add_at(key, point, link)

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        theme = colours()
        if self._gesture and self._has_moved:
            self._gesture.paint(painter)
        elif self._hovered:
            painter.setPen(pen(theme.accent))
            painter.setBrush(QColor(theme.paper))
            for port in self._hovered.ports():
                painter.drawEllipse(port, 4.5, 4.5)
        if hint := self.editor.hint():
            painter.save()
            painter.resetTransform()
            painter.setFont(font(13))
            painter.setPen(QColor(theme.faint_ink))
            flags = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap
            painter.drawText(self.viewport().rect().adjusted(20, 0, -20, -14), flags, hint)
            painter.restore()
