"""Show the undo tree with its branches, and report the revision that the user clicks."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from persist import History, Revision

from .drawing import Drawing
from .lanes import Dot, Lanes

GRAPH, LABEL, TAGS = range(3)  # the columns
ROW_HEIGHT, LANE_WIDTH = 24, 16
LANE_COLORS = ("#3d7ea6", "#e4572e", "#5aa469", "#8e6bbf")
HEAD_COLOR = QColor(61, 126, 166, 60)


class HistoryPanel(QTreeWidget):
    def __init__(self, go_to: Callable[[int], None]) -> None:
        super().__init__()
        self.lanes = Lanes()
        self._items: dict[int, QTreeWidgetItem] = {}
        self._shown: History[Drawing] | None = None
        self.setColumnCount(3)
        self.setHeaderHidden(True)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(LABEL, QHeaderView.ResizeMode.Stretch)
        self.setColumnWidth(TAGS, 56)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.clicked.connect(lambda index: go_to(self.lanes.rows[index.row()].revision_id))

    def load(self, history: History[Drawing]) -> None:
        """Show another drawing's history. Listing revisions decodes and migrates no state."""
        self.clear()
        self.lanes, self._items, self._shown = Lanes(), {}, None
        for revision in history.revisions.values():
            self._append(revision)
        self.follow(history)

    def follow(self, history: History[Drawing]) -> None:
        """Catch up with one update of the store. It runs at each mouse move, so it scans nothing.

        An update can only cancel the newest revision, add one as the head, or move the head or a
        tag. A `History` is immutable, so the one from last time tells what has changed.
        """
        old, head = self._shown, history.head
        self._shown = history
        if old is not None and (old.head.id, old.tags) == (head.id, history.tags):
            return  # a drag goes on
        if self.lanes.rows[-1].revision_id not in history.revisions:
            self._pop()
        if head.id not in self._items:
            self._append(head)
        if old is not None:
            self._decorate(old.head.id, *old.tags.values(), history=history)
        self._decorate(head.id, *history.tags.values(), history=history)
        self.setColumnWidth(GRAPH, LANE_WIDTH * self.lanes.width + LANE_WIDTH // 2)
        self.scrollToItem(self._items[head.id])
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        top_item = self.itemAt(QPoint(0, 0))
        if top_item is None:
            return
        first_row = self.indexFromItem(top_item).row()
        last_row = first_row + self.viewport().height() // ROW_HEIGHT + 1
        dots = list(self.lanes.seen_between(first_row - 1, last_row))
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for dot in dots:
                if dot.parent is not None:
                    painter.strokePath(self._line(dot.parent, dot), QPen(_color(dot), 2))
            for dot in dots:
                is_head = self._shown is not None and dot.revision_id == self._shown.head.id
                painter.setPen(QPen(_color(dot), 2))
                painter.setBrush(_color(dot) if is_head else self.palette().base())
                painter.drawEllipse(self._centre(dot), 4, 4)

    def _append(self, revision: Revision[Drawing]) -> None:
        self.lanes.append(revision.id, revision.parents[0] if revision.parents else None)
        item = self._items[revision.id] = QTreeWidgetItem(["", revision.label or "New drawing"])
        item.setSizeHint(GRAPH, QSize(0, ROW_HEIGHT))
        self.addTopLevelItem(item)

    def _pop(self) -> None:
        self.takeTopLevelItem(len(self.lanes.rows) - 1)
        self._items.popitem()
        self.lanes.pop()

    def _decorate(self, *revision_ids: int, history: History[Drawing]) -> None:
        """Show the tags of these revisions, and highlight the one that is the head."""
        for id in revision_ids:
            if id in self._items:
                item = self._items[id]
                item.setText(TAGS, ", ".join(history.revisions[id].tags))
                for column in GRAPH, LABEL, TAGS:
                    item.setBackground(column, HEAD_COLOR if id == history.head.id else QBrush())

    def _centre(self, dot: Dot) -> QPointF:
        row = self.visualItemRect(self._items[dot.revision_id])
        return QPointF(row.left() + LANE_WIDTH * (dot.lane + 0.75), row.top() + ROW_HEIGHT / 2)

    def _line(self, parent: Dot, child: Dot) -> QPainterPath:
        """Bend into the child's lane just below the parent, and go straight down from there."""
        start, end = self._centre(parent), self._centre(child)
        middle, bottom = start.y() + ROW_HEIGHT / 2, start.y() + ROW_HEIGHT
        path = QPainterPath(start)
        path.cubicTo(start.x(), middle, end.x(), middle, end.x(), bottom)
        path.lineTo(end)
        return path


def _color(dot: Dot) -> QColor:
    return QColor(LANE_COLORS[dot.lane % len(LANE_COLORS)])
