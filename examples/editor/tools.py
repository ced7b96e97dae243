"""The toolbar of shapes and colours."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QActionGroup, QColor, QIcon, QPixmap
from PySide6.QtWidgets import QToolBar

from .drawing import Kind

FILLS = {
    "Blue": "#3d7ea6",
    "Navy": "#27435f",
    "Sky": "#cfe8f3",
    "Green": "#5aa469",
    "Yellow": "#f9c846",
    "Red": "#e4572e",
    "White": "#fdfcf7",
}


def make_toolbar(
    choose_tool: Callable[[Kind | None], None], choose_fill: Callable[[str], None]
) -> QToolBar:
    bar = QToolBar("Tools", movable=False)

    def add(group: QActionGroup, icon: QIcon, name: str, choose: Callable[[], None]) -> None:
        action = group.addAction(icon, name)
        action.setCheckable(True)
        action.setChecked(len(group.actions()) == 1)
        action.triggered.connect(lambda: choose())
        bar.addAction(action)

    tools, fills = QActionGroup(bar), QActionGroup(bar)
    add(tools, QIcon(), "Select", partial(choose_tool, None))
    for kind in Kind:
        add(tools, QIcon(), kind.value.capitalize(), partial(choose_tool, kind))
    bar.addSeparator()
    for name, fill in FILLS.items():
        swatch = QPixmap(18, 18)
        swatch.fill(QColor(fill))
        add(fills, QIcon(swatch), name, partial(choose_fill, fill))
    return bar
