"""A report as one picture."""

import sys

from PySide6.QtGui import QFontDatabase, QTextDocument
from PySide6.QtWidgets import QApplication

from relidraw.gui.report.content import Report
from relidraw.gui.report.page import Page
from relidraw.gui.report.raster import image_of, png_bytes
from relidraw.model.errors import ModelError


def png_report(report: Report) -> bytes:
    ensure_application()
    page = Page(report)
    size = page.document.size()
    return png_bytes(image_of(page.draw, size, report.width / size.width() if report.width else page.sharpness))


def png_of(document: QTextDocument, sharpness: float) -> bytes:
    return png_bytes(image_of(document.drawContents, document.size(), sharpness))


def ensure_application() -> None:
    if QApplication.instance() is None:
        # Windows and macOS always have their own platform, and only that one finds their fonts.
        QApplication(["relidraw"] + ([] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]))
    if not QFontDatabase.families():
        raise ModelError("No font is installed, so a picture would have no text. Install one, such as DejaVu Sans.")
