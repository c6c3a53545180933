import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from relidraw.gui.window import project_files, recovery, waiting
from relidraw.io.examples import examples
from relidraw.io.recovery import read_unsaved_work


@pytest.fixture
def gate(monkeypatch):
    monkeypatch.setattr(waiting, "PATIENCE_SECONDS", 0)
    yield (opened := threading.Event())
    opened.set()


def hold_back(monkeypatch, module, name, gate):
    function = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: gate.wait(60) and function(*arguments))


def test_the_window_runs_while_a_file_is_read(window, gate, monkeypatch):
    hold_back(monkeypatch, project_files, "load", gate)
    QTimer.singleShot(0, gate.set)
    window.files.open_path(examples()[0].path)
    assert window.document.path == examples()[0].path


def test_a_cancelled_opening_leaves_the_project_open(qtbot, window, boxes, gate, monkeypatch):
    before = window.document.project
    hold_back(monkeypatch, project_files, "load", gate)
    QTimer.singleShot(0, lambda: qtbot.keyClick(QApplication.activeModalWidget(), Qt.Key_Escape))
    window.files.open_path(examples()[0].path)
    assert window.document.project is before
    assert boxes == []


def test_editing_goes_on_while_a_recovery_copy_is_written(qtbot, window, gate, monkeypatch, recovery_folder):
    hold_back(monkeypatch, recovery, "write_unsaved_work", gate)
    for title in ("First", "Second"):
        with window.document.edit("Retitle") as draft:
            draft.project.title = title
        qtbot.wait(600)
    assert not list(recovery_folder.glob("*.recovery"))
    gate.set()
    qtbot.waitUntil(lambda: [read_unsaved_work(f).project.title for f in recovery_folder.glob("*.recovery")] == [title])
