"""Pictures to the clipboard."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from relidraw.gui.document import Document
from relidraw.gui.kinds.presentation import presentations
from relidraw.gui.overlay import Overlay
from relidraw.gui.report.raster import draw_scene, image_of, widget_image

_SHARPNESS, _LONGEST_SIDE = 2, 8000


def offer_copying(plot: QWidget, without: QWidget | None = None) -> None:
    """By a right-click, or by the usual keys while it has the focus. `without` is a control that lies over it."""
    action = QAction("&Copy picture", plot)
    action.setShortcut(QKeySequence.StandardKey.Copy)
    action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    action.triggered.connect(lambda: _copy_plot(plot, without))
    plot.addAction(action)
    plot.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


def _copy_plot(plot: QWidget, without: QWidget | None) -> None:
    hidden = [without] if without is not None and without.isVisible() else []
    for control in hidden:
        control.hide()
    QApplication.clipboard().setImage(widget_image(plot, max(_SHARPNESS, plot.devicePixelRatio())))
    for control in hidden:
        control.show()


def copy_diagram(document: Document, overlay: Overlay) -> None:
    scene = presentations()[document.diagram.kind].picture(document.project, document.diagram, overlay)
    bounds = scene.sceneRect().adjusted(-8, -8, 8, 8)
    sharpness = min(_SHARPNESS, _LONGEST_SIDE / max(bounds.width(), bounds.height()))
    QApplication.clipboard().setImage(image_of(partial(draw_scene, scene, bounds), bounds.size(), sharpness))
