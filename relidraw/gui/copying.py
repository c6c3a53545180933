"""Pictures to the clipboard."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QImage, QKeySequence, QPainter
from PySide6.QtWidgets import QApplication, QWidget

from relidraw.gui.document import Document
from relidraw.gui.kinds.presentation import presentations
from relidraw.gui.overlay import Overlay
from relidraw.gui.theme import colours

_SHARPNESS, _LONGEST_SIDE = 2, 8000


def offer_copying(plot: QWidget) -> None:
    """By a right-click, or by the usual keys while it has the focus."""
    action = QAction("&Copy picture", plot)
    action.setShortcut(QKeySequence.StandardKey.Copy)
    action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    action.triggered.connect(lambda: QApplication.clipboard().setImage(plot.grab().toImage()))
    plot.addAction(action)
    plot.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


def copy_diagram(document: Document, overlay: Overlay) -> None:
    scene = presentations()[document.diagram.kind].picture(document.project, document.diagram, overlay)
    bounds = scene.sceneRect().adjusted(-8, -8, 8, 8)
    zoom = min(_SHARPNESS, _LONGEST_SIDE / max(bounds.width(), bounds.height()))
    image = QImage((bounds.size() * zoom).toSize().expandedTo(QSize(1, 1)), QImage.Format.Format_RGB32)
    image.fill(QColor(colours().paper))
    with QPainter(image) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        scene.render(painter, image.rect(), bounds)
    QApplication.clipboard().setImage(image)
