# build: compile
"""Recognise the commonest difference, one replaced number or string, without making a `Delta`."""

from typing import Final, final

from mypy_extensions import i64

from persist._conventions._arguments import MISSING, is_same
from persist._runtime._tuples import count_identical, row_item
from persist.containers import Map
from persist.containers._shared import map_changes, parts_of_map
from persist.nested._diff._delta import identical, lone_replacement

DEEPEST_GLANCE: Final = 16
_FEW_KEYS: Final = 8


@final
class LoneChange:
    """The scalar `old` became the scalar `new`, at `steps` through maps and vectors."""

    __slots__ = ("steps", "old", "new")

    def __init__(self, old: object, new: object) -> None:
        self.steps: Final[list[object]] = []
        self.old = old
        self.new = new

    def descend(self) -> bool:
        """Step to the one part in which `old` and `new` differ, if that is plain to see."""
        old, new = self.old, self.new
        if not isinstance(old, Map) or not isinstance(new, Map):
            lone = lone_replacement(old, new)
            return lone is not None and self._step(lone[0], lone[1], lone[2])
        if len(old) != len(new):
            return False
        if len(old) > _FEW_KEYS:
            changes, order = map_changes(old, new, identical)
            if len(changes) != 1 or order is not None:
                return False
            key, before, after = changes[0]
            return before is not MISSING and after is not MISSING and self._step(key, before, after)
        olds, news = parts_of_map(old), parts_of_map(new)  # keys and values in turn
        size: i64 = len(olds)
        at = count_identical(olds, 0, news, 0)
        if at & 1 == 0 or at + 1 + count_identical(olds, at + 1, news, at + 1) != size:
            return False
        return self._step(row_item(news, at - 1), row_item(olds, at), row_item(news, at))

    def _step(self, step: object, old: object, new: object) -> bool:
        self.steps.append(step)
        self.old = old
        self.new = new
        return True


def lone_change(old: object, new: object) -> LoneChange | None:
    """Return the whole difference of two values, or `None` if it takes a diff to tell."""
    change = LoneChange(old, new)
    while not is_bare_scalar(change.new):
        if len(change.steps) >= DEEPEST_GLANCE or not change.descend():
            return None
    is_found = is_bare_scalar(change.old) and plainly_differs(change.old, change.new)
    return change if is_found else None


def is_bare_scalar(value: object) -> bool:
    cls = type(value)
    return cls is int or cls is str or cls is bool or cls is float or value is None


def plainly_differs(old: object, scalar: object) -> bool:
    """Say whether a bare scalar differs from `old`. Two floats get a yes only if one is less."""
    if type(old) is float and type(scalar) is float:
        return old < scalar or scalar < old
    return not is_same(old, scalar)
