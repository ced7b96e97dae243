"""The questions that the editor asks, and the errors that it shows."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from persist import HistoryLockedError

Button = QMessageBox.StandardButton


def show_error(parent: QWidget, what_failed: str, error: OSError, advice: str = "") -> None:
    """persist's errors are `OSError`s whose messages name the file and the cause."""
    if isinstance(error, HistoryLockedError):
        advice = "The file is open in another window or program. Close it there, and try again."
    _ask(parent, QMessageBox.Icon.Critical, what_failed, f"{error}\n\n{advice}".strip(), Button.Ok)


def show_failed_step(parent: QWidget, error: OSError) -> None:
    """An update that raises has changed nothing, so there is nothing to roll back."""
    advice = "If the file can no longer be written, use Save As to go on in another."
    show_error(parent, "The change was not made.", error, advice)


def ask_to_save(parent: QWidget, name: str, has_file: bool) -> Button:
    """Return Save, Discard or Cancel."""
    if has_file:
        detail = "If you discard them, it will open as you last saved it, and they can be redone."
    else:
        detail = "It has no file. If you discard them, the drawing and its history are lost."
    buttons = Button.Save | Button.Discard | Button.Cancel
    return _ask(parent, QMessageBox.Icon.Warning, f"Save the changes to {name}?", detail, buttons)


def choose_file(parent: QWidget, beside: Path | None, *, to_save: bool) -> Path | None:
    dialog = QFileDialog(parent, "Save As" if to_save else "Open")
    if beside is not None:
        dialog.setDirectory(str(beside.parent))
    dialog.setNameFilters(["Drawings (*.drawing)", "All files (*)"])
    if to_save:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)  # which asks before it replaces
        dialog.setDefaultSuffix("drawing")
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return path


def _ask(parent: QWidget, icon: QMessageBox.Icon, text: str, more: str, buttons: Button) -> Button:
    box = QMessageBox(icon, "Editor", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setInformativeText(more)
    answer = Button(box.exec())
    box.deleteLater()
    return answer
