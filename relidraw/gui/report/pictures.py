"""The diagram and the plots of a report, as images."""

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QApplication, QGraphicsScene, QWidget

from relidraw.gui.plots.chart import Chart
from relidraw.gui.plots.curve_plot import CurvePlot
from relidraw.gui.theme import colours


def scene_image(scene: QGraphicsScene, pixels: QSizeF, source: QRectF) -> QImage:
    image = QImage(pixels.toSize().expandedTo(QSize(1, 1)), QImage.Format.Format_RGB32)
    image.fill(QColor(colours().paper))
    with QPainter(image) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        scene.render(painter, QRectF(image.rect()), source)
    return image


def plot_image(chart: Chart, width: int, height: int, log_time: bool, sharpness: int) -> QImage:
    plot = CurvePlot(line_width=2 * sharpness)
    plot.show_chart(chart, log_time)
    return widget_image(plot, width, height, sharpness)


def widget_image(widget: QWidget, width: int, height: int, sharpness: int) -> QImage:
    # As a window of its own, a plot would make Qt's offscreen platform print warnings.
    holder = QWidget()
    widget.setParent(holder)
    holder.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.resize(width, height)
    holder.resize(width, height)
    holder.show()
    # The axes are laid out by posted events.
    QApplication.sendPostedEvents()
    image = QImage(widget.size() * sharpness, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(sharpness)
    image.fill(QColor(colours().paper))
    widget.render(image)
    holder.close()
    image.setDevicePixelRatio(1)
    return image
