from collections.abc import MutableSequence, Sequence
from typing import assert_type

from persist import Vector, VectorBuilder

numbers = Vector([1, 2, 3])
assert_type(numbers, Vector[int])
assert_type(numbers[0], int)
assert_type(numbers[1:], Vector[int])
assert_type(numbers.append(4), Vector[int])
assert_type(numbers.append("four"), Vector[int | str])
assert_type(numbers.set(0, None), Vector[int | None])
assert_type(numbers.splice(0, 1, ["one"]), Vector[int | str])
assert_type(numbers.splice(0, 1), Vector[int])
assert_type(numbers.pop(), tuple[int, Vector[int]])
assert_type(numbers + Vector("a"), Vector[int | str])
assert_type(numbers + [4], Vector[int])
assert_type([0] + numbers, list[int])
assert_type(2 * numbers, Vector[int])
assert_type(numbers < [4], bool)
assert_type(numbers.sort(key=lambda number: -number), Vector[int])

wider: Vector[object] = numbers
readable: Sequence[int] = numbers

builder = numbers.builder()
assert_type(builder, VectorBuilder[int])
assert_type(builder.pop(), int)
assert_type(builder.build(), Vector[int])
writable: MutableSequence[int] = builder

numbers[0] = 1  # type: ignore[index]
numbers["0"]  # type: ignore[call-overload]
numbers + (1,)  # type: ignore[operator]
narrower: Vector[str] = numbers  # type: ignore[assignment]
builder.append("four")  # type: ignore[arg-type]
