"""The drags and clicks that only a tree has."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from relidraw.gui.canvas.gestures import Gesture
from relidraw.gui.canvas.painting import draw_thread
from relidraw.gui.canvas.tree.scene import TreeItem, TreeScene
from relidraw.gui.document import Selection

if TYPE_CHECKING:
    from relidraw.gui.canvas.tree.editor import TreeEditor
    from relidraw.gui.canvas.view import CanvasView


class Fold(Gesture):
    editor: TreeEditor

    def __init__(self, view: CanvasView, start: QPointF, gate: str) -> None:
        super().__init__(view, start)
        self._gate = gate

    def click(self) -> None:
        self.editor.fold([self._gate])


class Reattach(Gesture):
    """Drags a node to another gate, which gets it as well if it `repeats`, and else instead."""

    editor: TreeEditor
    scene: TreeScene

    def __init__(self, view: CanvasView, start: QPointF, held: TreeItem, repeats: bool) -> None:
        super().__init__(view, start)
        self._held, self._repeats = held, repeats
        self._gate: str | None = None

    def move(self, point: QPointF) -> None:
        super().move(point)
        target = self.scene.model_item_at(point)
        self._gate = None if target is None or target is self._held else target.nearest_gate
        self.scene.highlight(self._held.alone | Selection(() if self._gate is None else (self._gate,)))

    def click(self) -> None:
        if not self._repeats:
            self.document.set_selection(self._held.alone)

    def finish(self) -> None:
        self.cancel()
        if self._gate is not None:
            self.editor.attach([self._held], self._gate, self._repeats)

    def cancel(self) -> None:
        self.scene.highlight(self.document.selection)

    def paint(self, painter: QPainter) -> None:
        draw_thread(painter, self._held.pos(), self.point)
