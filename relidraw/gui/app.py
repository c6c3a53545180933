"""Starts the editor."""

import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from relidraw.gui.style import application_icon, apply_style
from relidraw.gui.window import messages
from relidraw.gui.window.main_window import MainWindow


class FaultReporter:
    """Tells of an unexpected exception, one message at a time, while the editor carries on."""

    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._is_showing = False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        sys.__excepthook__(kind, error, trace)
        if not self._is_showing:
            self._is_showing = True
            details = "".join(traceback.format_exception(error))
            # The fault may have come in the middle of painting, where no dialog can open.
            QTimer.singleShot(0, self._window, lambda: self._show(details))

    def _show(self, details: str) -> None:
        text = "Relidraw could not finish that step. Your project is still open: save it, and report the details."
        messages.tell(self._window, "Unexpected error", text, details)
        self._is_showing = False


def run_editor(path: Path | None) -> int:
    running = QApplication.instance()
    application = running if isinstance(running, QApplication) else QApplication(sys.argv[:1])
    application.setOrganizationName("Relidraw")
    application.setApplicationName("Relidraw")
    application.setWindowIcon(application_icon())
    apply_style(application)
    window = MainWindow()
    sys.excepthook = FaultReporter(window)
    room = window.screen().availableSize()
    if window.width() < room.width() and window.height() < room.height():
        window.show()
    else:
        window.resize(room * 0.9)
        window.showMaximized()
    if path is not None:
        QTimer.singleShot(0, window, lambda: window.files.open_path(path))
    return application.exec()
