"""A figure as a colour over two parameters."""

from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from relidraw.gui.copying import offer_copying
from relidraw.gui.plots.scale import scale_for
from relidraw.gui.studies.charts import series_of
from relidraw.gui.theme import colours
from relidraw.model.studies.saved import StudyResult
from relidraw.model.wording import number_text

_MOST_TICKS = 6


class HeatMap(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._study: StudyResult | None = None
        self._view = pg.PlotWidget(background=colours().paper, enableMenu=False)
        self._plot, self.image = self._view.getPlotItem(), pg.ImageItem()
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._view.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        offer_copying(self)
        self._plot.addItem(self.image)
        self._bar = pg.ColorBarItem(values=(0, 1), colorMap="viridis", interactive=False, colorMapMenu=False)
        self._bar.setImageItem(self.image, insert_in=self._plot)
        self._bar.axis.setWidth(80)
        for axis in (self._plot.getAxis("left"), self._plot.getAxis("bottom"), self._bar.axis):
            axis.enableAutoSIPrefix(False)
            axis.setTextPen(colours().faint_ink)
        self._view.scene().sigMouseMoved.connect(self._read_off)
        self.legend = QLabel(" ", textFormat=Qt.TextFormat.PlainText, indent=8)
        self.legend.setStyleSheet(f"background: {colours().paper}; color: {colours().ink}")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._view, 1)
        layout.addWidget(self.legend)

    def show_study(self, study: StudyResult, log_values: bool) -> None:
        assert study.second is not None
        self._study, values = study, np.array([series_of(study, line).values for line in study.lines]).T
        scale = scale_for(values.ravel(), log_values)
        places = scale.place(values)
        self.image.setVisible(bool(np.isfinite(places).any()))
        if self.image.isVisible():
            self.image.setImage(places, levels=(0, 1))
        self._bar.axis.setTicks([scale.ticks])
        self._plot.setRange(xRange=(0, values.shape[0]), yRange=(0, values.shape[1]), padding=0)
        for side, axis in (("bottom", study.axis), ("left", study.second)):
            ticks = [(place + 0.5, number_text(value, 3)) for place, value in enumerate(axis.values)]
            self._plot.getAxis(side).setTicks([ticks[:: -(-len(ticks) // _MOST_TICKS)]])
            self._plot.getAxis(side).setLabel(escape(axis.parameter or "Time"))

    def _read_off(self, position: QPointF) -> None:
        column, row = (int(np.floor(each)) for each in self._plot.vb.mapSceneToView(position).toTuple())
        if (study := self._study) and row in range(len(study.lines)) and column in range(len(study.axis.values)):
            line, across = (
                study.lines[row],
                f"{study.axis.parameter or 'Time'} = {number_text(study.axis.values[column])}",
            )
            self.legend.setText(f"At {across}, {line.name}: {series_of(study, line).text_at(column)}")
