# build: compile
"""One view of the trees inside `Vector`, `Deque` and `Text`: parts that hold parts or items."""

from typing import Any

from persist.containers._deque._deque import Deque
from persist.containers._deque._walks import parts_of
from persist.containers._vector._tree import Branch
from persist.containers._vector._vector import Vector


def size_of(sequence: Any) -> int:
    """Return the length, also of a `Deque` that is too long for `len`."""
    return sequence.size if isinstance(sequence, Deque) else len(sequence)


def distinct_items(sequence: Vector[Any] | Deque[Any]) -> list[Any]:
    """List the items in no order, reading only once a node that stands in several places."""
    is_vector = isinstance(sequence, Vector)
    pending: list[Any] = []
    if isinstance(sequence, Vector):
        pending = [sequence._tail, sequence._root or []]
    elif sequence:
        pending = [sequence._root]
    items: list[Any] = []
    seen: dict[int, object] = {}
    while pending:
        part = pending.pop()
        if id(part) not in seen:
            seen[id(part)] = part
            if isinstance(part, Branch):
                pending.extend(part.children)
            elif is_vector:
                items.extend(part)
            elif (parts := parts_of(part)) is not None:
                pending.extend(parts)
            else:
                items.append(part)
    return items
