"""How quickly the window answers. It runs offscreen, with settings of its own."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QPoint, QSettings, QStandardPaths, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import relidraw
from benchmarks.measuring import Row, best_time
from benchmarks.networks import pairs
from benchmarks.structures import with_repyability
from relidraw.gui.style import apply_style
from relidraw.gui.window.main_window import MainWindow
from relidraw.io.examples import examples

_IMPORTS = "import os, PySide6.QtWidgets, pyqtgraph, networkx, scipy.special; os._exit(0)"
_FIRST_WINDOW = """
import os
from PySide6.QtWidgets import QApplication
from relidraw.cli import main
def paint_and_end(*_):
    QApplication.processEvents()
    os._exit(0 if any(window.isExposed() for window in QApplication.topLevelWindows()) else 1)
QApplication.exec = paint_and_end
main([])
"""


def settle(window: MainWindow) -> None:
    while not window.workspace.results.evaluator.is_settled:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.processEvents()


def edit_to_plots(window: MainWindow) -> float:
    window.document.open(pairs(100).project())
    settle(window)
    times = []
    for shape in np.linspace(1.51, 1.6, 15).tolist():
        start = time.perf_counter()
        with window.document.edit("Change") as draft:
            draft.project.parameters["shape"] = shape
        settle(window)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def worst_gap(window: MainWindow) -> float:
    """Between frames that are asked for sixty times a second, for four seconds."""
    frames: list[float] = []
    timer, loop = QTimer(interval=16, timerType=Qt.TimerType.PreciseTimer), QEventLoop()
    timer.timeout.connect(lambda: (window.repaint(), frames.append(time.perf_counter())))
    timer.start()
    QTimer.singleShot(4000, loop.quit)
    loop.exec()
    timer.stop()
    return max(later - earlier for earlier, later in pairwise(frames))


def gaps(window: MainWindow) -> float:
    window.document.open(relidraw.load(next(each.path for each in examples() if "Data link" in each.title)))
    settle(window)
    idle = worst_gap(window)
    with window.document.edit("Change") as draft:
        draft.diagram.update(units=200, needed=100)
    QTest.qWait(400)
    busy = worst_gap(window)
    assert not window.workspace.results.evaluator.is_settled, "the evaluation was not long enough"
    return busy / idle


def drag_frame(window: MainWindow, blocks: int) -> float:
    window.document.open(pairs(blocks // 2).project())
    settle(window)
    editor = window.workspace.editor
    view, item = editor.view, editor.scene.nodes["a3"]
    view.resetTransform()
    view.centerOn(item)
    before, grip, times = item.pos(), view.mapFromScene(item.pos()), []
    QTest.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=grip)
    for step in range(1, 40):
        start = time.perf_counter()
        QTest.mouseMove(view.viewport(), grip - QPoint(5 * step, 3 * step))
        QApplication.processEvents()
        times.append(time.perf_counter() - start)
    assert item.pos() != before, "the block did not move"
    QTest.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, pos=grip)
    return statistics.mean(times[2:])


def start_over_imports() -> float:
    """The best of eight turns each. Both sides may keep their bytecode, as an installed package does."""
    times: dict[str, list[float]] = {_FIRST_WINDOW: [], _IMPORTS: []}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        own = {"RELIDRAW_RECOVERY_FOLDER": folder, "PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        for code in 8 * list(times):
            start = time.perf_counter()
            subprocess.run([sys.executable, "-c", code], check=True, stderr=subprocess.DEVNULL, env=os.environ | own)
            times[code].append(time.perf_counter() - start)
    return min(times[_FIRST_WINDOW]) / min(times[_IMPORTS])


def rows(data: Path) -> Iterator[Row]:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    yield Row("start to first window", "importing the libraries", start_over_imports(), 1.5)
    application = QApplication(sys.argv[:1])
    application.setOrganizationName("Relidraw benchmarks")
    QStandardPaths.setTestModeEnabled(True)
    with tempfile.TemporaryDirectory() as settings:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        apply_style(application)
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        peer = best_time(partial(with_repyability, pairs(100), pairs(100).peer_lives()), 5)[0]
        yield Row(
            "from an edit to repainted plots, 200 blocks", "RePyability's compute time", edit_to_plots(window) / peer, 1
        )
        yield Row(
            "a frame of a drag among 2,000 blocks", "among 20", drag_frame(window, 2000) / drag_frame(window, 20), 2
        )
        yield Row("worst gap between frames in a long evaluation", "the idle window", gaps(window), 2)
        window.document.undo_stack.setClean()
        window.close()
