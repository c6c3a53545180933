import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QMimeData, Qt, QUrl, QVersionNumber
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

import relidraw
from relidraw.gui.window.recent_files import recent_files
from relidraw.io.examples import examples
from tests.gui.form_input import inputs, type_into

Button = QMessageBox.StandardButton


def save_as(qtbot, monkeypatch, window, path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    qtbot.keyClick(window, Qt.Key_S, Qt.ControlModifier)


def test_saving_takes_in_what_is_being_typed(qtbot, monkeypatch, window, tmp_path):
    type_into(inputs(window, "Horizon")[0], "500", enter=False)
    save_as(qtbot, monkeypatch, window, tmp_path / "plant")
    assert relidraw.load(tmp_path / "plant.relidraw").horizon == 500
    assert recent_files() == [tmp_path / "plant.relidraw"]
    assert not window.isWindowModified()


def test_an_added_ending_does_not_overwrite_unasked(qtbot, monkeypatch, window, boxes, tmp_path):
    (tmp_path / "plant.relidraw").write_text("old")
    save_as(qtbot, monkeypatch, window, tmp_path / "plant")
    assert "Replace it?" in boxes[0]
    assert (tmp_path / "plant.relidraw").read_text() == "old"


def test_a_failed_save_and_a_cancelled_close_keep_the_work(qtbot, monkeypatch, window, boxes, tmp_path):
    type_into(inputs(window, "Horizon")[0], "500")
    save_as(qtbot, monkeypatch, window, tmp_path / "missing" / "plant")
    assert "Cannot write" in boxes[0]
    assert not window.close()
    assert window.isWindowModified()


def test_a_bad_file_leaves_the_project_open(window, boxes, tmp_path):
    before = window.document.project
    (tmp_path / "bad.relidraw").write_text("{")
    window.files.open_path(tmp_path / "bad.relidraw")
    assert "cannot be opened" in boxes[0]
    assert window.document.project is before


def test_examples_open_untitled(window):
    for example in examples():
        window.files.open_example(example.path)
        assert window.document.path is None
        assert window.document.project.diagram_names == relidraw.load(example.path).diagram_names


def test_a_palette_click_adds_and_undo_works_from_a_field(qtbot, window):
    palette, before = window.workspace.node_palette, len(window.document.diagram.nodes)
    qtbot.mouseClick(palette.viewport(), Qt.LeftButton, pos=palette.visualItemRect(palette.item(0)).center())
    assert len(window.document.diagram.nodes) == before + 1
    (name,) = inputs(window, "Name")
    name.setFocus()
    qtbot.keyClick(name, Qt.Key_Z, Qt.ControlModifier)
    assert len(window.document.diagram.nodes) == before


def test_tabs_add_duplicate_move_and_delete(qtbot, window):
    tabs, document = window.workspace.tabs, window.document
    tabs.add("states")
    qtbot.mouseClick(tabs.bar, Qt.LeftButton, pos=tabs.bar.tabRect(0).center())
    tabs.duplicate()
    tabs.bar.moveTab(1, 0)
    assert document.project.diagram_names == ["System copy", "System", "State graph"]
    tabs.delete()
    assert document.project.diagram_names == ["System", "State graph"]
    document.undo_stack.undo()
    assert tabs.bar.tabText(0) == document.diagram.name == "System copy"


def test_a_file_dropped_on_the_canvas_opens(qtbot, window):
    path, data = examples()[0].path, QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    place = window.workspace.editor.mapTo(window, window.workspace.editor.rect().center())
    # Qt 6.12 deprecates whole pixels for a drag, and older versions take nothing else.
    if QLibraryInfo.version() >= QVersionNumber(6, 12):
        place = place.toPointF()
    for kind in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
        QApplication.sendEvent(window.windowHandle(), kind(place, Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))
    qtbot.waitUntil(lambda: window.document.path == path)


def test_the_first_screen_needs_no_plotting_library_compiler_or_worker():
    """Older versions of scipy.special import more of scipy themselves."""
    script = """
import multiprocessing, sys, scipy.special
unwanted = {"pyqtgraph", "numba", "scipy.sparse", "scipy.linalg"} - set(sys.modules)
from PySide6.QtWidgets import QApplication
from relidraw.gui.app import MainWindow
application = QApplication([])
MainWindow().show()
print(*unwanted & set(sys.modules), *multiprocessing.active_children())
"""
    root = Path(__file__).parents[2]
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=root, stdout=subprocess.PIPE, check=True).stdout.split()
        == []
    )
