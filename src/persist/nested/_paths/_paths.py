# build: compile
"""Read and update a nested value at a path."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Final, TypeVar, cast

from mypy_extensions import i64

from persist._conventions._arguments import MISSING
from persist._conventions._nesting import show_path
from persist._conventions._repr import show
from persist._kinds._adapter import MAPPING, RECORD, SET, TEXT
from persist._kinds._registry import is_scalar, kind_of
from persist._runtime._tuples import Row
from persist.containers import Map
from persist.containers._shared import set_through
from persist.nested._freezing._conversion import Freezing
from persist.nested._values import child_of, record_adapter, with_child, without_child

T = TypeVar("T")

EMPTY_MAP: Final[Map[Any, Any]] = Map()
SHORT_PATH: Final = 16


def get_in(value: object, path: Iterable[object], default: object = MISSING) -> Any:
    """Return what is at `path`: keys, positions and field names, outermost first.

    If the path leads nowhere, return `default`. If there is no default, raise the `KeyError`,
    `IndexError`, `AttributeError` or `TypeError` of the step that failed. O(log n) per step.

    >>> from persist import freeze, get_in
    >>> get_in(freeze({"shapes": [{"r": 5}]}), ["shapes", -1, "r"])
    5
    """
    steps = checked_path(path)
    for depth in range(len(steps)):
        if default is not MISSING and not _takes(value, steps[depth]):
            return default
        child = _child(value, steps, depth)
        if child is MISSING:
            if default is MISSING:
                raise _absent(value, steps, depth)
            return default
        value = child
    return value


def set_in(value: T, path: Iterable[object], new: object) -> T:
    """Return a version with `new` at `path`.

    `new` is frozen first. If a key on the way is missing, a `Map` is created for it.

    Each step takes O(log n) in a persist container of n items. In a `Deque`, the time grows with
    the distance to the nearer end. Tuples, records and built-in containers on the path are copied,
    and keep their type.

    >>> from persist import Map, set_in
    >>> set_in(Map(), ["view", "tags"], ["a"])
    Map({'view': Map({'tags': Vector(['a'])})})
    """
    steps = checked_path(path)
    frozen = _frozen(new)
    result: Any = set_through(value, steps, 0, frozen) if len(steps) <= SHORT_PATH else MISSING
    if result is MISSING:
        result = _rebuilt(_trail(value, steps, True), steps, len(steps), frozen)
    return cast(T, result)


def update_in(
    value: T, path: Iterable[object], fn: Callable[[Any], object], default: object = MISSING
) -> T:
    """Return a version in which the value at `path` is replaced by `fn(that_value)`.

    If a key is missing, `fn` is called with `default`, and missing maps are created. Without a
    default, a missing key raises `KeyError`. The parts that `fn` changed are frozen. The cost is
    that of `set_in`.

    >>> from persist import Map, update_in
    >>> update_in(Map(), ["visits"], lambda count: count + 1, default=0)
    Map({'visits': 1})
    """
    steps = checked_path(path)
    trail = _trail(value, steps, default is not MISSING)
    old = _frozen(default) if trail[-1] is MISSING else trail[-1]
    new = fn(old)
    if not is_scalar(new):
        from persist.nested._freezing._refreeze import refreeze

        new = refreeze(old, new)[0]
    result: T = _rebuilt(trail, steps, len(steps), new)
    return result


def delete_in(value: T, path: Iterable[object]) -> T:
    """Return a version without the key, item or member at `path`, at the cost of `set_in`.

    If nothing is at `path`, it raises the same error as `get_in`. It never creates a map.
    """
    steps = checked_path(path)
    if not steps:
        raise ValueError("an empty path names the whole value, which cannot be deleted")
    trail = _trail(value, steps, False)
    parent, depth = trail[-2], len(steps) - 1
    try:
        smaller = without_child(parent, steps[-1])
    except TypeError as error:
        raise TypeError(_message(steps, depth, str(error))) from error
    result: T = _rebuilt(trail, steps, depth, smaller)
    return result


def checked_path(path: Iterable[object]) -> Row:
    if type(path) is not list and type(path) is not tuple:  # spares the usual path a slow check
        if isinstance(path, (str, bytes)):
            raise TypeError(f"a path is a list or tuple of steps: write [{show(path)}]")
        if isinstance(path, Mapping):
            raise TypeError("a path is a list or tuple of steps, not a mapping: the value is first")
    return tuple(path)


def _frozen(value: object) -> object:
    return value if is_scalar(value) else Freezing().run(value)


def _takes(container: object, step: object) -> bool:
    kind = kind_of(container)
    return kind in (MAPPING, SET, RECORD) or (bool(kind) and hasattr(step, "__index__"))


def _child(container: Any, steps: Row, depth: i64) -> object:
    step = steps[depth]
    try:
        return child_of(container, step)
    except TypeError as error:
        raise TypeError(_message(steps, depth, str(error))) from error


def _trail(value: object, steps: Row, creates: bool) -> list[object]:
    """List the values along the path, from `value` on. Only the last can be `MISSING`."""
    trail = [value]
    for depth in range(len(steps)):
        if value is MISSING:
            value = trail[-1] = EMPTY_MAP
        child = _child(value, steps, depth)
        if child is MISSING and not (creates and _can_hold(value, steps[depth])):
            raise _absent(value, steps, depth)
        value = child
        trail.append(value)
    return trail


def _can_hold(container: object, step: object) -> bool:
    kind = kind_of(container)
    return kind == MAPPING or (kind == RECORD and record_adapter(container).takes(step))


def _rebuilt(trail: list[object], steps: Row, depth: i64, new: object) -> Any:
    """Put `new` in the place of `trail[depth]`, and return the outermost value."""
    while depth:
        depth -= 1
        if kind_of(trail[depth]) in (SET, TEXT):
            name = type(trail[depth]).__name__
            raise TypeError(_message(steps, depth, f"a path cannot update part of a {name}"))
        try:
            new = with_child(trail[depth], steps[depth], new)
        except Exception as error:
            error.add_note(_message(steps, depth, "raised by the update of this step"))
            raise
    return new


def _absent(container: object, steps: Row, depth: i64) -> Exception:
    kind, name = kind_of(container), type(container).__name__
    if kind in (MAPPING, SET):
        return KeyError(_message(steps, depth, f"not in the {name}"))
    if kind == RECORD and isinstance(steps[depth], str):
        return AttributeError(_message(steps, depth, f"not a field that the {name} has"))
    return IndexError(_message(steps, depth, f"out of range for the {name}"))


def _message(steps: Row, depth: i64, problem: str) -> str:
    return f"path {show_path(steps)} fails at step {depth}, {show(steps[depth])}: {problem}"
