"""The strip of key figures, with the state of the evaluation at its end."""

import math
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QSizePolicy, QToolButton, QWidget

from relidraw.gui.live.evaluator import LiveEvaluator
from relidraw.gui.results.tab import Findings
from relidraw.gui.style import plain_label, plain_tooltip
from relidraw.gui.theme import colours
from relidraw.io.reports.figures import figure_of, label_in, measure_of, method_text, quantity_text
from relidraw.io.reports.table import Figure
from relidraw.model.kinds import kind_named
from relidraw.model.quantities import CURVES, MEASURES, Quantity


def key_figures(findings: Findings) -> list[tuple[str, str, str]]:
    """The name, value and definition of each."""
    if (result := findings.result) is None:
        return []
    shown: list[tuple[str, Quantity, Figure]] = []
    measures = {key: measure_of(result, MEASURES[key]) for key in result.measures}
    if keys := kind_named(result.kind).headline:
        return [
            (MEASURES[key].label, quantity_text(MEASURES[key], measures[key], findings.time_unit), MEASURES[key].help)
            for key in keys
            if key in measures
        ]
    curves = {key: figure_of(CURVES[key], *result.at(-1)) for key in result.curves}
    if chosen := [MEASURES[key] for key in ("unconditional_life", "service_life") if key in measures]:
        return [(q.label, quantity_text(q, measures[q.key], findings.time_unit), q.help) for q in chosen]
    if result.kind == "tree" and "unavailability" in curves:
        shown = [(f"Top event at {findings.time_text()}", CURVES["unavailability"], curves["unavailability"])]
        # A saw-tooth's value at one instant says little of the risk.
        if result.counts_repair and "mean_unavailability" in curves:
            shown.append(("Mean until then", CURVES["mean_unavailability"], curves["mean_unavailability"]))
        if math.isfinite(result.measures.get("mttf", math.nan)):
            shown.append((label_in(result, MEASURES["mttf"]), MEASURES["mttf"], measures["mttf"]))
        return [(name, quantity_text(q, found, findings.time_unit), q.help) for name, q, found in shown]
    for name, key, quantities, figures in (
        ("MTTF", "mttf", MEASURES, measures),
        (f"R({findings.time_text()})", "reliability", CURVES, curves),
    ):
        if key in figures:
            suffix = label_in(result, quantities[key]).removeprefix(quantities[key].label)
            shown.append((name + suffix * (not shown), quantities[key], figures[key]))
        elif (unrepaired := f"{key}_without_repair") in figures:
            shown.append((f"{name} without repair", quantities[unrepaired], figures[unrepaired]))
    if result.counts_repair and "availability" in result.measures:
        shown.append(("Availability", MEASURES["availability"], measures["availability"]))
    return [(name, quantity_text(q, found, findings.time_unit), q.help) for name, q, found in shown]


class Headline(QWidget):
    def __init__(self, evaluator: LiveEvaluator) -> None:
        super().__init__()
        self._evaluator = evaluator
        self.figures = [QLabel(textFormat=Qt.TextFormat.RichText) for _ in range(3)]
        self.status, self.progress, self.button = plain_label(), QProgressBar(textVisible=False), QToolButton()
        self.status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.status.setStyleSheet(f"QLabel {{ color: {colours().faint_ink} }}")
        self.progress.setFixedSize(50, 8)
        self.button.clicked.connect(lambda: evaluator.resume() if evaluator.is_stopped else evaluator.stop())
        evaluator.runner.progressed.connect(self._show_progress)
        self.setFixedHeight(2 * self.fontMetrics().height())
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 0, 8, 0)
        layout.setSpacing(14)
        for label in self.figures:
            label.setMinimumWidth(1)
            layout.addWidget(label)
        layout.addWidget(self.status, 1)
        layout.addWidget(self.progress)
        layout.addWidget(self.button)

    def present(self, findings: Findings) -> None:
        evaluator, figures = self._evaluator, key_figures(findings)
        style = f"color: {colours().ink}"
        if evaluator.looks_stale:
            style = f"color: {colours().faint_ink}; text-decoration: line-through"
        for index, label in enumerate(self.figures):
            label.setVisible(index < len(figures))
            name, value, definition = figures[index] if index < len(figures) else ("", "", "")
            label.setText(
                f'<span style="color: {colours().faint_ink}">{escape(name)}</span>&nbsp; '
                f'<b style="font-size: large; {style}">{escape(value)}</b>'
            )
            label.setToolTip(plain_tooltip(definition))
        self.progress.setVisible(evaluator.is_busy)
        self.button.setVisible(evaluator.is_busy or evaluator.is_stopped)
        self.button.setText("Resume" if evaluator.is_stopped else "Stop")
        if not evaluator.is_busy:
            self.progress.setRange(0, 0)
        self._show_status(*self._statuses())

    def _statuses(self) -> list[str]:
        """From the fullest wording to the shortest."""
        evaluator, result = self._evaluator, self._evaluator.result
        if evaluator.is_stopped or evaluator.is_busy:
            return [
                "Stopped" if evaluator.is_stopped else "Simulating…" if evaluator.has_estimate else "Evaluating…",
                "",
            ]
        if result is None or evaluator.problems:
            return ["Out of date" if result else ""]
        taken = f"{evaluator.seconds:.1f} s" if evaluator.seconds >= 1 else f"{max(evaluator.seconds * 1e3, 1):.0f} ms"
        method = method_text(result)
        return [f"{method}: {result.solved_by}, {taken}", f"{method}, {taken}", method]

    def _show_status(self, *wordings: str) -> None:
        if (layout := self.layout()) is not None:
            layout.activate()
        fitting = (text for text in wordings if self.fontMetrics().horizontalAdvance(text) <= self.status.width())
        self.status.setText(next(fitting, wordings[-1]))
        self.status.setToolTip(plain_tooltip(wordings[0]))

    def _show_progress(self, stage: str, fraction: float | None) -> None:
        if self._evaluator.is_busy:
            self._show_status(f"{stage}…", "")
            self.progress.setRange(0, 0 if fraction is None else 100)
            self.progress.setValue(round(100 * (fraction or 0)))
