"""The window's size and the places of its splitters, kept between runs."""

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QSplitter, QWidget

_GEOMETRY = "layout/window"
_FIRST_SIZE = (1440, 900)


def is_remembered() -> bool:
    return not _stored(_GEOMETRY).isEmpty()


def restore_geometry(window: QWidget) -> None:
    if not window.restoreGeometry(_stored(_GEOMETRY)):
        window.resize(*_FIRST_SIZE)


def restore_splitters(splitters: list[QSplitter]) -> None:
    for splitter in splitters:
        splitter.restoreState(_stored(_key_of(splitter)))


def store_geometry(window: QWidget) -> None:
    QSettings().setValue(_GEOMETRY, window.saveGeometry())


def store_splitters(splitters: list[QSplitter]) -> None:
    for splitter in splitters:
        if splitter.isVisible():
            QSettings().setValue(_key_of(splitter), splitter.saveState())


def _key_of(splitter: QSplitter) -> str:
    return f"layout/{splitter.objectName()}"


def _stored(key: str) -> QByteArray:
    value = QSettings().value(key)
    return value if isinstance(value, QByteArray) else QByteArray()
