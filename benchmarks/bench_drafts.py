"""Change one field of a document of shapes, each time in the version that the last change made."""

import copy
from collections.abc import Iterator
from typing import Any

from benchmarks.documents import shapes_document
from benchmarks.harness import Row, compare
from persist import freeze, produce

EDITS = 200


def rows() -> Iterator[Row]:
    for size in 10_000, 100_000:
        yield one_field(size)


def one_field(size: int) -> Row:
    plain = shapes_document(size)
    state = freeze(plain)

    def move(document: Any, index: int) -> None:
        document["shapes"][index * 7919 % size]["pos"]["x"] += 1

    def ours() -> None:
        nonlocal state
        for index in range(EDITS):
            state = produce(state, lambda draft: move(draft, index))  # noqa: B023 (called at once)

    def theirs() -> object:
        result = copy.deepcopy(plain)
        move(result, 1)
        return result

    return compare("produce, one field", size, ours, "copy.deepcopy", theirs, 0.001, EDITS, 1)
