"""Every measure, beside the notes on the result."""

from PySide6.QtWidgets import QHBoxLayout, QPlainTextEdit

from relidraw.gui.document import Document
from relidraw.gui.results.tab import Findings, ResultsTab
from relidraw.gui.results.table import TextTable
from relidraw.io.report_tables import label_in, quantity_text, telling_quantities
from relidraw.model.quantities import CURVES, MEASURES
from relidraw.model.wording import counted


class FiguresTab(ResultsTab):
    title = "Figures"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.table, self.notes = TextTable(), QPlainTextEdit(readOnly=True)
        self.notes.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.notes, 1)

    def caption(self, findings: Findings) -> str:
        notes = findings.result.notes if findings.result else []
        return f"{self.title} ({counted(len(notes), 'note')})" if notes else self.title

    def present(self, findings: Findings) -> None:
        if (result := findings.result) is None:
            return
        at_horizon, margins = result.at(-1)
        shown = [
            (q, "", result.measures, result.margins) for q in telling_quantities(result, MEASURES, result.measures)
        ]
        shown += [
            (q, f" at {findings.time_text()}", at_horizon, margins)
            for q in telling_quantities(result, CURVES, at_horizon)
        ]
        rows = [
            (label_in(result, q) + when, quantity_text(q, figures, errors, findings.time_unit))
            for q, when, figures, errors in shown
        ]
        self.table.show_rows(("Figure", "Value"), rows, row_tips=[quantity.help for quantity, *_ in shown])
        self.notes.setPlainText("\n\n".join([*result.notes, f"Method: {result.method}, {result.solved_by}."]))
