"""Curves over time, with a legend that reads their values off at the pointer."""

from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsPathItem, QLabel, QSizePolicy, QVBoxLayout, QWidget

from relidraw.gui.copying import offer_copying
from relidraw.gui.plots.chart import Chart
from relidraw.gui.plots.scale import Scale, scale_for
from relidraw.gui.theme import colours
from relidraw.io.reports.figures import with_unit
from relidraw.model.figures import Floats
from relidraw.model.wording import number_text

# Closer to 1 than this, a probability is drawn from its complement, which still has digits.
_NEARLY_ONE = 1e-6
_LONGEST_NAME = 28
_OVERHANG = 30
_THINNEST_BAND = 0.002


class _TimeAxis(pg.AxisItem):  # type: ignore[misc]
    def boundingRect(self) -> QRectF:
        """pyqtgraph leaves out a label that overhangs this rectangle, as those of the end ticks would."""
        return QRectF(super().boundingRect()).adjusted(-_OVERHANG, 0, _OVERHANG, 0)


class CurvePlot(QWidget):
    def __init__(self, parent: QWidget | None = None, line_width: float = 2, has_legend: bool = True) -> None:
        super().__init__(parent)
        self._line_width = line_width
        self.chart: Chart | None = None
        self._places = np.empty(0)
        self._lines: list[pg.PlotCurveItem] = []
        self._bands: list[QGraphicsPathItem] = []
        self.view = pg.PlotWidget(
            background=colours().paper, enableMenu=False, axisItems={"bottom": _TimeAxis("bottom")}
        )
        self.view.setMinimumHeight(80)
        self._plot = self.view.getPlotItem()
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._plot.setRange(xRange=(-0.005, 1.005), yRange=(-0.06, 1.06), padding=0)
        self._plot.layout.setContentsMargins(2, 4, _OVERHANG, 2)
        self._plot.showGrid(True, True, 0.15)
        for side in ("left", "bottom"):
            axis = self._plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colours().faint_ink)
            axis.setTextPen(colours().faint_ink)
            axis.setStyle(hideOverlappingLabels=False)
        self._plot.getAxis("bottom").setHeight(2 * self.fontMetrics().height() + 2)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        offer_copying(self)
        self._points, self._bars = pg.ScatterPlotItem(pxMode=True), pg.PlotCurveItem(connect="pairs")
        self._points.setZValue(1)
        self._plot.addItem(self._points)
        self._plot.addItem(self._bars)
        self._cursor = pg.InfiniteLine(pen=pg.mkPen(colours().faint_ink, style=Qt.PenStyle.DashLine))
        self._cursor.hide()
        self._plot.addItem(self._cursor)
        self.view.scene().sigMouseMoved.connect(self._follow_pointer)
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True, indent=8)
        self.legend.setStyleSheet(f"background: {colours().paper}; color: {colours().ink}")
        self.legend.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.legend)
        self.legend.setVisible(has_legend)

    def show_chart(self, chart: Chart, log_time: bool = False, log_values: bool = False) -> None:
        self.chart = chart
        curves = [series.values for series in chart.series]
        rests = [series.complement for series in chart.series if series.complement is not None]
        is_lone = sum(not (series.is_check or series.is_other) for series in chart.series) == 1
        below_one = (
            is_lone
            and not log_values
            and bool(rests)
            and 0 < max(np.nan_to_num(rest).max() for rest in rests) < _NEARLY_ONE
        )
        curves = [-rest for rest in rests] if below_one else curves
        across = scale_for(chart.times, log_time, tight=True)
        upward = scale_for(np.concatenate([np.empty(0), *curves]), log_values, below_one=below_one)
        self._places = across.place(chart.times)
        while len(self._lines) < len(curves):
            self._lines.append(pg.PlotCurveItem(antialias=True))
            self._plot.addItem(self._lines[-1])
        for index, line in enumerate(self._lines):
            line.setVisible(index < len(curves))
            if index < len(curves):
                heights = upward.place(curves[index])
                drawn = np.isfinite(heights) & np.isfinite(self._places)
                series = chart.series[index]
                width = self._line_width / 2 if series.is_check else self._line_width
                pen = pg.mkPen(colours().series[chart.colour_index(series)], width=width)
                pen.setStyle(Qt.PenStyle.DashLine if series.is_other else Qt.PenStyle.SolidLine)
                joins = drawn & np.roll(drawn, -1)
                line.setData(np.nan_to_num(self._places), np.nan_to_num(heights), pen=pen, connect=joins)
        self._draw_bands(chart, curves, upward)
        self._draw_points(chart, curves, across, upward, below_one)
        self._plot.getAxis("bottom").setTicks([across.ticks])
        self._plot.getAxis("bottom").setLabel(escape(with_unit(chart.across, "time", chart.time_unit)))
        self._plot.getAxis("left").setTicks([upward.ticks])
        self._plot.getAxis("left").setWidth(max(self.fontMetrics().horizontalAdvance(t) for _, t in upward.ticks) + 14)
        self._read_off()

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

    def _draw_points(self, chart: Chart, curves: list[Floats], across: Scale, upward: Scale, below_one: bool) -> None:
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
            place = across.place(np.array(mark.across)), upward.place(np.array(mark.value - below_one))
            look = {"size": 15, "symbol": "d", "pen": colours().ink, "brush": colours().series[mark.series]}
            spots += [{"pos": tuple(map(float, place)), **look}] * bool(np.isfinite(place).all())
        self._points.setData(spots)
        self._bars.setData(*np.concatenate(bars).T, pen=pg.mkPen(colours().line), connect="pairs")

    def leaveEvent(self, event: QEvent) -> None:
        self._cursor.hide()
        self._read_off()

    def _follow_pointer(self, position: QPointF) -> None:
        self._cursor.setPos(self._plot.vb.mapSceneToView(position).x())
        self._cursor.show()
        self._read_off()

    def _read_off(self) -> None:
        if (chart := self.chart) is None or not chart.series:
            self.legend.setText("This curve is not available for this diagram. See the notes under Figures.")
            return
        index = -1
        if self._cursor.isVisible():
            index = int(np.nan_to_num(np.abs(self._places - self._cursor.value()), nan=np.inf).argmin())
        name = "" if chart.across == "Time" else f"{chart.across} = "
        entries = [_unbroken(f"At {name}{number_text(float(chart.times[index]))} {chart.time_unit}".rstrip())]
        is_read = chart.reads_at_rest or self._cursor.isVisible()
        entries = entries if is_read else []
        for series in chart.series:
            colour = colours().series[chart.colour_index(series)]
            name = series.name if len(series.name) <= _LONGEST_NAME else f"{series.name[: _LONGEST_NAME - 1]}…"
            if series.is_check and len(chart.series) > 2:
                continue
            name = "Simulated" if series.is_check else name
            value = f":&nbsp;<b>{_unbroken(series.text_at(index))}</b>" if is_read else ""
            entries.append(f'<span style="color: {colour}">■</span>&nbsp;{_unbroken(name)}{value}')
        self.legend.setText("&nbsp; ".join(entries))
        self.view.setToolTip("" if self.legend.isVisibleTo(self) else self.legend.text())


def _unbroken(text: str) -> str:
    return escape(text).replace(" ", "&nbsp;")
