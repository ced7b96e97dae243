"""Remake the picture of the editor: `python -m examples.editor.screenshot docs/images/editor.png`.

It draws with the mouse in a real window, which needs no display.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMdiArea

from .window import Window


def draw_scene(window: Window, folder: Path) -> None:
    actions = {action.text(): action for action in window.findChildren(QAction)}

    def drag(tool: str, x: int, y: int, to_x: int, to_y: int) -> None:
        actions[tool].trigger()
        QTest.mousePress(window.canvas, Qt.MouseButton.LeftButton, pos=QPoint(x, y))
        QTest.mouseMove(window.canvas, QPoint(to_x, to_y))
        QTest.mouseRelease(window.canvas, Qt.MouseButton.LeftButton, pos=QPoint(to_x, to_y))

    def draw(fill: str, tool: str, x: int, y: int, to_x: int, to_y: int) -> None:
        actions[tool].trigger()
        actions[fill].trigger()
        drag(tool, x, y, to_x, to_y)

    draw("Sky", "Rectangle", 24, 24, 614, 340)
    draw("Yellow", "Ellipse", 60, 60, 170, 170)
    draw("Green", "Triangle", 24, 190, 300, 340)
    draw("Green", "Triangle", 200, 220, 400, 340)
    window.store.goto(2)
    draw("Navy", "Triangle", 24, 110, 384, 340)
    draw("White", "Triangle", 157, 110, 251, 170)
    draw("Green", "Triangle", 270, 215, 614, 340)
    draw("Blue", "Rectangle", 24, 340, 614, 474)
    window.document.save_as(folder / "lake.drawing")
    drag("Select", 100, 100, 300, 120)
    actions["Red"].trigger()
    window.store.goto(8)
    draw("Red", "Rectangle", 360, 418, 490, 436)
    draw("Yellow", "Ellipse", 380, 380, 410, 410)
    window.store.undo()
    draw("White", "Triangle", 378, 296, 472, 412)
    draw("White", "Ellipse", 300, 70, 420, 104)
    draw("White", "Ellipse", 332, 52, 396, 96)
    drag("Select", 100, 100, 500, 104)


if __name__ == "__main__":
    application = QApplication(["screenshot", "-platform", "offscreen", "-style", "fusion"])
    with TemporaryDirectory() as folder:
        window = Window()
        # Without a display nothing draws a title bar, so borrow that of a subwindow.
        desktop = QMdiArea()
        frame = desktop.addSubWindow(window)
        desktop.resize(1000, 700)
        frame.resize(908, 588)
        desktop.show()
        draw_scene(window, Path(folder))
        application.processEvents()
        was_written = frame.grab().save(sys.argv[1])
        window.store.close()
    sys.exit(0 if was_written else f"{sys.argv[1]} could not be written")
