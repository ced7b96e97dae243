"""The public records of a patch. They are imported on first use, as attrs is slow to load."""

from collections.abc import Collection, Sequence
from typing import Any, final

import attrs

from persist._conventions._nesting import show_path
from persist._conventions._publish import publish
from persist._conventions._repr import show, show_items


@attrs.frozen
class Change:
    """One change in a `Patch`: `Added`, `Removed`, `Replaced`, `Spliced`, `Reordered` or `Moved`.

    Attributes:
        path: The keys, field names and positions that lead to it; a member of a set is its own
            step. Positions count with the earlier changes of the patch applied.
    """

    path: tuple[Any, ...]


@final
@attrs.frozen
class Added(Change):
    """A new key, member or item, with its `value`."""

    value: Any

    def __str__(self) -> str:
        return f"add {show(self.value)} at {show_path(self.path)}"


@final
@attrs.frozen
class Removed(Change):
    """A key, member or item that is gone, with the `value` that it had."""

    value: Any

    def __str__(self) -> str:
        return f"remove {show(self.value)} at {show_path(self.path)}"


@final
@attrs.frozen
class Replaced(Change):
    """A value that changed as a whole, from `old` to `new`."""

    old: Any
    new: Any

    def __str__(self) -> str:
        return f"replace {show(self.old)} with {show(self.new)} at {show_path(self.path)}"


@final
@attrs.frozen
class Spliced(Change):
    """In the text or sequence at `path`, the range `old` at position `start` became `new`.

    `old` and `new` are each a `Text` if the change is in a `Text`, and otherwise a `Vector`.
    """

    start: int
    old: Sequence[Any]
    new: Sequence[Any]

    def __str__(self) -> str:
        where = show_path(self.path) if self.path else ""
        if not self.old:
            return f"insert {show(self.new)} at {where}[{self.start}]"
        where += f"[{self.start}:{self.start + len(self.old)}]"
        if not self.new:
            return f"delete {show(self.old)} at {where}"
        return f"replace {show(self.old)} with {show(self.new)} at {where}"


@final
@attrs.frozen
class Reordered(Change):
    """The keys of the mapping at `path` changed their order.

    `old` and `new` are views of all its keys, in the old order and in the new one.
    """

    old: Collection[Any] = attrs.field(eq=tuple)
    new: Collection[Any] = attrs.field(eq=tuple)

    def __str__(self) -> str:
        return f"reorder the keys at {show_path(self.path)} to [{show_items(self.new)}]"

    def __reduce__(self) -> tuple[object, ...]:
        return Reordered, (self.path, tuple(self.old), tuple(self.new))


@final
@attrs.frozen
class Moved(Change):
    """The item `value` was taken from the path `source`, and then put in at `path`.

    Both are in one sequence. Only `diff` with `moves=True` reports it.
    """

    source: tuple[Any, ...]
    value: Any

    def __str__(self) -> str:
        return f"move {show(self.value)} from {show_path(self.source)} to {show_path(self.path)}"


publish("persist", Change, Added, Removed, Replaced, Spliced, Reordered, Moved)
