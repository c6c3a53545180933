"""The figures of each state, in a table and as captions on the canvas."""

import math
from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout

from relidraw.gui.document import Document
from relidraw.gui.overlay import Overlay
from relidraw.gui.results.tab import Findings, ResultsTab
from relidraw.gui.results.table import TextTable
from relidraw.io.reports.figures import definition, figure_of, with_unit
from relidraw.io.reports.table import Table
from relidraw.model.quantities import STATE_FIGURES
from relidraw.model.result import Result
from relidraw.model.wording import number_text, probability_text, uncertain_text


def probability_texts(result: Result, digits: int = 6) -> dict[str, str]:
    """Each state's long-run probability. Only the likeliest can be near 1, and the others make up its complement."""
    chances = {name: figures["probability"] for name, figures in result.states.items() if "probability" in figures}
    rest = math.fsum(sorted(chances.values())[:-1])
    margins = {name: row.get("probability", 0) for name, row in result.other_margins.states.items()}
    return {
        name: uncertain_text(chance, margins[name])
        if margins.get(name)
        else probability_text(min(chance, 1.0), rest, digits)
        for name, chance in chances.items()
    }


def with_states(overlay: Overlay, findings: Findings) -> Overlay:
    if (result := findings.result) is None:
        return overlay
    sojourns = {
        name: f"stays {number_text(row.get('mean_sojourn'), 4)} {findings.time_unit}".rstrip()
        for name, row in result.states.items()
    }
    captions = {name: f"p = {text}" for name, text in probability_texts(result, digits=4).items()}
    return replace(overlay, captions=captions, sojourns=sojourns)


def states_table(findings: Findings) -> Table:
    unit, rows = findings.time_unit, []
    defined = {with_unit(q.label, q.unit, unit): definition(q, unit) for q in STATE_FIGURES.values()}
    if (result := findings.result) is not None:
        chances, margins = probability_texts(result), result.other_margins.states
        for name, figures in result.states.items():
            texts = {key: str(figure_of(q, figures, margins.get(name, {}))) for key, q in STATE_FIGURES.items()}
            texts["probability"] = chances.get(name, "—")
            rows.append((findings.labels.get(name) or result.labels.get(name, name), *texts.values()))
    return Table("States", ("State", *defined), rows, defined)


class StatesTab(ResultsTab):
    title = "States"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._node_ids: list[str] = []
        self.table = TextTable(stretched=len(STATE_FIGURES))
        self.table.row_chosen.connect(lambda row: document.reveal(document.diagram.name, [self._node_ids[row]]))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addWidget(self.table)

    def applies_to(self, findings: Findings) -> bool:
        return findings.result is not None and bool(findings.result.states)

    def extend_overlay(self, overlay: Overlay, findings: Findings, is_open: bool) -> Overlay:
        return with_states(overlay, findings)

    def present(self, findings: Findings) -> None:
        self._node_ids = list(findings.result.states) if findings.result else []
        self.table.show_table(states_table(findings))
