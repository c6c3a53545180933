import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QSplitter

import relidraw
from relidraw.gui.window.faults import FaultDialog, FaultReporter
from relidraw.gui.window.main_window import MainWindow
from relidraw.io.examples import examples
from relidraw.io.recovery import UnsavedWork, write_unsaved_work

_DIE_WHILE_WRITING = """
import os, pathlib, sys
from PySide6.QtCore import QLockFile
from relidraw.io.files import write_whole
lock = QLockFile(os.path.join(sys.argv[1], "old.recovery-lock"))
lock.lock()
os.fsync = os._exit
write_whole(pathlib.Path(sys.argv[1], "old.recovery"), b"work")
"""


@pytest.fixture
def plant(tmp_path):
    project = relidraw.load(examples()[0].path)
    project.horizon = 1000
    (tmp_path / "work").mkdir()
    relidraw.save(project, path := tmp_path / "work" / "plant.relidraw")
    return path


@pytest.fixture
def press(monkeypatch, boxes):
    """Makes every message box be answered by the button with these words."""

    def choose(words):
        def answer(box):
            boxes.append(box.text())
            (button,) = (each for each in box.buttons() if each.text() == words)
            return box.standardButton(button)

        monkeypatch.setattr(QMessageBox, "exec", answer)

    return choose


def retitle(window, title):
    with window.document.edit("Retitle") as draft:
        draft.project.title = title


def kept(folder):
    return list(folder.glob("*.recovery"))


def test_work_is_recovered_after_a_kill_in_mid_edit(qtbot, window, boxes, press, plant, recovery_folder, tmp_path):
    saved = plant.read_bytes()
    command = [sys.executable, "-m", "tests.gui.killed_editor", plant, tmp_path]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2]) as editor:
        try:
            qtbot.waitUntil(lambda: bool(kept(recovery_folder)), timeout=120_000)
            window.begin(None)
            assert boxes == [], "the work of a living editor was offered"
        finally:
            editor.kill()
    abandoned = kept(recovery_folder)
    press("Recover")
    window.begin(None)
    assert "plant.relidraw" in boxes[0]
    assert window.document.project.horizon > 1000
    assert window.document.project.diagram_names == relidraw.load(plant).diagram_names
    assert window.isWindowModified()
    assert plant.read_bytes() == saved
    assert len(kept(recovery_folder)) == 1
    assert kept(recovery_folder) != abandoned
    assert window.files.save()
    assert relidraw.load(plant) == window.document.project
    qtbot.waitUntil(lambda: not kept(recovery_folder))


@pytest.mark.parametrize(("words", "files_left"), [("Later", 1), ("Discard", 0)])
def test_work_that_is_not_recovered_goes_only_if_discarded(window, press, plant, recovery_folder, words, files_left):
    write_unsaved_work(UnsavedWork(relidraw.load(plant), None, None), recovery_folder / "old.recovery")
    before = window.document.project
    press(words)
    window.begin(None)
    assert window.document.project is before
    assert len(kept(recovery_folder)) == files_left


def test_a_damaged_recovery_file_is_named_and_kept(window, boxes, recovery_folder):
    (recovery_folder / "old.recovery").write_text("[")
    window.begin(None)
    assert "old.recovery" in boxes[0]
    assert kept(recovery_folder)


def test_a_copy_that_a_kill_cut_short_is_cleared_away(window, recovery_folder):
    subprocess.run([sys.executable, "-c", _DIE_WHILE_WRITING, recovery_folder], cwd=Path(__file__).parents[2])
    assert len(list(recovery_folder.iterdir())) == 2
    window.begin(None)
    assert list(recovery_folder.iterdir()) == []


def test_recovered_work_does_not_overwrite_a_newer_file(window, boxes, press, plant, recovery_folder):
    window.files.open_path(plant)
    retitle(window, "Mine")
    write_unsaved_work(window.files.unsaved_work(), recovery_folder / "old.recovery")
    window.document.undo_stack.undo()
    plant.write_bytes(theirs := plant.read_bytes().replace(b"1000", b"2000"))
    press("Recover")
    window.begin(plant)
    press("Cancel")
    assert not window.files.save()
    assert plant.read_bytes() == theirs


def test_an_orderly_end_leaves_nothing_to_recover(qtbot, window, monkeypatch, recovery_folder):
    retitle(window, "Dropped")
    qtbot.waitUntil(lambda: bool(kept(recovery_folder)))
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Discard)
    assert window.close()
    assert list(recovery_folder.iterdir()) == []


def fill_the_disk(monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", refuse)


def test_a_recovery_copy_that_cannot_be_kept_is_reported_until_it_can(qtbot, window, monkeypatch):
    with monkeypatch.context() as for_a_while:
        fill_the_disk(for_a_while)
        retitle(window, "Mine")
        qtbot.waitUntil(lambda: "No space left" in window.statusBar().currentMessage())
    retitle(window, "Still mine")
    qtbot.waitUntil(lambda: not window.statusBar().isVisible())


def test_a_disk_without_file_modes_can_be_saved_to(window, plant, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(shutil, "copymode", refuse)
    window.files.open_path(plant)
    retitle(window, "Mine")
    assert window.files.save()
    assert relidraw.load(plant).title == "Mine"


def assert_saving_fails(qtbot, window, boxes, plant, cause):
    saved = plant.read_bytes()
    window.files.open_path(plant)
    retitle(window, "Mine")
    qtbot.keyClick(window, Qt.Key_S, Qt.ControlModifier)
    assert cause in boxes[0]
    assert plant.read_bytes() == saved
    assert list(plant.parent.iterdir()) == [plant]
    assert window.isWindowModified()


def test_a_full_disk_leaves_the_old_file_whole(qtbot, window, boxes, plant, monkeypatch):
    fill_the_disk(monkeypatch)
    assert_saving_fails(qtbot, window, boxes, plant, "No space left")


def test_a_read_only_folder_leaves_the_old_file_whole(qtbot, window, boxes, plant, monkeypatch):
    plant.parent.chmod(0o500)
    if os.access(plant.parent, os.W_OK):
        # The mode binds neither an administrator nor Windows, so the refusal is staged.
        really_open = Path.open

        def open_existing(path, *arguments, **options):
            if path.parent == plant.parent and not path.exists():
                raise PermissionError(errno.EACCES, "Permission denied")
            return really_open(path, *arguments, **options)

        monkeypatch.setattr(Path, "open", open_existing)
    try:
        assert_saving_fails(qtbot, window, boxes, plant, "Permission denied")
    finally:
        plant.parent.chmod(0o700)


@pytest.mark.parametrize(("words", "horizon"), [("Cancel", 2000), ("Save as…", 2000), ("Overwrite", 1000)])
def test_a_change_by_another_program_is_noticed(window, boxes, press, plant, monkeypatch, words, horizon):
    window.files.open_path(plant)
    assert window.files.save()
    assert boxes == []
    dates = plant.stat()
    plant.write_bytes(plant.read_bytes().replace(b'"horizon": 1000', b'"horizon": 2000'))
    os.utime(plant, ns=(dates.st_atime_ns, dates.st_mtime_ns))
    other = plant.with_name("other.relidraw")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(other), ""))
    press(words)
    assert window.files.save() == (words != "Cancel")
    assert "Another program" in boxes[0]
    assert relidraw.load(plant).horizon == horizon
    assert other.exists() == (words == "Save as…")


def test_an_unexpected_error_shows_its_details_and_keeps_the_work(qtbot, window, monkeypatch):
    def fail():
        with window.document.edit("Fail") as draft:
            draft.project.title = "Half done"
            raise RuntimeError("<b>unforeseen</b>")

    retitle(window, "Mine")
    monkeypatch.setattr(sys, "excepthook", FaultReporter(window))
    for _ in range(2):
        QTimer.singleShot(0, fail)
    qtbot.waitUntil(lambda: bool(window.findChildren(FaultDialog)))
    (dialog,) = window.findChildren(FaultDialog)
    qtbot.mouseClick(dialog.copy_button, Qt.LeftButton)
    for part in ("RuntimeError: <b>unforeseen</b>", "in fail", relidraw.__version__):
        assert part in QApplication.clipboard().text()
    dialog.close()
    assert window.isVisible()
    assert window.document.project.title == "Mine"


def test_the_layout_is_remembered(qtbot, window):
    window.resize(780, 700)
    splitter = next(each for each in window.findChildren(QSplitter) if each.orientation() == Qt.Vertical)
    first_sizes = splitter.sizes()
    splitter.moveSplitter(first_sizes[0] - 40, 1)
    size, sizes = window.size(), splitter.sizes()
    assert sizes != first_sizes
    assert window.close()
    qtbot.addWidget(again := MainWindow())
    again.show()
    again.files.new("blocks")
    assert again.height() == size.height()
    splitter = next(each for each in again.findChildren(QSplitter) if each.orientation() == Qt.Vertical)
    qtbot.waitUntil(lambda: splitter.sizes() == sizes)
