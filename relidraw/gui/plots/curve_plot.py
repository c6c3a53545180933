"""Curves over time, with a legend that reads their values off at the pointer."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QColor, QEnterEvent, QResizeEvent
from PySide6.QtWidgets import QGraphicsPathItem, QLabel, QSizePolicy, QVBoxLayout, QWidget

from relidraw.gui.copying import offer_copying
from relidraw.gui.plots.chart import Chart
from relidraw.gui.plots.legend import legend_markup
from relidraw.gui.plots.plot_view import PlotView
from relidraw.gui.plots.scale import Scale, scale_for
from relidraw.gui.plots.zoom_bar import ZoomBar
from relidraw.gui.theme import colours
from relidraw.io.reports.figures import with_unit
from relidraw.model.figures import Floats

# Closer to 1 than this, a probability is drawn from its complement, which still has digits.
_NEARLY_ONE = 1e-6
_THINNEST_BAND = 0.002


class CurvePlot(QWidget):
    """A zoom lasts for as long as the same figure is shown on the same sort of axes."""

    def __init__(self, parent: QWidget | None = None, line_width: float = 2, has_legend: bool = True) -> None:
        super().__init__(parent)
        self._line_width = line_width
        self.chart: Chart | None = None
        self._log_time = self._log_values = False
        self._places = np.empty(0)
        self._lines: list[pg.PlotCurveItem] = []
        self._bands: list[QGraphicsPathItem] = []
        self.view = PlotView()
        self._plot = self.view.getPlotItem()
        self._points, self._bars = pg.ScatterPlotItem(pxMode=True), pg.PlotCurveItem(connect="pairs")
        self._points.setZValue(1)
        self._cursor = pg.InfiniteLine(pen=pg.mkPen(colours().faint_ink, style=Qt.PenStyle.DashLine))
        self._cursor.hide()
        for item in (self._points, self._bars, self._cursor):
            self._plot.addItem(item)
        self.view.scene().sigMouseMoved.connect(self._follow_pointer)
        self.view.box.zoomed.connect(self._draw)
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True, indent=8)
        self.legend.setStyleSheet(f"QLabel {{ background: {colours().paper}; color: {colours().ink} }}")
        self.legend.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.legend)
        self.legend.setVisible(has_legend)
        self.zoom_bar = ZoomBar(self, self.view.box)
        offer_copying(self, without=self.zoom_bar)

    def show_chart(self, chart: Chart, log_time: bool = False, log_values: bool = False) -> None:
        if (old := self.chart) is not None:
            for zoom, is_same in zip(
                self.view.box.zooms, (old.across == chart.across, old.title == chart.title), strict=True
            ):
                if not is_same:
                    zoom.reset()
        self.chart, self._log_time, self._log_values = chart, log_time, log_values
        self._draw()

    def _draw(self) -> None:
        if (chart := self.chart) is None:
            return
        time_zoom, value_zoom = self.view.box.zooms
        below_one = not self._log_values and _is_nearly_one(chart)
        curves = [-s.complement if below_one and s.complement is not None else s.values for s in chart.series]
        across = time_zoom.follow(scale_for(chart.times, self._log_time, tight=True))
        self._places = across.place(chart.times)
        # Unless they are zoomed too, the values fill the plot over the times that are in sight.
        fitted = _in_sight(self._places) if time_zoom.is_zoomed and not value_zoom.is_zoomed else slice(None)
        values = np.concatenate([np.empty(0), *(curve[fitted] for curve in curves)])
        upward = value_zoom.follow(scale_for(values, self._log_values, below_one=below_one))
        self._draw_lines(chart, curves, upward)
        self._draw_bands(chart, curves, upward)
        self._draw_points(chart, curves, across, upward)
        self.view.show_axes(across, upward, with_unit(chart.across, "time", chart.time_unit))
        self.zoom_bar.present(self.underMouse())
        self._read_off()

    def _draw_lines(self, chart: Chart, curves: list[Floats], upward: Scale) -> None:
        while len(self._lines) < len(curves):
            self._lines.append(pg.PlotCurveItem(antialias=True))
            self._plot.addItem(self._lines[-1])
        for index, line in enumerate(self._lines):
            line.setVisible(index < len(curves))
        for line, series, values in zip(self._lines, chart.series, curves, strict=False):
            heights = upward.place(values)
            drawn = np.isfinite(heights) & np.isfinite(self._places)
            width = self._line_width / 2 if series.is_check else self._line_width
            pen = pg.mkPen(colours().series[chart.colour_index(series)], width=width)
            pen.setStyle(Qt.PenStyle.DashLine if series.is_other else Qt.PenStyle.SolidLine)
            joins = drawn & np.roll(drawn, -1)
            line.setData(np.nan_to_num(self._places), np.nan_to_num(heights), pen=pen, connect=joins)

    def _draw_bands(self, chart: Chart, curves: list[Floats], upward: Scale) -> None:
        for band in self._bands:
            self._plot.removeItem(band)
        self._bands = []
        for series, values in zip(chart.series, curves, strict=True):
            if series.margin is None or chart.shows_points:
                continue
            low, high = (
                np.nan_to_num(upward.place(values - series.margin), nan=-1),
                upward.place(values + series.margin),
            )
            drawn = np.isfinite(high) & np.isfinite(self._places)
            if (high - low)[drawn].max(initial=0) > _THINNEST_BAND:
                across = np.concatenate([self._places[drawn], self._places[drawn][::-1]])
                band = QGraphicsPathItem(pg.arrayToQPath(across, np.concatenate([high[drawn], low[drawn][::-1]])))
                band.setPen(Qt.PenStyle.NoPen)
                band.setBrush(QColor(colours().series[chart.colour_index(series)]))
                band.setOpacity(0.3)
                self._plot.addItem(band)
                self._bands.append(band)

    def _draw_points(self, chart: Chart, curves: list[Floats], across: Scale, upward: Scale) -> None:
        """Each evaluated point with its error bar, and each best point as a diamond."""
        spots: list[dict[str, Any]] = []
        bars = [np.empty((0, 2))]
        for index, (series, values) in enumerate(zip(chart.series, curves, strict=True)) if chart.shows_points else ():
            drawn = np.isfinite(heights := upward.place(values)) & np.isfinite(self._places)
            look: dict[str, Any] = {"size": 5, "pen": None, "brush": colours().series[index]}
            spots += [{"pos": place, **look} for place in zip(self._places[drawn], heights[drawn], strict=True)]
            if series.margin is not None and (erring := drawn & (series.margin > 0)).any():
                ends = [np.nan_to_num(upward.place(values + side * series.margin), nan=-1)[erring] for side in (-1, 1)]
                bars.append(np.column_stack([np.repeat(self._places[erring], 2), np.ravel(ends, order="F")]))
        for mark in chart.marks:
            place = across.place(np.array(mark.across)), upward.place(np.array(mark.value - upward.below_one))
            look = {"size": 15, "symbol": "d", "pen": colours().ink, "brush": colours().series[mark.series]}
            spots += [{"pos": tuple(map(float, place)), **look}] * bool(np.isfinite(place).all())
        for item in (self._points, self._bars):
            item.setVisible(bool(spots))
        if spots:
            self._points.setData(spots)
            self._bars.setData(*np.concatenate(bars).T, pen=pg.mkPen(colours().line), connect="pairs")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.zoom_bar.present(self.underMouse())

    def enterEvent(self, event: QEnterEvent) -> None:
        self.zoom_bar.present(is_pointed_at=True)

    def leaveEvent(self, event: QEvent) -> None:
        self.zoom_bar.present(is_pointed_at=False)
        self._cursor.hide()
        self._read_off()

    def _follow_pointer(self, position: QPointF) -> None:
        self._cursor.setPos(self._plot.vb.mapSceneToView(position).x())
        self._cursor.show()
        self._read_off()

    def _read_off(self) -> None:
        """At the pointer, or else at the last time in sight."""
        if (chart := self.chart) is None:
            return
        index = None
        if len(self._places) and (chart.reads_at_rest or self._cursor.isVisible()):
            place = self._cursor.value() if self._cursor.isVisible() else 1
            distances = np.nan_to_num(np.abs(self._places - place), nan=np.inf)
            index = len(distances) - 1 - int(distances[::-1].argmin())
        self.legend.setText(legend_markup(chart, index))
        self.view.setToolTip("" if self.legend.isVisibleTo(self) else self.legend.text())


def _is_nearly_one(chart: Chart) -> bool:
    rests = [series.complement for series in chart.series if series.complement is not None]
    is_lone = sum(not (series.is_check or series.is_other) for series in chart.series) == 1
    return is_lone and len(rests) == len(chart.series) and 0 < max(np.nan_to_num(r).max() for r in rests) < _NEARLY_ONE


def _in_sight(places: Floats) -> slice:
    """With the point beyond each end, since the line to it is in sight too."""
    ordered = np.nan_to_num(places, nan=-np.inf)
    return slice(max(int(np.searchsorted(ordered, 0)) - 1, 0), int(np.searchsorted(ordered, 1)) + 1)
