"""Paint the drawing, and turn each drag of the mouse into one undo step."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from uuid import uuid4

from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from persist import Store

from . import dialogs
from .drawing import Drawing, Kind, Shape, with_fill, with_shape, without_shape

SLACK = 3  # pixels that the mouse may slip in a click


@dataclass(eq=False)
class Drag:
    """A drag equals only itself, so it serves as the `coalesce` key of its commits."""

    label: str
    start: QPoint
    drawing_at: Callable[[QPoint], Drawing]
    has_moved: bool = False


class Canvas(QWidget):
    def __init__(self, store: Store[Drawing], fill: str) -> None:
        super().__init__()
        self._store = store
        # Undo must not change the tool, the colour or the selection, so they are not in the store.
        self.tool: Kind | None = None  # `None` selects and moves
        self._fill = fill
        self._selected_id = ""
        self._drag: Drag | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_store(self, store: Store[Drawing]) -> None:
        self._store, self._selected_id, self._drag = store, "", None
        self.update()

    @property
    def selected(self) -> Shape | None:
        return self._store.state.shapes.get(self._selected_id)

    def delete_selected(self) -> None:
        if shape := self.selected:
            label = f"Delete {shape.kind.value}"
            self._store.update(lambda now: without_shape(now, self._selected_id), label)

    def choose_fill(self, fill: str) -> None:
        self._fill = fill
        if self.tool is None and (shape := self.selected):
            label = f"Fill {shape.kind.value}"
            self._store.update(lambda now: with_fill(now, self._selected_id, fill), label)

    def end_drag(self) -> None:
        self._drag = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            start = event.position().toPoint()
            self._drag = self._moving(start) if self.tool is None else self._new(self.tool, start)
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        drag, point = self._drag, event.position().toPoint()
        if drag is None:
            return
        drag.has_moved |= (point - drag.start).manhattanLength() > SLACK
        if drag.has_moved:
            try:
                self._store.commit(drag.drawing_at(point), drag.label, coalesce=drag)
            except OSError as error:
                self.end_drag()
                dialogs.show_failed_step(self, error)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.end_drag()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        drag = self._drag
        if drag is None or event.key() != Qt.Key.Key_Escape:
            super().keyPressEvent(event)
            return
        self.end_drag()
        try:
            self._store.cancel(drag)  # unlike undo, this leaves no step behind
        except OSError as error:
            dialogs.show_failed_step(self, error)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor("white"))
            for shape in self._store.state.shapes.values():
                painter.fillPath(outline(shape), QColor(shape.fill))
            if selected := self.selected:
                painter.setPen(QPen(QColor("#222222"), 1.5, Qt.PenStyle.DashLine))
                painter.drawRect(outline(selected).boundingRect().adjusted(-3, -3, 3, 3))

    def _moving(self, start: QPoint) -> Drag | None:
        """Select the frontmost shape at `start`, and begin to move it."""
        before = self._store.state
        hits = [id for id, shape in before.shapes.items() if outline(shape).contains(start)]
        shape_id = self._selected_id = hits[-1] if hits else ""
        if not hits:
            return None
        shape = before.shapes[shape_id]

        def drawing_at(point: QPoint) -> Drawing:
            way = point - start
            moved = replace(shape, left=shape.left + way.x(), top=shape.top + way.y())
            return with_shape(before, shape_id, moved)

        return Drag(f"Move {shape.kind.value}", start, drawing_at)

    def _new(self, kind: Kind, start: QPoint) -> Drag:
        """Begin to draw a shape with a corner at `start`."""
        before = self._store.state
        shape_id = self._selected_id = uuid4().hex

        def drawing_at(point: QPoint) -> Drawing:
            left, right = sorted([start.x(), point.x()])
            top, bottom = sorted([start.y(), point.y()])
            if left == right or top == bottom:
                return before  # a drag that ends in the state where it began leaves no step
            shape = Shape(kind, left, top, right - left, bottom - top, self._fill)
            return with_shape(before, shape_id, shape)

        return Drag(f"Draw {kind.value}", start, drawing_at)


def outline(shape: Shape) -> QPainterPath:
    box, path = QRectF(shape.left, shape.top, shape.width, shape.height), QPainterPath()
    match shape.kind:
        case Kind.RECTANGLE:
            path.addRect(box)
        case Kind.ELLIPSE:
            path.addEllipse(box)
        case Kind.TRIANGLE:
            path.addPolygon([box.bottomLeft(), QPointF(box.center().x(), box.top())])
            path.lineTo(box.bottomRight())
            path.closeSubpath()
    return path
