"""A report as one picture."""

import math
import sys

from PySide6.QtCore import QBuffer, QIODevice, QRectF
from PySide6.QtGui import QColor, QFontDatabase, QImage, QPainter, QTextDocument
from PySide6.QtWidgets import QApplication

from relidraw.gui.report.content import Report
from relidraw.gui.report.page import Page
from relidraw.gui.report.pictures import Drawing
from relidraw.gui.theme import colours
from relidraw.model.errors import ModelError

_MOST_PIXELS = 120e6
_INCHES_PER_METRE = 39.37


def png_report(report: Report) -> bytes:
    ensure_application()
    page = Page(report)
    scale = report.width / page.document.size().width() if report.width else page.sharpness
    return png_of(page.document, scale, page.draw)


def png_of(document: QTextDocument, sharpness: float, draw: Drawing | None = None) -> bytes:
    size = document.size()
    scale = min(sharpness, math.sqrt(_MOST_PIXELS / (size.width() * size.height())))
    image = QImage((size * scale).toSize(), QImage.Format.Format_RGB32)
    image.fill(QColor(colours().paper))
    with QPainter(image) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter.scale(scale, scale)
        (draw or document.drawContents)(painter, QRectF(0, 0, size.width(), size.height()))
    image.setDotsPerMeterX(round(150 * scale * _INCHES_PER_METRE))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if not image.save(buffer, "PNG"):  # type: ignore[call-overload]
        raise ModelError("The report is too large for a picture. Export it as CSV.")
    return bytes(buffer.data().data())


def ensure_application() -> None:
    if QApplication.instance() is None:
        # Windows and macOS always have their own platform, and only that one finds their fonts.
        QApplication(["relidraw"] + ([] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]))
    if not QFontDatabase.families():
        raise ModelError("No font is installed, so a picture would have no text. Install one, such as DejaVu Sans.")
