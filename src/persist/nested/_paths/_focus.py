"""A place in a nested value, which type checkers can follow."""

from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar, final

from persist._conventions._nesting import show_path
from persist._conventions._publish import publish
from persist._conventions._repr import show_items
from persist._kinds._adapter import MAPPING, RECORD, SET
from persist._kinds._registry import kind_of
from persist.nested._paths._paths import checked_path, delete_in, get_in, set_in, update_in
from persist.nested._paths._selectors import Step, steps_of

S = TypeVar("S")
V = TypeVar("V")

_NOWHERE = object()


@final
class Focus(Generic[S, V]):
    """A place that holds a value of type `V`, inside a state of type `S`.

    Create one with `focus`, so that a type checker knows both types. `Focus(state, path)` also
    works, with a path as for `get_in`, but a checker cannot follow such a path. Two of them are
    equal if their states and paths are. Costs are those of `get_in` and `set_in`, even on an old
    version.

    >>> from persist import focus, freeze
    >>> radius = focus(freeze({"radii": [5, 7]}), lambda s: s["radii"][-1])
    >>> radius.path, radius.get(), radius.set(8)
    (('radii', -1), 7, Map({'radii': Vector([5, 8])}))
    """

    __slots__ = ("_state", "_path")

    def __init__(self, state: S, path: Iterable[object], /) -> None:
        self._path: tuple[object, ...] = checked_path(path)
        self._state = state

    @property
    def path(self) -> tuple[object, ...]:
        """The field names, keys and positions that lead here, as they were written. O(1)."""
        return self._path

    def get(self) -> V:
        """Return the value at this place, or raise as `get_in` does. O(log n) per step."""
        found: V = get_in(self._state, self._path)
        return found

    def set(self, value: V) -> S:
        """Return the state with `value` frozen and put at this place. O(log n) per step.

        Only the last step may be a new key. Unlike `set_in`, this does not create missing maps,
        because they might not have the type that the state declares.
        """
        if get_in(self._state, self._path[:-1], _NOWHERE) is _NOWHERE:
            self.get()  # raises the error of the step that fails
        return set_in(self._state, self._path, value)

    def update(self, fn: Callable[[V], V]) -> S:
        """Return the state with the value here replaced by `fn(value)`. O(log n) per step."""
        return update_in(self._state, self._path, fn)

    def delete(self) -> S:
        """Return the state without this key or item, as `delete_in` does. O(log n) per step."""
        return delete_in(self._state, self._path)

    def __eq__(self, other: object, /) -> bool:
        if not isinstance(other, Focus):
            return NotImplemented
        return (self._path, self._state) == (other._path, other._state)

    def __hash__(self) -> int:
        return hash((self._path, self._state))

    def __repr__(self) -> str:
        return f"Focus({show_items([self._state, self._path])})"

    def __reduce__(self) -> tuple[object, ...]:
        return Focus, (self._state, self._path)


def focus(state: S, selector: Callable[[S], V]) -> Focus[S, V]:
    """Return the place in `state` that `selector` leads to, for typed reads and updates.

    `selector` is called once, with a placeholder that records which attributes and items it reads.
    Anything else, such as a call, a slice or a condition, raises `TypeError`. O(log n) per step.

    >>> from dataclasses import dataclass
    >>> from persist import focus
    >>> @dataclass(frozen=True)
    ... class Circle:
    ...     r: int
    >>> focus((Circle(1), Circle(2)), lambda s: s[0].r).update(lambda r: r + 5)
    (Circle(r=6), Circle(r=2))
    """
    steps = steps_of(selector)
    path = [step.name for step in steps]
    part: object = state
    for depth, step in enumerate(steps):
        child = get_in(part, [step.name], _NOWHERE)
        _check_spelling(part, step, child, path[:depth])
        if child is _NOWHERE:
            break
        part = child
    return Focus(state, path)


def _check_spelling(part: Any, step: Step, child: object, path: list[object]) -> None:
    """A path does not tell `.a` from `["a"]`, so refuse the one that Python would refuse."""
    kind, name = kind_of(part), type(part).__name__
    if not step.is_attribute:
        if kind == SET or (kind == RECORD and not hasattr(part, "__getitem__")):
            raise TypeError(f"the {name} at {show_path(path)} is not subscriptable")
    elif kind != RECORD:
        # The mappings of pyrsistent offer their keys as attributes.
        offers_keys = kind == MAPPING and hasattr(type(part), "__getattr__")
        if not offers_keys or getattr(part, str(step.name), _NOWHERE) is not child:
            raise AttributeError(f"the {name} at {show_path(path)} has no field {step.name!r}")


publish("persist", Focus)
