"""Strokes and lettering that the items share."""

import html
from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

# Below this scale lettering cannot be read, and drawing it is most of a repaint.
LEAST_SCALE_FOR_TEXT = 0.3


@cache
def font(pixels: int, bold: bool = False) -> QFont:
    made = QFont()
    made.setPixelSize(pixels)
    made.setBold(bold)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return made


def pen(colour: str, width: float = 1.5, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def blend(base: str, tint: str, share: float) -> QColor:
    a, b, share = QColor(base), QColor(tint), min(1.0, max(0.0, share))
    pairs = ((a.red(), b.red()), (a.green(), b.green()), (a.blue(), b.blue()))
    red, green, blue = (round(low + (high - low) * share) for low, high in pairs)
    return QColor(red, green, blue)


def text_width(text: str, pixels: int, bold: bool = False) -> float:
    return QFontMetricsF(font(pixels, bold)).horizontalAdvance(text)


def draw_text(painter: QPainter, box: QRectF, text: str, colour: str, pixels: int = 12, bold: bool = False) -> None:
    """One centred line, which shrinks a little and is then cut short to fit."""
    if painter.worldTransform().m11() < LEAST_SCALE_FOR_TEXT:
        return
    text = " ".join(text[:200].split())
    pixels = next((size for size in (pixels, pixels - 1) if text_width(text, size, bold) <= box.width()), pixels - 2)
    painter.setFont(font(pixels, bold))
    painter.setPen(QColor(colour))
    shown = QFontMetricsF(font(pixels, bold)).elidedText(text, Qt.TextElideMode.ElideRight, box.width() + 1)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, shown)


def arrow_head(tip: QPointF, behind: QPointF, size: float = 9) -> QPolygonF:
    along = tip - behind
    along *= size / (QPointF.dotProduct(along, along) ** 0.5 or 1)
    across = QPointF(-along.y(), along.x()) * 0.42
    return QPolygonF([tip, tip - along + across, tip - along - across])


def tooltip_of_lines(lines: list[str]) -> str:
    return f"<qt>{'<br>'.join(html.escape(line[:400]) for line in lines)}</qt>" if lines else ""
