"""Lays a report out as a document, which a picture or a printer can draw."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from html import escape

from PySide6.QtCore import QRectF, QUrl
from PySide6.QtGui import QColor, QImage, QPainter, QTextDocument

from relidraw.gui.kinds.presentation import presentations
from relidraw.gui.overlay import Overlay
from relidraw.gui.plots.chart import chart_of, labels_of, telling_keys
from relidraw.gui.plots.durability import saw_tooth_chart, shares_chart
from relidraw.gui.plots.importance import ranked_importance, shares_of_largest
from relidraw.gui.plots.maintenance import maintenance_chart
from relidraw.gui.report.content import Report
from relidraw.gui.report.pictures import Drawing, draw_chart, draw_scene
from relidraw.gui.results.headline import key_figures
from relidraw.gui.results.states_tab import state_rows, with_states
from relidraw.gui.results.tab import Findings
from relidraw.gui.theme import colours
from relidraw.io.report_tables import input_rows, method_text, result_tables
from relidraw.model.wording import counted
from relidraw.version import __version__

_MARGIN = 36
_WIDTH, _TALLEST_DIAGRAM = 1000, 1200
_LEAST_SHARPNESS, _MOST_SHARPNESS = 2, 5
_MOST_ROWS = 60
_MOST_PLOTS = 4
_TIMES_PER_TABLE = 6

Rows = Sequence[Sequence[object]]


class Page:
    """`sharpness` is the pixels for each unit of `document`. It rises as a diagram shrinks, to keep labels legible."""

    def __init__(self, report: Report) -> None:
        self._report, self._result = report, report.tabulated
        self._diagram = report.project.diagram(self._result.diagram).copy()
        self._findings = Findings(self._result, (), labels_of(self._diagram), report.project.time_unit)
        self._drawings: dict[str, Drawing] = {}
        self.sharpness = _LEAST_SHARPNESS
        self.document = QTextDocument()
        font = self.document.defaultFont()
        font.setPixelSize(13)
        self.document.setDefaultFont(font)
        self.document.setDocumentMargin(_MARGIN)
        parts = [self._title(), self._drawing(), self._key_figures(), self._plots(), *self._tables(), self._method()]
        self.document.setHtml(f'<body style="color: {colours().ink}">{"".join(parts)}</body>')
        self.document.setTextWidth(_WIDTH + 2 * _MARGIN)

    @property
    def title(self) -> str:
        return self._report.project.title or self._diagram.name

    def draw(self, painter: QPainter, part: QRectF) -> None:
        self.document.drawContents(painter, part)
        for drawing, place in self._placed_drawings():
            if part.contains(place.center()):
                painter.save()
                painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
                drawing(painter, place)
                painter.restore()

    def _room_for(self, drawing: Drawing, width: float, height: float) -> str:
        """The document only keeps the place, so that a drawing stays lines and text in SVG and PDF."""
        name, blank = f"drawing{len(self._drawings)}", QImage(1, 1, QImage.Format.Format_RGB32)
        blank.fill(QColor(colours().paper))
        self._drawings[name] = drawing
        self.document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), blank)
        return f'<img src="{name}" width="{math.ceil(width)}" height="{math.ceil(height)}">'

    def _placed_drawings(self) -> Iterator[tuple[Drawing, QRectF]]:
        block = self.document.begin()
        while block.isValid():
            for span in block.textFormats():
                if span.format.isImageFormat():
                    image, line = span.format.toImageFormat(), block.layout().lineForTextPosition(span.start)
                    room = QRectF(line.naturalTextRect().left(), line.y(), image.width(), image.height())
                    corner = self.document.documentLayout().blockBoundingRect(block).topLeft()
                    yield self._drawings[image.name()], room.translated(corner)
            block = block.next()

    def _title(self) -> str:
        title = escape(self.title)
        kind = self._diagram.schema.title
        subtitle = _faint(f"{kind}: {self._diagram.name}" if self._report.project.title else kind)
        return f'<div style="font-size: 26px; font-weight: bold">{title}</div><div>{subtitle}</div>'

    def _drawing(self) -> str:
        presentation = presentations()[self._diagram.kind]
        presentation.prepare(self._diagram)
        heat = shares_of_largest(ranked_importance(self._result, "birnbaum"))
        overlay = Overlay(heat=heat, captions=self._findings.node_captions())
        overlay = with_states(overlay, self._findings) if self._result.states else overlay
        scene = presentation.picture(self._report.project, self._diagram, overlay)
        bounds = scene.sceneRect().adjusted(-4, -4, 4, 4)
        zoom = min(1.2, _WIDTH / bounds.width(), _TALLEST_DIAGRAM / bounds.height())
        self.sharpness = min(max(math.ceil(1 / zoom), _LEAST_SHARPNESS), _MOST_SHARPNESS)
        picture = self._room_for(partial(draw_scene, scene, bounds), bounds.width() * zoom, bounds.height() * zoom)
        key = f"A deeper colour is a greater Birnbaum importance at {self._findings.time_text()}." if heat else ""
        key = "p is a state's long-run probability." if self._result.states else key
        key += " Each box shows its probability then." * bool(self._result.node_probabilities)
        return f'<p align="center">{picture}<br>{_faint(key)}</p>'

    def _key_figures(self) -> str:
        cells = "".join(
            f'<td align="center">{_faint(name)}<br><b style="font-size: 22px">{escape(value)}</b></td>'
            for name, value, _ in key_figures(self._findings)
        )
        row = f'<tr bgcolor="{colours().accent_wash}">{cells}</tr>'
        return f'<table width="100%" cellspacing="0" cellpadding="10" style="margin-top: 10px">{row}</table>'

    def _plots(self) -> str:
        plotted, cells = self._report.plotted, []
        labels, unit, study = self._findings.labels, self._findings.time_unit, self._result.maintenance
        charts = [chart_of(plotted, key, labels, unit) for key in telling_keys(plotted)[:_MOST_PLOTS]]
        charts = [*filter(None, (saw_tooth_chart(plotted, unit), shares_chart(plotted, unit))), *charts][:_MOST_PLOTS]
        for chart in [maintenance_chart(study, key, unit) for key in study.curves] if study else charts:
            drawing = partial(draw_chart, chart, self._report.request.log_time)
            room = self._room_for(drawing, _WIDTH // 2 - 10, _WIDTH // 4 + 30)
            cells.append(f'<td style="padding-top: 14px">{_heading(chart.title)}{room}</td>')
        rows = "".join(f"<tr>{''.join(cells[first : first + 2])}</tr>" for first in range(0, len(cells), 2))
        return f'<table width="100%">{rows}</table>'

    def _tables(self) -> Iterator[str]:
        result, labels, project = self._result, self._findings.labels, self._report.project
        ranking = ranked_importance(result, "birnbaum") or result.importance
        named = replace(
            result,
            importance={_named(name, labels.get(name, name)): result.importance[name] for name in ranking},
            state_curves={_named(name, labels.get(name, name)): row for name, row in result.state_curves.items()},
            states={},
            notes=[],
        )
        for table in result_tables(project, named):
            if not table.runs_over_time:
                yield _table(table.title, table.header, table.rows)
            elif self._report.request.times:
                rows = table.rows[:_MOST_ROWS]
                for first in range(0, len(rows), _TIMES_PER_TABLE):
                    header, *turned = zip(table.header, *rows[first : first + _TIMES_PER_TABLE], strict=True)
                    yield _table(table.title, header, turned)
                yield _omission(len(table.rows), "more time")
        yield _table("States", *state_rows(self._findings))
        yield _table("Inputs", ("Diagram", "Element", "Given"), input_rows(project, result.diagram, result.parameters))
        yield _table("Notes", (), [(note,) for note in dict.fromkeys(result.notes + self._report.plotted.notes)])

    def _method(self) -> str:
        method = f"{method_text(self._result)}, {self._result.solved_by}"
        return f"<p>{_faint(f'Method: {method}. Relidraw {__version__}.')}</p>"


def _named(node_id: str, label: str) -> str:
    return label if label == node_id else f"{label} ({node_id})"


def _faint(text: str) -> str:
    return f'<span style="color: {colours().faint_ink}">{escape(text)}</span>'


def _heading(text: str) -> str:
    return f'<p style="font-size: 16px; font-weight: bold; margin-top: 16px; margin-bottom: 4px">{escape(text)}</p>'


def _omission(total: int, noun: str) -> str:
    return f"<p>{_faint(f'The CSV report has {counted(total - _MOST_ROWS, noun)}.')}</p>" if total > _MOST_ROWS else ""


def _table(title: str, header: Sequence[object], rows: Rows) -> str:
    if not rows:
        return ""
    lines = ["".join(f'<th align="left">{escape(str(cell))}</th>' for cell in header)] if header else []
    lines += ["".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows[:_MOST_ROWS]]
    shades = (colours().window, colours().paper)
    first, *rest = (f'<tr bgcolor="{shades[index % 2]}">{line}</tr>' for index, line in enumerate(lines))
    # A head is repeated on each page.
    body = (f"<thead>{first}</thead>" if header else first) + "".join(rest)
    table = f'<table width="100%" cellspacing="0" cellpadding="4">{body}</table>'
    return _heading(title) + table + _omission(len(rows), "more row")
