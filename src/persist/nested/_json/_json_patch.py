"""JSON Patch (RFC 6902), with its paths in JSON Pointer (RFC 6901)."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Final, TypeVar, cast, overload

from persist._conventions._arguments import MISSING, is_same
from persist._conventions._repr import show
from persist._kinds._adapter import MAPPING, RECORD, SEQUENCE, SET
from persist._kinds._registry import adapter_of, is_scalar, kind_of
from persist._kinds._sequence import Splice
from persist._kinds._sorted_sequence import SortedSequenceAdapter
from persist.containers import Deque, Map, Text, Vector
from persist.nested._diff._alignment._align import align
from persist.nested._errors import PatchError
from persist.nested._freezing._freeze import freeze
from persist.nested._json._annotated import annotation_at, as_declared, as_key
from persist.nested._json._keys import key_written_as
from persist.nested._json._replacing import like
from persist.nested._json._writing import json_key, ordered_members, to_json, top_level
from persist.nested._values import (
    child_of,
    record_adapter,
    size_of,
    spliced,
    with_child,
    with_members,
    without_child,
)

K = TypeVar("K")
Operations = Iterable[Mapping[str, object]]

_OPERATIONS: Final = ("add", "remove", "replace", "move", "copy", "test")


@overload
def apply_json_patch(value: Map[K, object], operations: Operations) -> Map[K, Any]: ...
@overload
def apply_json_patch(value: Vector[object], operations: Operations) -> Vector[Any]: ...
@overload
def apply_json_patch(value: object, operations: Operations) -> Any: ...
def apply_json_patch(value: object, operations: Operations) -> object:
    """Return `value` after the operations of a JSON Patch (RFC 6902), given as parsed JSON.

    Containers and records on a path keep their types, and inserted values are frozen. A value that
    replaces a `Text`, a container or a record takes its type, if that type can hold it as it is. An
    inserted object becomes a record if the annotation of an enclosing field names the record's
    class. The declared return type assumes that the patch does not replace the whole value.

    A patch that is malformed or does not fit raises `PatchError`, which names the operation,
    counted from 0.

    An operation takes O(log n) for each map or `Vector` of n items on its path, plus time for the
    size of its own value and of the value that it replaces. A built-in container or a set on the
    path takes O(n). In a `Deque`, the time grows with the distance to the nearer end.

    A `SortedList` is patched like a plain array, and sorted again at the end. It takes O(n) once,
    and again for each operation that finds it out of order or leaves it so.

    >>> from persist import apply_json_patch, freeze
    >>> patch = [{"op": "add", "path": "/tags/-", "value": "b"}]
    >>> apply_json_patch(freeze({"tags": ["a"]}), patch)
    Map({'tags': Vector(['a', 'b'])})
    """
    if isinstance(operations, (str, bytes, Text, Mapping)) or not isinstance(operations, Iterable):
        raise PatchError(f"a JSON Patch is an array of operations, not {show(operations)}")
    patching = _Patching(value)
    for number, operation in enumerate(operations):
        try:
            patching.perform(operation)
        except MemoryError:
            raise
        except Exception as error:  # a record's validators may raise anything
            message = f"operation {number}{_describe(operation)}: {error}"
            raise PatchError(message, tuple(patching.path)) from error
    return patching.root


def _describe(operation: object) -> str:
    if not isinstance(operation, Mapping):
        return ""
    parts = [f"{key} {show(operation[key])}" for key in ("op", "from", "path") if key in operation]
    return f" ({', '.join(parts)})" if parts else ""


class _Patching:
    """One application of a patch. `path` holds the steps last taken, for errors."""

    __slots__ = ("root", "path", "_arrays", "_out_of_order", "_declared")

    def __init__(self, root: object) -> None:
        self.root = root
        self.path: list[object] = []
        self._declared: object = MISSING  # the type of the value that `_update` is changing
        # By id, sets and the arrays that they stand for. A changed set is not sorted again, as
        # later operations count positions in the array that earlier ones left.
        self._arrays: dict[int, tuple[object, Vector[object]]] = {}
        self._out_of_order: set[int] = set()  # the sorted lists that differ from their arrays

    def perform(self, operation: object) -> None:
        self.path = []
        if not isinstance(operation, Mapping):
            raise TypeError(f"an operation is an object, not {show(operation)}")
        name = _member(operation, "op")
        if name not in _OPERATIONS:
            raise ValueError(f"'op' must be one of {', '.join(_OPERATIONS)}")
        target = _tokens(_member(operation, "path"))
        if name == "add":
            self._add(target, self._read(target, _member(operation, "value"), inserts=True))
        elif name == "remove":
            self._remove(target)
        elif name == "replace":
            new = self._read(target, _member(operation, "value"), inserts=False)
            self._update(target, lambda _: new)
        elif name == "test":
            expected, found = to_json(_member(operation, "value")), self._walk(target)[-1]
            if not self._equals(found, expected):
                raise ValueError(f"expected {show(expected)}, found {show(found)}")
        else:
            self._transfer(_tokens(_member(operation, "from")), target, keep=name == "copy")

    def _read(self, tokens: list[str], plain: object, *, inserts: bool) -> object:
        """Freeze a value, in the types that its place at `tokens` is declared with or has now."""
        new = freeze(plain)
        if is_scalar(new) and type(new) is not str:
            return new
        if not tokens:
            return like(self.root, new)
        parents = self._walk(tokens[:-1])
        around = self._annotation(parents)
        opened = self._open(parents[-1])
        step = self._step(opened, tokens[-1])
        new = as_declared(annotation_at(around, parents[-1], step), new)
        return new if inserts and kind_of(opened) == SEQUENCE else like(child_of(opened, step), new)

    def _annotation(self, values: list[object]) -> object:
        """Give the declared type of the last of the values that `_walk` just returned."""
        annotation: object = MISSING
        for value, step in zip(values, self.path, strict=False):
            if annotation is not MISSING or kind_of(value) == RECORD:
                annotation = annotation_at(annotation, value, step)
        return annotation

    def _transfer(self, source: list[str], target: list[str], *, keep: bool) -> None:
        part = self._walk(source)[-1]
        if keep:  # a mutable part must not stand in two places
            self._add(target, freeze(part) if isinstance(part, (dict, list, set, deque)) else part)
        elif source != target:
            if target[: len(source)] == source:
                raise ValueError("a value cannot be moved into itself")
            self._remove(source)
            self._add(target, part)

    def _add(self, tokens: list[str], new: object) -> None:
        if tokens:
            self._update(tokens[:-1], lambda parent: self._added(parent, tokens[-1], new))
        else:
            self.root = new

    def _remove(self, tokens: list[str]) -> None:
        if not tokens:
            raise ValueError("the whole document cannot be removed")
        self._update(tokens[:-1], lambda parent: self._removed(parent, tokens[-1]))

    def _added(self, parent: object, token: str, new: object) -> object:
        opened = self._open(parent)
        step = self._step(opened, token)
        if kind_of(opened) == SEQUENCE:
            size = size_of(opened)
            if step > size:
                raise IndexError(f"index {step} is past the end of {size} items")
            if isinstance(opened, (Deque, deque)) and size == opened.maxlen:
                raise ValueError(f"the deque is full, with maxlen {size}")
            return self._close(parent, spliced(opened, step, step, [new]))
        if isinstance(opened, tuple):
            raise TypeError(f"an item cannot be added to {type(opened).__name__}")
        if kind_of(opened) == RECORD and not record_adapter(opened).takes(step):
            raise ValueError(f"{type(opened).__name__} has no field {show(step)}")
        if kind_of(opened) == MAPPING and child_of(opened, step) is MISSING:
            step = as_key(self._declared, step)
        return with_child(opened, step, new)

    def _removed(self, parent: object, token: str) -> object:
        opened = self._open(parent)
        self._child(opened, token)
        return self._close(parent, without_child(opened, self.path[-1]))

    def _walk(self, tokens: list[str]) -> list[object]:
        """Return the root, and the value after each token."""
        self.path = []
        values = [self.root]
        for token in tokens:
            values.append(self._child(self._open(values[-1]), token))
        return values

    def _update(self, tokens: list[str], change: Callable[[object], object]) -> None:
        *parents, old = self._walk(tokens)
        trail = list(zip(parents, self.path, strict=True))
        self._declared = self._annotation(parents)
        new = change(old)
        for parent, step in reversed(trail):
            new = self._close(parent, with_child(self._open(parent), step, new))
        self.root = new

    def _child(self, parent: object, token: str) -> object:
        child = child_of(parent, self._step(parent, token))
        if child is MISSING:
            raise LookupError(f"{type(parent).__name__} has nothing at {show(token)}")
        return child

    def _step(self, parent: object, token: str) -> Any:
        """Read a token as a key, a field or an index of `parent`, and add it to `path`."""
        self.path.append(token)
        kind = kind_of(parent)
        if kind == MAPPING:
            self.path[-1] = key_written_as(parent, token)
        elif kind == SEQUENCE or isinstance(parent, tuple):
            if not re.fullmatch(r"-|0|[1-9][0-9]*", token):
                raise ValueError(f"{show(token)} is not an array index")
            self.path[-1] = size_of(parent) if token == "-" else int(token)
        elif kind != RECORD:
            raise TypeError(f"a path cannot go into a value of type {type(parent).__name__}")
        elif record_adapter(parent).is_hidden(token):
            raise ValueError(f"{type(parent).__name__} has no field {show(token)}")
        return self.path[-1]

    def _open(self, value: Any) -> object:
        """Return a set or a sorted list as its array, and anything else as it is."""
        if not _orders_itself(value):
            return value
        if id(value) not in self._arrays:
            items = ordered_members(value) if kind_of(value) == SET else value
            self._arrays[id(value)] = value, Vector(items)
        return self._arrays[id(value)][1]

    def _close(self, original: Any, changed: Any) -> object:
        """Undo `_open`, given the changed result of it."""
        if not _orders_itself(original):
            return changed
        if changed is self._open(original):
            return original
        if kind_of(original) == SET:
            closed = with_members(original, list(original), list(changed))
        else:
            closed = self._sorted(original, changed)
        self._arrays[id(closed)] = closed, changed
        return closed

    def _sorted(self, original: object, changed: Vector[object]) -> object:
        """Sort an array, at the cost of its last change for as long as it stays in order."""
        adapter = cast(SortedSequenceAdapter[object], adapter_of(original))
        result, is_in_order = original, id(original) not in self._out_of_order
        if is_in_order:
            hunks = align(self._open(original), changed)
            splices: list[Splice] = [(a, b, changed[start:stop]) for a, b, start, stop in hunks]
            result, is_in_order = adapter.placed(original, splices)
        if not is_in_order:
            result = adapter.rebuilt(original, changed)
            if not all(map(is_same, adapter.items(result), changed)):
                self._out_of_order.add(id(result))
        return result

    def _equals(self, value: object, plain: Any) -> bool:
        """Compare as JSON does: `1` equals `1.0` but not `true`. Goes no deeper than `plain`."""
        pending = [(value, plain)]
        while pending:
            value, plain = pending.pop()
            level = value if is_scalar(value) else top_level(self._open(value))
            if isinstance(level, dict):
                members = {json_key(key): item for key, item in level.items()}
                if not isinstance(plain, dict) or members.keys() != plain.keys():
                    return False
                pending.extend((item, plain[key]) for key, item in members.items())
            elif isinstance(level, list):
                if not isinstance(plain, list) or len(level) != len(plain):
                    return False
                pending.extend(zip(level, plain, strict=True))
            elif level != plain or isinstance(level, bool) != isinstance(plain, bool):
                return False
        return True


def _orders_itself(value: object) -> bool:
    adapter = adapter_of(value)
    return adapter.kind == SET or isinstance(adapter, SortedSequenceAdapter)


def _member(operation: Mapping[str, object], name: str) -> object:
    if name not in operation:
        raise ValueError(f"{name!r} is missing")
    return operation[name]


def _tokens(pointer: object) -> list[str]:
    if not isinstance(pointer, (str, Text)):
        raise TypeError(f"a JSON Pointer is a string, not {show(pointer)}")
    start, *tokens = str(pointer).split("/")
    if start:
        raise ValueError("a JSON Pointer is empty or starts with '/'")
    if re.search(r"~(?![01])", str(pointer)):
        raise ValueError("in a JSON Pointer, '~' is followed by '0' or '1'")
    return [token.replace("~1", "/").replace("~0", "~") for token in tokens]
