"""Mouse gestures on a tree. They only report what was done, and the editor decides what that means."""

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QGraphicsLineItem

from relidraw.gui.canvas.painting import pen
from relidraw.gui.canvas.tree.scene import FOLD_BUTTON, TreeItem, TreeScene
from relidraw.gui.canvas.viewport import Viewport
from relidraw.gui.kinds.presentation import PALETTE_MIME_TYPE
from relidraw.gui.theme import colours

_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class TreeView(Viewport):
    """A drag from an empty place pans. The last argument of `clicked` and `dragged` is whether Ctrl was held."""

    clicked = Signal(object, bool)
    fold_clicked = Signal(object)
    activated = Signal(object)
    dragged = Signal(object, object, bool)
    dropped = Signal(str, object)

    def __init__(self, scene: TreeScene) -> None:
        super().__init__(scene)
        self._scene = scene
        self._pressed: tuple[QPointF, TreeItem | None] | None = None
        self._has_moved = False
        self._thread = QGraphicsLineItem()
        self._thread.setZValue(2)
        self.setAcceptDrops(True)

    def _item_at(self, pixel: QPointF) -> TreeItem | None:
        return self._scene.item_at(self.mapToScene(pixel.toPoint()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        item = None if event.button() == Qt.MouseButton.MiddleButton else self._item_at(event.position())
        if event.button() == Qt.MouseButton.RightButton:
            if item is not None and not item.is_highlighted:
                self.clicked.emit(item, False)
        elif (
            item
            and item.folds
            and FOLD_BUTTON.adjusted(-3, -3, 3, 3).contains(
                item.mapFromScene(self.mapToScene(event.position().toPoint()))
            )
        ):
            self.fold_clicked.emit(item)
        else:
            self._pressed, self._has_moved = (event.position(), item), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        start, item = self._pressed
        self._has_moved |= (event.position() - start).manhattanLength() >= QApplication.startDragDistance()
        if self._has_moved and item is None:
            self.scroll_by((start - event.position()) / self.zoom)
            self._pressed = event.position(), None
        elif self._has_moved and item is not None:
            self._thread.setPen(pen(colours().accent, 2, dashed=True))
            self._thread.setLine(*item.pos().toTuple(), *self.mapToScene(event.position().toPoint()).toTuple())
            if self._thread.scene() is None:
                self._scene.addItem(self._thread)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (pressed := self._end_gesture()) is None:
            return
        adds, target = bool(event.modifiers() & _ADDING), self._item_at(event.position())
        if not self._has_moved:
            self.clicked.emit(pressed[1], adds)
        elif pressed[1] is not None and target not in (None, pressed[1]):
            self.dragged.emit(pressed[1], target, adds)

    def _end_gesture(self) -> tuple[QPointF, TreeItem | None] | None:
        pressed, self._pressed = self._pressed, None
        if self._thread.scene() is not None:
            self._scene.removeItem(self._thread)
        return pressed

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (item := self._item_at(event.position())) is not None:
            self.activated.emit(item)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._end_gesture()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(PALETTE_MIME_TYPE))

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.accept()
        self.dropped.emit(
            bytes(event.mimeData().data(PALETTE_MIME_TYPE).data()).decode(), self._item_at(event.position())
        )
