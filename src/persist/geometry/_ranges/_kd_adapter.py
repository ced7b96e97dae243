"""The adapter of `KdTree`, which is a mapping from each point to the number of its copies."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, final

from persist._conventions._arguments import MISSING, to_int
from persist._conventions._repr import show
from persist._kinds._adapter import Pair
from persist._kinds._keyed import KeyChange, MappingAdapter, SameKey
from persist._kinds._nodes import register_node
from persist._kinds._registry import register
from persist._kinds._walk import Walk
from persist.geometry._coordinates import Point, to_point
from persist.geometry._ranges._kd_core import Remains, StaticKdTree
from persist.geometry._ranges._kd_tree import KdTree, Part


@final
class KdAdapter(MappingAdapter[KdTree]):
    def __init__(self) -> None:
        super().__init__("geometry.KdTree", is_persistent=True)
        self.is_drafted = False

    def pairs(self, value: KdTree) -> Iterable[Pair]:
        return sorted(_counts(value._parts).items())

    def child(self, value: KdTree, step: Any) -> object:
        try:
            point = to_point(step, "KdTree")
        except (TypeError, ValueError):
            return MISSING
        return len(_copies(value, point)) or MISSING

    def changes(self, old: KdTree, new: KdTree, same_key: SameKey) -> tuple[list[KeyChange], None]:
        removals: list[KeyChange] = []
        others: list[KeyChange] = []
        for point in sorted(set(_suspects(old, new))):
            olds, news = _copies(old, point), _copies(new, point)
            # Copies that differ only in type, as 1 and 1.0, are one point to the tree.
            if olds and not (news and (len(olds + news) > 2 or same_key(olds[0], news[0]))):
                removals.append((olds[0], len(olds), MISSING))
                olds = []
            if len(olds) != len(news):
                others.append((news[0], len(olds) or MISSING, len(news)))
        return removals + others, None

    def with_entries(self, value: KdTree, removed: list[object], stored: list[Pair]) -> KdTree:
        wanted = [(_point(point), 0) for point in removed]
        wanted += [(_point(point), _checked_count(count)) for point, count in stored]
        for point, count in wanted:
            surplus = len(_copies(value, point)) - count
            if -surplus > len(value) + 1:  # a file may ask for any number of copies
                value = self.from_contents({**_counts(value._parts), point: count}, None)
                continue
            for _ in range(abs(surplus)):
                value = value.delete(point) if surplus > 0 else value.insert(point)
        return value

    def frozen(self, value: KdTree, walk: Walk) -> object:
        return value

    def thawed(self, value: KdTree, walk: Walk) -> object:
        return value

    def from_contents(self, contents: Mapping[Any, Any], like: KdTree | None) -> KdTree:
        counts = {_point(point): _checked_count(count) for point, count in contents.items()}
        parts = [Part(StaticKdTree(counts))] if counts else []
        return KdTree()._version(parts, sum(counts.values()))

    def links(self, value: KdTree) -> Iterable[object] | None:
        return [node for part in value._parts for node in part]


def _point(step: Any) -> Point:
    return to_point(step, "KdTree")


def _checked_count(count: object) -> int:
    if to_int(count) < 1:
        raise ValueError(f"a KdTree holds at least one copy of a point, not {show(count)}")
    return to_int(count)


def _copies(tree: KdTree, point: Point) -> list[Point]:
    x, y = point
    return tree._search(x, x, y, y)


def _counts(parts: list[Part]) -> Counter[Point]:
    counts: Counter[Point] = Counter()
    for tree, remains in parts:
        for point, count in tree.entries(remains):
            counts[point] += count
    return counts


def _suspects(old: KdTree, new: KdTree) -> Iterator[Point]:
    """Yield all points that differ, reading only the parts that updates rebuilt or deleted from."""
    before, after = dict(old._parts), dict(new._parts)
    for tree in before.keys() & after.keys():
        yield from tree.differing(before[tree], after[tree])
    olds = _counts([part for part in old._parts if part.tree not in after])
    news = _counts([part for part in new._parts if part.tree not in before])
    same = {id(point) for point, count in olds.items() if news[point] == count}
    yield from (point for point in news if id(point) not in same)
    yield from (point for point in olds if point not in news)


def register_kd_tree() -> None:
    register(KdTree, KdAdapter())
    register_node(StaticKdTree, "")
    register_node(Remains, "left right")
