import pytest
from PySide6.QtCore import QEvent, QSettings, Qt
from PySide6.QtWidgets import QMessageBox, QPushButton

from relidraw.gui.garbage import collect_what_is_due, collection_by_event_loop
from relidraw.gui.window.main_window import MainWindow


@pytest.fixture(scope="package", autouse=True)
def collector(qapp):
    """As in the editor. At the end, no Qt object is left for the threads of other tests to collect."""
    with collection_by_event_loop():
        yield
        qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture(autouse=True)
def tidy_start(collector):
    collect_what_is_due()


@pytest.fixture(autouse=True)
def private_settings(qapp, tmp_path_factory):
    qapp.setOrganizationName("Relidraw tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    for scope in (QSettings.Scope.UserScope, QSettings.Scope.SystemScope):
        QSettings.setPath(QSettings.Format.IniFormat, scope, str(tmp_path_factory.mktemp("settings")))


@pytest.fixture
def boxes(monkeypatch):
    """The texts of the message boxes, each of which is cancelled."""
    texts = []
    monkeypatch.setattr(QMessageBox, "exec", lambda box: texts.append(box.text()) or QMessageBox.StandardButton.Cancel)
    return texts


@pytest.fixture
def window(qtbot, boxes):
    window = MainWindow()
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    qtbot.mouseClick(window.findChild(QPushButton, "new-blocks"), Qt.LeftButton)
    yield window
    window.document.undo_stack.setClean()
    assert window.close()
    window.deleteLater()
