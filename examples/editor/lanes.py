"""Lay out an undo tree as it grows: a row for each revision, and a lane for each branch."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Dot:
    revision_id: int
    row: int
    lane: int
    parent: "Dot | None"


class Lanes:
    """Revisions go in oldest first, so a new one never moves those that are there."""

    def __init__(self) -> None:
        self.rows: list[Dot] = []
        self.by_id: dict[int, Dot] = {}
        self._lanes: list[list[Dot]] = []  # each from top to bottom

    @property
    def width(self) -> int:
        return len(self._lanes)

    def append(self, revision_id: int, parent_id: int | None) -> None:
        parent = None if parent_id is None else self.by_id[parent_id]
        dot = Dot(revision_id, len(self.rows), self._lane_below(parent), parent)
        if dot.lane == self.width:
            self._lanes.append([])
        self._lanes[dot.lane].append(dot)
        self.rows.append(dot)
        self.by_id[revision_id] = dot

    def pop(self) -> None:
        dot = self.rows.pop()
        del self.by_id[dot.revision_id]
        self._lanes[dot.lane].pop()
        if not self._lanes[-1]:
            self._lanes.pop()

    def seen_between(self, first_row: int, last_row: int) -> Iterator[Dot]:
        """Yield the dots that are in these rows, or whose line to their parent passes through."""
        for lane in self._lanes:
            for at in range(bisect_left(lane, first_row, key=lambda dot: dot.row), len(lane)):
                dot = lane[at]
                if (dot.parent or dot).row > last_row:
                    break
                yield dot

    def _lane_below(self, parent: Dot | None) -> int:
        """Choose a lane with no dot below `parent`: its own, the first such, or a new one."""
        if parent is None:
            return 0
        if self._lanes[parent.lane][-1] is parent:
            return parent.lane
        free = (number for number, lane in enumerate(self._lanes) if lane[-1].row < parent.row)
        return next(free, self.width)
