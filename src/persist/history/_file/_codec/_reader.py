# build: compile
"""Decode values, reusing the immutable parts that were decoded before."""

from collections.abc import Callable
from math import isnan
from struct import Struct
from typing import Any, Final, final

from mypy_extensions import i64

from persist._conventions._arguments import MISSING
from persist._kinds._stored_contents import from_stored
from persist._runtime._interrupts import pause_at
from persist.containers._shared import adopt_list, map_of_dict
from persist.history._file._codec import _tags as tags
from persist.history._file._codec._atoms import is_decimal_nan, put_together, taken_apart
from persist.history._file._codec._containers import read_collection, stored_collection, text
from persist.history._file._codec._errors import MalformedError
from persist.history._file._codec._extensions import adapter_stored_as, exact_stand_in, stand_in
from persist.history._file._codec._registry import Registry, can_be_shared
from persist.history._file._codec._stored import StoredMember, StoredRecord, kept_apart

LARGEST_REMEMBERED: Final = 1 << 18
MEMORY_BUDGET: Final = 1 << 26
ENTRY_COST: Final = 200
_unpack_float: Final = Struct("<d").unpack


@final
class Part:
    __slots__ = ("value", "depth", "is_adapted")

    def __init__(self, value: object, depth: i64, is_adapted: bool) -> None:
        self.value: Final = value
        self.is_adapted: Final = is_adapted
        self.depth: Final = depth  # it is known to fit this deep


@final
class Memory:
    """Decoded parts by their bytes. Threads that race here lose only some sharing."""

    __slots__ = ("parts", "_spent")

    def __init__(self) -> None:
        self.parts: Final[dict[bytes, Part]] = {}
        self._spent: i64 = 0

    def keep(self, encoded: bytes, part: Part) -> None:
        if self._spent > MEMORY_BUDGET:
            self._spent = 0
            self.parts.clear()
        self._spent += len(encoded) + ENTRY_COST
        self.parts[encoded] = part


@final
class Reader:
    """Each method reads from `at`, and never past its `end`."""

    __slots__ = (
        "at",
        "adapted",
        "referred",
        "_data",
        "_registry",
        "_memory",
        "_unshareable",
        "_steps",
    )

    def __init__(self, data: bytes, registry: Registry, memory: Memory) -> None:
        self.at: i64 = 0
        self.adapted: i64 = 0  # counts values that today's classes hold otherwise than the bytes do
        # Reads the body of a reference, given its tag, end and depth. Only a change has one.
        self.referred: Callable[[int, int, int], object] | None = None
        self._data: Final = data
        self._registry: Final = registry
        self._memory: Final = memory
        # Counts mutable parts, and NaNs: two keys that shared one would become the same key.
        self._unshareable: i64 = 0
        self._steps: i64 = 0

    def byte(self, end: i64) -> i64:
        if self.at >= end:
            raise MalformedError("a value is cut short")
        byte: i64 = self._data[self.at]
        self.at += 1
        return byte

    def body_end(self, end: i64) -> i64:
        """Read a length, and return where the body of that length ends."""
        length: i64 = 0
        shift: i64 = 0
        while shift < 35:
            byte = self.byte(end)
            length |= (byte & 127) << shift
            if byte < 128:
                if length > end - self.at:
                    raise MalformedError("a value is cut short")
                return self.at + length
            shift += 7
        raise MalformedError("a length has more than five bytes")

    def value(self, end: i64, depth: i64) -> Any:
        self._steps += 1
        pause_at(self._steps)
        start = self.at
        tag = self.byte(end)
        if tag >= tags.SMALL_INT:
            return tag - tags.SMALL_INT
        if tag == tags.NONE:
            return None
        if tag <= tags.TRUE:
            return tag == tags.TRUE
        if tag < tags.INT or tag > tags.LAST_VALUE:
            referred = self.referred
            if referred is None or not tags.BASE_PART <= tag <= tags.BASE_RUN:
                raise MalformedError(f"no value has the tag {hex(tag)}")
            self._unshareable += 1  # the same bytes mean something else in another change
            return referred(tag, self.body_end(end), depth)
        stop = self.body_end(end)
        if tag <= tags.FLOAT or stop - start > LARGEST_REMEMBERED:
            return self._body(tag, stop, depth)
        encoded = self._data[start:stop]
        known = self._memory.parts.get(encoded)
        if known is not None and (known.depth >= depth or tag < tags.MAP):
            self.at = stop
            if known.is_adapted:
                self.adapted += 1
            return known.value
        unshareable = self._unshareable
        adapted = self.adapted
        value = self._body(tag, stop, depth)
        if unshareable == self._unshareable:
            self._memory.keep(encoded, Part(value, depth, adapted != self.adapted))
        return value

    def _body(self, tag: i64, end: i64, depth: i64) -> object:
        if tag <= tags.TEXT:
            return self._plain(tag, end)
        if tag < tags.MAP:
            return self._atom(tag, end)
        if depth >= tags.MAX_NESTING:
            raise MalformedError("a value is nested too deeply")
        depth += 1
        if tags.PLAIN_DICT <= tag <= tags.PLAIN_DEQUE:
            self._unshareable += 1
        if tag == tags.MAP:
            return map_of_dict(self._dict(end, depth))
        if tag == tags.VECTOR:
            return adopt_list(self._items(end, depth))
        if tag == tags.PLAIN_DICT:
            return self._dict(end, depth)
        if tag == tags.RECORD:
            return self._record(end, depth)
        if tag == tags.EXTENSION:
            return self._named(end, depth)
        if self._registry.is_exact:
            return stored_collection(tag, self._items(end, depth), self._registry)
        return read_collection(tag, self._items(end, depth), self._registry)

    def _plain(self, tag: i64, end: i64) -> object:
        body = self._data[self.at : end]
        self.at = end
        if tag == tags.INT:
            return int.from_bytes(body, "little", signed=True)
        if tag == tags.FLOAT:
            number: float = _unpack_float(body)[0]
            if isnan(number):
                self._unshareable += 1
            return number
        if tag == tags.BYTES:
            return body
        string = body.decode("utf-8", "surrogatepass")
        return string if tag == tags.STR else text(string)

    def _atom(self, tag: i64, end: i64) -> object:
        parts: list[Any] = []
        while self.at < end:
            if tags.TEXT <= self._data[self.at] < tags.SMALL_INT:
                raise MalformedError(f"tag {hex(tag)} has a part that is not a scalar")
            parts.append(self.value(end, 0))
        is_member = tag == tags.ENUM or tag == tags.FLAG
        if is_member and self._registry.is_exact:
            return StoredMember(tag, parts[0], tuple(parts[1:]))
        value = put_together(tag, parts, self._registry)
        is_real_member = is_member and not self._registry.stands_in
        if is_real_member and taken_apart(value, self._registry)[1] != parts:
            self.adapted += 1  # its name is now an alias
        if is_decimal_nan(value):
            self._unshareable += 1
        return value

    def _items(self, end: i64, depth: i64) -> list[Any]:
        items: list[Any] = []
        while self.at < end:
            items.append(self.value(end, depth))
        return items

    def _dict(self, end: i64, depth: i64) -> dict[Any, Any]:
        if self._registry.is_exact:
            items = self._items(end, depth)
            return dict(zip(kept_apart(items[::2]), items[1::2], strict=True))
        pairs: dict[Any, Any] = {}
        count = 0
        while self.at < end:
            key = self.value(end, depth)
            pairs[key] = self.value(end, depth)
            count += 1
        if len(pairs) != count and not self._registry.stands_in:
            raise MalformedError("a key is repeated")
        return pairs

    def _record(self, end: i64, depth: i64) -> object:
        name = self.value(end, depth)
        fields: dict[Any, Any] = {}
        while self.at < end:
            field = self.value(end, depth)
            if field in fields:
                raise MalformedError("a field is repeated")
            if self.at < end and self._data[self.at] == tags.UNSET:
                self.at += 1
                fields[field] = MISSING
            else:
                fields[field] = self.value(end, depth)
        if self._registry.is_exact:
            return StoredRecord(tags.RECORD, name, fields)
        record, is_adapted = self._registry.record(name, fields)
        if is_adapted:
            self.adapted += 1
        return self._noted(record)

    def _named(self, end: i64, depth: i64) -> object:
        name = self.value(end, depth)
        if not isinstance(name, str):
            raise MalformedError("a name is not a string")
        contents = self._dict(end, depth)
        if self._registry.is_exact:
            return exact_stand_in(name, contents)
        if self._registry.stands_in:
            return stand_in(name, contents)
        return self._noted(from_stored(adapter_stored_as(name), contents, None))

    def _noted(self, value: object) -> object:
        if not can_be_shared(value):
            self._unshareable += 1
        return value
