"""The picture of a fault tree: a named box for each node, over its symbol."""

from __future__ import annotations

from collections.abc import Collection

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsScene, QStyleOptionGraphicsItem, QWidget

from relidraw.gui.canvas.blocks.items import summary
from relidraw.gui.canvas.items import ElementItem, Marks
from relidraw.gui.canvas.painting import blend, draw_text, pen, text_width
from relidraw.gui.canvas.tags import draw_tags
from relidraw.gui.canvas.tree.symbols import EVENT, SYMBOLS, TRANSFER
from relidraw.gui.overlay import Overlay
from relidraw.gui.style import icon
from relidraw.gui.theme import colours
from relidraw.model.diagram import Diagram
from relidraw.model.editing.common_cause import groups_by_member
from relidraw.model.editing.trees import Place, outline
from relidraw.model.wording import raw_number_text

COLUMN, ROW = 122, 104
BOX = QRectF(-56, -20, 112, 38)
SYMBOL_CENTRE = QPointF(0, 40)
FOLD_BUTTON = QRectF(-42, 32, 16, 16)


class TreeItem(ElementItem):
    def __init__(self, place: Place, diagram: Diagram, group: object) -> None:
        super().__init__()
        self.place, self.node, self._group = place, diagram.node(place.node), group
        self._inputs = len(diagram.graph.pred[place.node])
        self._is_repeated = len(diagram.graph.succ[place.node]) > 1 or "same_as" in self.node.fields
        self.setPos(place.column * COLUMN, place.depth * ROW)

    @property
    def folds(self) -> bool:
        return self.place.is_first and self._inputs > 0

    def boundingRect(self) -> QRectF:
        return QRectF(-61, -30, 122, 96)

    def description(self) -> list[str]:
        lines = [self.node.label, self.node.fields.get("note", ""), "It appears more than once." * self._is_repeated]
        return [*filter(None, lines), *([" ".join(summary(self.node.fields))] if self.node.type == "event" else [])]

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        theme, marks = colours(), self.marks
        if self.is_highlighted:
            painter.setPen(pen(blend(theme.paper, theme.accent, 0.45).name(), 8))
            painter.drawRoundedRect(BOX, 4, 4)
        painter.setPen(pen(theme.error if marks.problems else theme.line, 2 if marks.problems else 1.5))
        painter.drawLine(QPointF(0, BOX.bottom()), SYMBOL_CENTRE)
        painter.setBrush(blend(theme.error_wash if marks.problems else theme.node, theme.heat, marks.heat))
        painter.drawRoundedRect(BOX, 4, 4)
        self._paint_symbol(painter)
        draw_text(
            painter, QRectF(-53, -17 if marks.caption else -9, 106, 17), self.node.label, theme.ink, 13, bold=True
        )
        ink = blend(theme.ink, theme.paper, 0.6 if marks.is_stale else 0).name()
        draw_text(painter, QRectF(-53, 0, 106, 15), marks.caption, ink, 12)
        draw_tags(painter, BOX.topLeft() + QPointF(2, -3), self.node.fields, self._group)
        signs = [
            ("repeat-variant", self._is_repeated),
            ("wrench", "repair" in self.node.fields),
            ("clipboard-check-outline", "test_interval" in self.node.fields),
        ]
        for place, name in enumerate(name for name, is_shown in signs if is_shown):
            icon(name).paint(painter, QRect(22 + 18 * (place % 2), 22 + 18 * (place // 2), 17, 17))
        if self.folds:
            painter.setPen(pen(theme.faint_ink, 1))
            painter.setBrush(QColor(theme.accent_wash if self.place.hidden_inputs else theme.paper))
            painter.drawRoundedRect(FOLD_BUTTON, 3, 3)
            draw_text(painter, FOLD_BUTTON, "−" if self.place.children else "+", theme.ink, 13, bold=True)
        if hidden := self.place.hidden_inputs:
            text = f"{hidden:,} more" if self.place.children else f"{hidden:,} in"
            draw_text(painter, QRectF(22, 42, text_width(text, 11) + 2, 14), text, theme.faint_ink, 11)

    def _paint_symbol(self, painter: QPainter) -> None:
        op = self.node.fields.get("op")
        symbol = (
            EVENT if self.node.type == "event" else SYMBOLS.get(op or "", EVENT) if self.place.is_first else TRANSFER
        )
        painter.setBrush(QColor(colours().paper if self.node.type == "event" else colours().accent_wash))
        painter.drawPath(symbol.translated(SYMBOL_CENTRE))
        if op == "at_least" and self.place.is_first:
            text = f"{raw_number_text(self.node.fields.get('k', '?'))}/{self._inputs}"
            draw_text(painter, QRectF(-16, 34, 32, 14), text, colours().ink, 11, bold=True)


class TreeScene(QGraphicsScene):
    def __init__(self) -> None:
        super().__init__()
        self.shown: list[TreeItem] = []
        self._name = ""
        self._lines = QGraphicsPathItem()
        self._lines.setZValue(-1)
        self.addItem(self._lines)

    def follow(self, diagram: Diagram, unfolded: Collection[str]) -> None:
        for item in self.shown:
            self.removeItem(item)
        groups, lines, self._name = groups_by_member(diagram), QPainterPath(), diagram.name
        self.shown = [TreeItem(place, diagram, groups.get(place.node)) for place in outline(diagram, unfolded)]
        for item in self.shown:
            self.addItem(item)
            if (parent := item.place.parent) is not None:
                lines.moveTo(QPointF(parent.column * COLUMN, parent.depth * ROW) + SYMBOL_CENTRE)
                lines.lineTo(parent.column * COLUMN, item.y() - 36)
                lines.lineTo(item.x(), item.y() - 36)
                lines.lineTo(item.pos())
        self._lines.setPen(pen(colours().line))
        self._lines.setPath(lines)

    def item_at(self, point: QPointF) -> TreeItem | None:
        items = self.items(point, Qt.ItemSelectionMode.IntersectsItemBoundingRect)
        return next((item for item in items if isinstance(item, TreeItem)), None)

    def show_overlay(self, overlay: Overlay) -> None:
        problems = [problem for problem in overlay.problems if problem.diagram == self._name]
        for item in self.shown:
            name = item.node.id
            own = tuple(problem.message for problem in problems if problem.node == name)
            item.set_marks(Marks(overlay.heat.get(name, 0.0), overlay.captions.get(name, ""), own, overlay.is_stale))
            item.setToolTip(item.tooltip())
