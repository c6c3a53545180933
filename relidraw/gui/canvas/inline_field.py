"""A text field that opens over an element."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QToolTip, QWidget

from relidraw.gui.canvas.painting import tooltip_of_lines
from relidraw.model.errors import ModelError


class InlineField(QLineEdit):
    """Enter or leaving it commits, and Esc cancels. If `commit` raises `ModelError`, Enter shows why and stays."""

    def __init__(self, view: QWidget) -> None:
        super().__init__(view)
        self._view = view
        self._commit: Callable[[str], None] | None = None
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hide()

    def open(self, centre: QPoint, text: str, commit: Callable[[str], None]) -> None:
        self._commit = commit
        self.setText(text)
        self.resize(150, self.sizeHint().height())
        self.move(centre - self.rect().center())
        self.show()
        self.setFocus()
        self.selectAll()

    def dismiss(self) -> None:
        self._commit = None
        if self.hasFocus():
            self._view.setFocus()
        self.hide()

    def _try_commit(self) -> bool:
        commit, self._commit = self._commit, None
        try:
            if commit:
                commit(self.text().strip())
        except ModelError as error:
            self._commit = commit
            reasons = tooltip_of_lines([problem.message for problem in error.problems])
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), reasons, self._view)
            return False
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
            event.accept()
        elif event.key() == Qt.Key.Key_Escape or self._try_commit():
            self.dismiss()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._try_commit()
            self.dismiss()
