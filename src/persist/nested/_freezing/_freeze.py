"""`freeze` and `thaw`, with types that say what they return."""

# A built-in also matches the last overload, which is for values that stay as they are.
# mypy: disable-error-code="overload-overlap"

from collections import Counter, deque
from typing import Any, TypeVar, overload

from persist.containers import Bag, Deque, Map, Set, Text, Vector
from persist.nested._freezing._conversion import Freezing, Thawing

K = TypeVar("K")
J = TypeVar("J")
T = TypeVar("T")
Scalar = TypeVar("Scalar", bound=str | bytes | int | float | complex | None)


@overload
def freeze(value: dict[K, Scalar]) -> Map[K, Scalar]: ...
@overload
def freeze(value: dict[K, list[Scalar]]) -> Map[K, Vector[Scalar]]: ...
@overload
def freeze(value: dict[K, dict[J, Scalar]]) -> Map[K, Map[J, Scalar]]: ...
@overload
def freeze(value: dict[K, T]) -> Map[K, Any]: ...
@overload
def freeze(value: list[Scalar]) -> Vector[Scalar]: ...
@overload
def freeze(value: list[list[Scalar]]) -> Vector[Vector[Scalar]]: ...
@overload
def freeze(value: list[dict[K, Scalar]]) -> Vector[Map[K, Scalar]]: ...
@overload
def freeze(value: list[T]) -> Vector[Any]: ...
@overload
def freeze(value: deque[Scalar]) -> Deque[Scalar]: ...
@overload
def freeze(value: deque[T]) -> Deque[Any]: ...
@overload
def freeze(value: set[T] | frozenset[T]) -> Set[T]: ...
@overload
def freeze(value: T) -> T: ...
def freeze(value: object) -> object:
    """Convert the built-in containers in `value` to immutable ones, at every depth. O(size).

    The result equals `value`. A `dict` becomes a `Map`, a `list` a `Vector`, a `deque` a `Deque`,
    and a `set` or `frozenset` a `Set`. Their subclasses and pyrsistent's counterparts are converted
    in the same way. Tuples, persist's containers, `PRecord`s and records such as dataclasses keep
    their type, and are copied with their contents frozen.

    Keys, members of sets, records that compare by identity and all other objects stay as they are.
    A value that is already frozen is returned itself. A cycle, or nesting deeper than 200 levels,
    raises a `ValueError` that names the path.

    >>> from persist import freeze
    >>> freeze({"tags": ["a"], "size": (3, [4])})
    Map({'tags': Vector(['a']), 'size': (3, Vector([4]))})
    """
    return Freezing().run(value)


@overload
def thaw(value: Map[K, Scalar]) -> dict[K, Scalar]: ...
@overload
def thaw(value: Map[K, object]) -> dict[K, Any]: ...
@overload
def thaw(value: Vector[Scalar]) -> list[Scalar]: ...
@overload
def thaw(value: Vector[object]) -> list[Any]: ...
@overload
def thaw(value: Deque[Scalar]) -> deque[Scalar]: ...
@overload
def thaw(value: Deque[object]) -> deque[Any]: ...
@overload
def thaw(value: Bag[T]) -> Counter[T]: ...
@overload
def thaw(value: Set[T]) -> set[T]: ...
@overload
def thaw(value: Text) -> str: ...
@overload
def thaw(value: Scalar) -> Scalar: ...
@overload
def thaw(value: object) -> Any: ...
def thaw(value: object) -> object:
    """Return an equal value made of new built-in containers: the reverse of `freeze`. O(size).

    A `Text` becomes a `str`, a `Bag` a `Counter`, and a `Trie` a `dict`. The sorted containers
    become a `dict`, a `set` or a `list`. A pydantic model or a mutable record is copied, with
    persist's containers in its fields thawed. A frozen record stays as it is.

    Except inside records, every container in the result is a new object that appears only once, so
    you can change it without affecting `value` or another part of the result.

    >>> from persist import Map, Vector, thaw
    >>> thaw(Map(tags=Vector(["a"])))
    {'tags': ['a']}
    """
    return Thawing().run(value)
