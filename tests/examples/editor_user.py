"""A user of the editor, who works with the mouse, the keys and the menus, and answers dialogs."""

from contextlib import contextmanager

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMenu, QMessageBox, QToolBar

from examples.editor.history_panel import LABEL, TAGS
from examples.editor.window import Window

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self):
        self.window = Window()
        self.window.show()
        assert QTest.qWaitForWindowActive(self.window)
        self.canvas, self.panel = self.window.canvas, self.window.panel
        self.surprises = []  # the dialogs that came when no answer was ready
        self._answers, self._messages = [], []
        self._timers = [QTimer(interval=1), QTimer(interval=1)]  # a dialog can open another
        for timer in self._timers:
            timer.timeout.connect(self._answer)
            timer.start()

    def leave(self):
        for timer in self._timers:
            timer.stop()
        self.window.store.close()
        self.window.hide()

    @contextmanager
    def answering(self, *answers):
        """Give each dialog the next answer: a button's name or a path. Yield the messages."""
        self._answers, self._messages = list(answers), []
        yield self._messages
        assert (self._answers, self.surprises) == ([], []), self._messages

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None:
            return
        is_message = isinstance(dialog, QMessageBox)
        text = f"{dialog.text()} {dialog.informativeText()}" if is_message else dialog.windowTitle()
        answer = self._answers.pop(0) if self._answers else None
        button = getattr(QMessageBox.StandardButton, str(answer), None)
        if is_message and button and dialog.button(button):
            self._messages.append(text)
            dialog.button(button).click()
        elif isinstance(dialog, QFileDialog) and answer == "Cancel":
            dialog.reject()
        elif isinstance(dialog, QFileDialog) and answer and not button:
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
            dialog.accept()
        else:
            self.surprises.append(text)
            dialog.done(QMessageBox.StandardButton.Cancel.value if is_message else 0)

    def item(self, start):
        actions = [one for menu in self.window.findChildren(QMenu) for one in menu.actions()]
        return next(one for one in actions if one.text().replace("&", "").startswith(start))

    def menu(self, start):
        assert self.item(start).isEnabled()
        self.item(start).trigger()

    def pick(self, name):
        bar = self.window.findChild(QToolBar)
        (action,) = [one for one in bar.actions() if one.text() == name]
        QTest.mouseClick(bar.widgetForAction(action), LEFT)

    def press(self, start, *moves):
        QTest.mousePress(self.canvas, LEFT, pos=QPoint(*start))
        self.move(*moves)

    def move(self, *points):
        for point in points:
            QTest.mouseMove(self.canvas, QPoint(*point))

    def release(self):
        QTest.mouseRelease(self.canvas, LEFT)

    def drag(self, *points):
        self.press(*points)
        self.release()

    def draw(self, tool="Rectangle", start=(10, 10), end=(110, 60)):
        self.pick(tool)
        self.drag(start, end)
        self.pick("Select")

    def key(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.window.activateWindow()  # as a window manager does when a dialog has closed
        QApplication.processEvents()
        assert QApplication.activeWindow() is self.window
        QTest.keyClick(self.window.focusWidget(), key, modifier)

    def click_row(self, row):
        item = self.panel.topLevelItem(row)
        self.panel.scrollToItem(item)
        QTest.mouseClick(self.panel.viewport(), LEFT, pos=self.panel.visualItemRect(item).center())

    def save_as(self, path):
        with self.answering(path):
            self.menu("Save As")

    def open(self, path):
        with self.answering(path):
            self.menu("Open")

    def color_at(self, x, y):
        return self.canvas.grab().toImage().pixelColor(x, y).name()

    @property
    def title(self):
        return self.window.windowHandle().title()

    @property
    def boxes(self):
        shapes = self.window.store.state.shapes.values()
        return [(shape.left, shape.top, shape.width, shape.height) for shape in shapes]

    @property
    def edit_menu(self):
        items = [self.item("Undo"), self.item("Redo")]
        return [item.text().replace("&", "") for item in items if item.isEnabled()]

    @property
    def rows(self):
        """The history panel, with `@` before the highlighted row."""
        rows = []
        for item in map(self.panel.topLevelItem, range(self.panel.topLevelItemCount())):
            mark = "" if item.background(LABEL).style() == Qt.BrushStyle.NoBrush else "@"
            rows.append(f"{mark}{item.text(LABEL)} {item.text(TAGS)}".strip())
        return rows
