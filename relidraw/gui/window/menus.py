"""The menu bar and the toolbar."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QObject, QSettings, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from relidraw.gui.copying import copy_diagram
from relidraw.gui.document import Document
from relidraw.gui.inspector.value_edit import commit_typing
from relidraw.gui.report.size import WIDTH_SETTING, WIDTHS
from relidraw.gui.style import THEME_SETTING, THEMES, icon, plain_tooltip, without_mnemonics
from relidraw.gui.window import messages
from relidraw.gui.window.help import show_about, show_gestures
from relidraw.gui.window.project_files import ProjectFiles
from relidraw.gui.window.recent_files import recent_files
from relidraw.gui.window.workspace import Workspace
from relidraw.io.examples import examples
from relidraw.io.formats import formats
from relidraw.model.kinds import kinds

Key = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(
        self, window: QMainWindow, document: Document, files: ProjectFiles, export: Callable[[str, str], None]
    ) -> None:
        super().__init__(window)
        self._document = document
        self._analysis: dict[str, list[list[QAction]]] = {}
        self._window, self._files, self._history = window, files, document.undo_stack
        self.open = self._action("&Open…", files.open, "folder-open-outline", Key.Open)
        self.save = self._action("&Save", files.save, "content-save-outline", Key.Save)
        self.save_as = self._action("Save &as…", files.save_as, keys="Ctrl+Shift+S")
        self.export_png = self._action(
            "Export &PNG report…", partial(export, "Export PNG report", ".png"), "file-image-outline", "Ctrl+E"
        )
        self.export_csv = self._action(
            "Export &CSV…", partial(export, "Export CSV", ".csv"), "file-table-outline", "Ctrl+Shift+E"
        )
        self.undo = self._action("Undo", self._history.undo, "undo", Key.Undo)
        self.redo = self._action("Redo", self._history.redo, "redo", Key.Redo)
        self._project_actions = [self.save, self.save_as, self.export_png, self.export_csv]
        self._report_menu = QMenu("&Export report as", window)
        for title, suffix in (("PDF", ".pdf"), ("SVG", ".svg"), ("Excel", ".xlsx")):
            self._report_menu.addAction(self._action(f"&{title}…", partial(export, f"Export {title} report", suffix)))
        self._report_menu.addSeparator()
        self._report_menu.addMenu(_setting_menu("PNG &width", WIDTH_SETTING, WIDTHS, window))
        self._project_actions.append(self._report_menu.menuAction())
        self._theme_menu = _setting_menu("&Theme", THEME_SETTING, THEMES, window)
        self._theme_menu.triggered.connect(
            lambda: messages.tell(window, "Theme", "The theme changes the next time that Relidraw starts.")
        )
        self._fill_file_menu(window.menuBar().addMenu("&File"))
        self._editor_menus = {name: window.menuBar().addMenu(f"&{name}") for name in ("Edit", "Diagram", "View")}
        example_menu = window.menuBar().addMenu("E&xamples")
        for example in examples():
            title = without_mnemonics(example.title)
            example_menu.addAction(self._action(title, partial(files.open_example, example.path)))
        help_menu = window.menuBar().addMenu("&Help")
        help_menu.addAction(self._action("&Gestures and shortcuts", partial(show_gestures, window), keys="F1"))
        help_menu.addAction(self._action("&About Relidraw", partial(show_about, window)))
        self._toolbar = window.addToolBar("Toolbar")
        self._toolbar.setMovable(False)
        self._toolbar.setIconSize(QSize(20, 20))
        window.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._history.indexChanged.connect(self._name_history_steps)
        self._name_history_steps()
        self._enable_project_actions(False)

    def _action(self, text: str, run: Callable[[], object], icon_name: str = "", keys: Key | str = "") -> QAction:
        def triggered() -> None:
            commit_typing(self._window)
            run()

        action = QAction(text, self)
        if icon_name:
            action.setIcon(icon(icon_name))
        action.setShortcuts(QKeySequence.keyBindings(keys) if isinstance(keys, Key) else [QKeySequence(keys)])
        action.triggered.connect(triggered)
        return action

    def _fill_file_menu(self, menu: QMenu) -> None:
        new_menu = menu.addMenu("&New")
        for name, kind in kinds().items():
            keys = Key.New if new_menu.isEmpty() else ""
            new_menu.addAction(self._action(kind.title, partial(self._files.new, name), keys=keys))
        menu.addAction(self.open)
        self._recent_menu = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._list_recent_files)
        quit_action = self._action("&Quit", self._window.close, keys="Ctrl+Q")
        self._model_menu = QMenu("Export &model", menu)
        for each in formats():
            self._model_menu.addAction(
                self._action(f"{each.title}…", partial(self._files.export_model, each.title, each.endings[0]))
            )
        self._project_actions.append(self._model_menu.menuAction())
        for group in (
            [self.save, self.save_as],
            [self.export_png, self.export_csv, self._report_menu.menuAction(), self._model_menu.menuAction()],
            [quit_action],
        ):
            menu.addSeparator()
            menu.addActions(group)

    def _list_recent_files(self) -> None:
        self._recent_menu.clear()
        for path in recent_files():
            self._recent_menu.addAction(without_mnemonics(str(path)), partial(self._files.open_path, path))
        self._recent_menu.setEnabled(not self._recent_menu.isEmpty())

    def _name_history_steps(self) -> None:
        for action, verb, step, is_possible in (
            (self.undo, "Undo", self._history.undoText(), self._history.canUndo()),
            (self.redo, "Redo", self._history.redoText(), self._history.canRedo()),
        ):
            text = f"{verb} {step[:1].lower()}{step[1:]}".strip()
            action.setText(without_mnemonics(text))
            action.setToolTip(plain_tooltip(text))
            action.setEnabled(is_possible)

    def _enable_project_actions(self, is_open: bool) -> None:
        for action in (*self._project_actions, *(menu.menuAction() for menu in self._editor_menus.values())):
            action.setEnabled(is_open)
        self._toolbar.setVisible(is_open)

    def follow(self, workspace: Workspace) -> None:
        """Offers the actions of the current editor, and no other's."""
        self._enable_project_actions(True)
        own = {
            "Edit": [[self.undo, self.redo]],
            "Diagram": [[workspace.tabs.add_menu.menuAction(), *workspace.tabs.menu.actions()]],
        }
        offered = workspace.editor.menu_actions()
        self._analysis = self._analysis or self._analysis_actions(workspace)
        for action in (action for group in self._analysis["Diagram"] for action in group):
            action.setVisible(self._document.diagram.schema.has_components)
        _empty(self._toolbar)
        self._toolbar.addActions([self.open, self.save, self.export_png, self.export_csv])
        for name, menu in self._editor_menus.items():
            _empty(menu)
            for group in (*own.get(name, []), *offered.get(name, []), *self._analysis[name]):
                menu.addSeparator()
                menu.addActions(group)
                if pictured := [action for action in group if not action.icon().isNull()]:
                    self._toolbar.addSeparator()
                    self._toolbar.addActions(pictured)

    def _show_component_table(self) -> None:
        from relidraw.gui.component_table.dialog import show_component_table

        show_component_table(self._window, self._document)

    def _analysis_actions(self, workspace: Workspace) -> dict[str, list[list[QAction]]]:
        results, comparisons, action = workspace.results, workspace.results.comparisons, self._action
        copy = action(
            "Copy diagram as a pict&ure", lambda: copy_diagram(self._document, results.overlay), keys="Ctrl+Shift+C"
        )
        return {
            "Edit": [[copy]],
            "Diagram": [
                [
                    action("Component &table…", self._show_component_table, keys="Ctrl+T"),
                    action("What if fai&led", partial(comparisons.suppose, True), keys="Ctrl+1"),
                    action("What if per&fect", partial(comparisons.suppose, False), keys="Ctrl+2"),
                    action("End the &what-if", comparisons.clear_what_if, keys="Ctrl+3"),
                ]
            ],
            "View": [
                [
                    action("&Pin the curves", comparisons.pin, keys="Ctrl+P"),
                    action("&Remove the pins", comparisons.unpin, keys="Ctrl+Shift+P"),
                ],
                [action("Go to the &next panel", workspace.focus_next_panel, keys="F6"), self._theme_menu.menuAction()],
            ],
        }


def _setting_menu(title: str, setting: str, choices: Iterable[str], parent: QWidget) -> QMenu:
    """The first choice is the default."""
    menu = QMenu(title, parent)
    group = QActionGroup(menu)
    for choice in choices:
        action = group.addAction(menu.addAction(choice))
        action.setCheckable(True)
        action.setChecked(group.checkedAction() is None or choice == QSettings().value(setting))
        action.triggered.connect(lambda _, choice=choice: QSettings().setValue(setting, choice))
    return menu


def _empty(holder: QWidget) -> None:
    # PySide's clear() also invalidates actions that belong to others.
    for action in holder.actions():
        holder.removeAction(action)
        if action.isSeparator():
            action.deleteLater()
