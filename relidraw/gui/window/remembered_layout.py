"""The window's size and the places of its splitters, kept between runs."""

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QSplitter, QWidget

_GEOMETRY = "layout/window"
_FIRST_SIZE = (1440, 900)


class RememberedLayout:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        # The shape is part of the key, so that what another release stored cannot reach the wrong splitter.
        self._splitters = {
            f"layout/splitter_{index}_{splitter.orientation().name}_{splitter.count()}": splitter
            for index, splitter in enumerate(window.findChildren(QSplitter))
        }

    def restore(self) -> None:
        if not self._window.restoreGeometry(_stored(_GEOMETRY)):
            self._window.resize(*_FIRST_SIZE)
        for key, splitter in self._splitters.items():
            splitter.restoreState(_stored(key))

    def store(self) -> None:
        settings = QSettings()
        settings.setValue(_GEOMETRY, self._window.saveGeometry())
        for key, splitter in self._splitters.items():
            if splitter.isVisible():
                settings.setValue(key, splitter.saveState())


def is_remembered() -> bool:
    return not _stored(_GEOMETRY).isEmpty()


def _stored(key: str) -> QByteArray:
    value = QSettings().value(key)
    return value if isinstance(value, QByteArray) else QByteArray()
