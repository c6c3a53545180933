"""Runs the editor, and edits until it is killed. Its arguments are a project and a folder for settings."""

import sys
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication

from relidraw.gui.app import run_editor
from relidraw.gui.window.main_window import MainWindow


def edit_once_open():
    (window,) = (each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow))
    if window.document.path is not None:
        with window.document.edit("Lengthen the horizon") as draft:
            draft.project.horizon = (draft.project.horizon or 0) + 1


if __name__ == "__main__":
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[2])
    application = QApplication([])
    timer = QTimer(interval=100)
    timer.timeout.connect(edit_once_open)
    timer.start()
    run_editor(Path(sys.argv[1]))
