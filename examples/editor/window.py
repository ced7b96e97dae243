"""The main window: its menus and title follow the store, and its commands update the store."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QCloseEvent, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu

from persist import Store

from . import dialogs
from .canvas import Canvas
from .dialogs import Button
from .document import Document
from .drawing import Drawing, Kind
from .history_panel import HistoryPanel
from .tools import FILLS, make_toolbar

Key = QKeySequence.StandardKey


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = Document.untitled()
        self.canvas = Canvas(self.store, FILLS["Blue"])
        self.panel = HistoryPanel(lambda id: self._run(lambda: self.store.goto(id)))
        self.setCentralWidget(self.canvas)
        dock = QDockWidget("History")
        dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetMovable)
        dock.setWidget(self.panel)
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
        self.addToolBar(make_toolbar(self._choose_tool, self._choose_fill))
        self.resize(900, 560)

        file = self.menuBar().addMenu("&File")
        self._add(file, "&New", Key.New, lambda: self._switch_to(Document.untitled()))
        self._add(file, "&Open…", Key.Open, self._open)
        self._add(file, "&Save", Key.Save, self._save)
        self._add(file, "Save &As…", Key.SaveAs, self._save_as)
        self._add(file, "&Quit", Key.Quit, self.close)
        edit = self.menuBar().addMenu("&Edit")
        self._undo = self._add(edit, "&Undo", Key.Undo, lambda: self.store.undo())
        self._redo = self._add(edit, "&Redo", Key.Redo, lambda: self.store.redo())
        self._add(edit, "&Delete", Key.Delete, self.canvas.delete_selected)
        self._show_document()

    @property
    def store(self) -> Store[Drawing]:
        return self.document.store

    def open_file(self, path: Path) -> None:
        if self.document.has_file and path.resolve() == self.document.path:
            return  # it is open already, and a second store would find it locked
        try:
            document = Document.open(path)
        except OSError as error:  # missing, locked, damaged, or from a newer version
            dialogs.show_error(self, f"{path.name} could not be opened.", error)
        else:
            self._switch_to(document)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.canvas.end_drag()
        event.setAccepted(self._may_leave())
        if event.isAccepted():
            self.store.close()

    def _show_document(self) -> None:
        self.canvas.show_store(self.store)
        self.panel.load(self.store.history)
        self.store.watch(self._refresh)
        self._refresh(self.store)
        self.canvas.setFocus()

    def _refresh(self, store: Store[Drawing]) -> None:
        """The store calls this after every change, so no command has to update the window."""
        self.setWindowTitle(f"{self.document.name}[*] - Editor")  # Qt puts the star at [*]
        self.setWindowModified(store.is_modified)
        self._undo.setEnabled(store.can_undo)
        self._undo.setText(f"&Undo {store.undo_label or ''}".strip())
        self._redo.setEnabled(store.can_redo)
        self._redo.setText(f"&Redo {store.redo_label or ''}".strip())
        self.panel.follow(store.history)
        self.canvas.update()

    def _add(self, menu: QMenu, text: str, key: Key, command: Callable[[], object]) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts(key)
        action.triggered.connect(lambda: self._run(command))
        return action

    def _run(self, command: Callable[[], object]) -> None:
        self.canvas.end_drag()  # a shortcut can come in the middle of one
        try:
            command()
        except OSError as error:
            dialogs.show_failed_step(self, error)

    def _choose_tool(self, tool: Kind | None) -> None:
        self.canvas.tool = tool

    def _choose_fill(self, fill: str) -> None:
        self._run(lambda: self.canvas.choose_fill(fill))

    def _open(self) -> None:
        if path := dialogs.choose_file(self, self.document.path, to_save=False):
            self.open_file(path)

    def _save(self) -> bool:
        if not self.document.has_file:
            return self._save_as()
        try:
            self.document.save()
        except OSError as error:
            advice = "Use Save As to keep the drawing and its history in another file."
            dialogs.show_error(self, f"{self.document.name} could not be saved.", error, advice)
            return False
        return True

    def _save_as(self) -> bool:
        path = dialogs.choose_file(self, self.document.path, to_save=True)
        if path is None:
            return False
        try:
            self.document.save_as(path)
        except OSError as error:
            dialogs.show_error(self, f"{path.name} could not be saved.", error)
            return False
        return True

    def _switch_to(self, document: Document) -> None:
        if self._may_leave():
            self.store.close()
            self.document = document
            self._show_document()
        else:
            document.store.close()

    def _may_leave(self) -> bool:
        """Ask what is to become of unsaved work, and do that."""
        if not self.document.has_unsaved_work:
            return True
        answer = dialogs.ask_to_save(self, self.document.name, self.document.has_file)
        if answer != Button.Discard:
            return answer == Button.Save and self._save()
        try:
            self.document.discard()
        except OSError as error:  # a file that cannot be written must not trap the user
            dialogs.show_error(self, "The changes could not be taken out of the file.", error)
        return True
