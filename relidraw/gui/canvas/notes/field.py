"""A text box that opens over a note."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit, QToolTip, QWidget

from relidraw.gui.canvas.painting import tooltip_of_lines
from relidraw.model.errors import ModelError


class NoteField(QPlainTextEdit):
    """Enter or leaving it commits, Shift+Enter starts a line, and Esc cancels. Text that is refused stays open."""

    def __init__(self, view: QWidget) -> None:
        super().__init__(view)
        self._view = view
        self._commit: Callable[[str], None] | None = None
        self.setPlaceholderText("Type a note. Shift+Enter starts a new line.")
        self.setTabChangesFocus(True)
        self.resize(300, 96)
        self.hide()

    def open(self, corner: QPoint, text: str, commit: Callable[[str], None]) -> None:
        self._commit = commit
        self.setPlainText(text)
        room = self._view.size() - self.size()
        self.move(max(0, min(corner.x(), room.width())), max(0, min(corner.y(), room.height())))
        self.show()
        self.setFocus()
        self.selectAll()

    def dismiss(self) -> None:
        self._commit = None
        if self.hasFocus():
            self._view.setFocus()
        self.hide()

    def _finish(self) -> None:
        commit, self._commit = self._commit, None
        try:
            if commit:
                commit(self.toPlainText().strip())
        except ModelError as error:
            self._commit = commit
            reasons = tooltip_of_lines([problem.message for problem in error.problems])
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), reasons, self._view)
        else:
            self.dismiss()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif is_enter and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._finish()
        else:
            super().keyPressEvent(event)
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._finish()
