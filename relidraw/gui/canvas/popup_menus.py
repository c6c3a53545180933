"""The menus that open on the canvas itself."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QMenu, QWidget

if TYPE_CHECKING:
    from relidraw.gui.canvas.editor import CanvasEditor


def show_context_menu(editor: CanvasEditor, pixel: QPoint) -> None:
    """The commands that apply. Those that add something do so where the menu was opened."""
    menu, commands, point = _passing_menu(editor), editor.commands, editor.view.mapToScene(pixel)
    groups = [editor.element_actions, commands.clipboard_actions, commands.change_actions]
    if editor.document.selection:
        menu.addAction(commands.quick_add)
    else:
        _add_entries(menu.addMenu("&Add"), editor, point)
        menu.addAction("Add &note", partial(editor.notes.add, point))
        groups += [editor.diagram_actions, [editor.find_action, *commands.zoom_actions]]
    for group in groups:
        menu.addActions([action for action in group if action.isEnabled()])
        menu.addSeparator()
    menu.popup(editor.view.viewport().mapToGlobal(pixel))


def show_quick_add(editor: CanvasEditor, point: QPointF | None = None) -> None:
    """The palette as a menu, with its first entry ready for Enter. Without a point, the selection says where."""
    menu, view = _passing_menu(editor), editor.view
    _add_entries(menu, editor, point)
    pixel = view.viewport().rect().center() if point is None else view.mapFromScene(point)
    # It opens beside the pointer, so that the end of a double-click chooses nothing.
    menu.popup(view.viewport().mapToGlobal(pixel + QPoint(3, 3)))
    menu.setActiveAction(menu.actions()[0])


def _add_entries(menu: QMenu, editor: CanvasEditor, point: QPointF | None) -> None:
    for key, entry in editor.entries.items():
        if editor.can_add(key):
            add = partial(editor.add_by_selection, key) if point is None else partial(editor.add_at, key, point)
            menu.addAction(entry.icon(), entry.title, partial(editor.attempt, add))


def _passing_menu(parent: QWidget) -> QMenu:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu
