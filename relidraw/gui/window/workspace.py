"""The panels around the canvas."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from relidraw.gui.document import Document
from relidraw.gui.inspector.panel import Inspector
from relidraw.gui.kinds import DiagramEditor, presentations
from relidraw.gui.overlay import Overlay
from relidraw.gui.parameters.panel import ParametersPanel
from relidraw.gui.results.panel import ResultsPanel
from relidraw.gui.style import plain_label, scrolling
from relidraw.gui.window.diagram_tabs import DiagramTabs
from relidraw.gui.window.palette import Palette


class Workspace(QWidget):
    editor_switched = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._editors: dict[str, DiagramEditor] = {}
        self._kind = ""
        self._canvases = QStackedWidget()
        self.node_palette, self._palette_heading = Palette(), plain_label("Palette", "heading")
        self.parameters = ParametersPanel(document)
        self.tabs = DiagramTabs(document)
        self.inspector = Inspector(document)
        self.results = ResultsPanel(document)
        self._arrange()
        self._switch_editor()
        self.node_palette.chosen.connect(self._add_from_palette)
        self.results.overlay_changed.connect(self._show_overlay)
        document.diagram_switched.connect(self._switch_editor)

    @property
    def editor(self) -> DiagramEditor:
        return self._editors[self._kind]

    def focus_next_panel(self) -> None:
        panels = [self.editor, self.inspector, self.results, self.node_palette, self.parameters, self.tabs]
        focused = QApplication.focusWidget()
        at = next((n for n, panel in enumerate(panels) if focused and panel.isAncestorOf(focused)), -1)
        for panel in panels[at + 1 :] + panels[: at + 1]:
            for widget in (panel.focusProxy() or panel, *panel.findChildren(QWidget)):
                if widget.isVisible() and widget.isEnabled() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                    widget.setFocus(Qt.FocusReason.TabFocusReason)
                    return

    def _arrange(self) -> None:
        left = _stacked(self._palette_heading, self.node_palette, self.parameters, margin=10)
        drawing = _split(Qt.Orientation.Vertical, (_stacked(self.tabs, self._canvases), 370, 3), (self.results, 320, 2))
        columns = ((scrolling(left), 220, 0), (drawing, 856, 1), (scrolling(self.inspector), 290, 0))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(_split(Qt.Orientation.Horizontal, *columns))

    def _switch_editor(self) -> None:
        if (kind := self._document.diagram.kind) == self._kind:
            return
        if kind not in self._editors:
            self._editors[kind] = presentations()[kind].create_editor(self._document)
            self._canvases.addWidget(self._editors[kind])
        self._kind = kind
        self._canvases.setCurrentWidget(self.editor)
        self.node_palette.show_entries(entries := presentations()[kind].palette())
        for widget in (self.node_palette, self._palette_heading):
            widget.setVisible(bool(entries))
        self.editor_switched.emit()

    def _add_from_palette(self, key: str) -> None:
        self.editor.add_from_palette(key)
        self.editor.setFocus()

    def _show_overlay(self, overlay: Overlay) -> None:
        self._switch_editor()
        self.editor.set_overlay(overlay)
        self.inspector.show_problems(overlay.problems)


def _stacked(*widgets: QWidget, margin: int = 0) -> QWidget:
    """The last widget takes the spare height."""
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(margin // 2)
    for widget in widgets:
        layout.addWidget(widget, int(widget is widgets[-1]))
    return column


def _split(orientation: Qt.Orientation, *panes: tuple[QWidget, int, int]) -> QSplitter:
    """Each pane is a widget, its first size and its share of spare room."""
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=1)
    for index, (widget, _, stretch) in enumerate(panes):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, stretch)
    splitter.setSizes([size for _, size, _ in panes])
    return splitter
