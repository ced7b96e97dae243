"""The face of the encoding, which turns every failure into one clear error."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar, final

from persist._conventions._arguments import MISSING
from persist._conventions._nesting import TooDeepError
from persist.history._file._codec._delta_reader import DeltaReader
from persist.history._file._codec._errors import MalformedError, RefusalError, UnknownTypeError
from persist.history._file._codec._postponed import Postponed, RopeInTheWayError
from persist.history._file._codec._reader import Memory, Reader
from persist.history._file._codec._references import encoded_delta
from persist.history._file._codec._registry import Registry
from persist.history._file._codec._tags import MAX_BYTES
from persist.history._file._codec._writer import Writer
from persist.nested._shared import Delta, applied

T = TypeVar("T")


class Decoded(NamedTuple):
    state: object
    is_adapted: bool  # it differs from what is stored, as when a new field took its default
    copied: int  # the length of the strings that were made by editing those of the base


@final
class Codec:
    """Encodes and decodes with the classes and key functions in `types`. Threads may share one.

    With `types=None`, what would need one of them decodes to a stand-in. With `is_exact` too,
    the stand-ins lose nothing, and can be encoded.
    """

    __slots__ = ("_memory", "registry")

    def __init__(self, types: Iterable[Any] | None, is_exact: bool = False) -> None:
        self.registry = Registry(types, is_exact)
        self._memory = Memory()

    @property
    def stands_in(self) -> bool:
        return self.registry.stands_in

    def encode_value(self, value: object) -> bytes:
        """Encode a whole value. O(size)."""
        out = Writer(self.registry)
        _explaining(lambda: out.value(value, 0))
        return out.finish()

    def decode_value(self, data: bytes) -> object:
        """Decode a whole value, which shares parts with those decoded before. O(size)."""
        return self.snapshot(data).state

    def encode_delta(self, delta: Delta) -> bytes:
        """Encode a change to the state `delta.old`, without what it replaces.

        O(size of the change), in which an edited string and a moved part count whole.
        """
        return _explaining(lambda: encoded_delta(delta, self.registry))

    def decode_delta(self, data: bytes, base: object = MISSING) -> Delta:
        """Decode a change that can be applied, but not inverted. O(size of the change).

        An edit of a string and a reference need `base`, the state that it will be applied to.
        """
        source = Reader(data, self.registry, self._memory)
        changes = DeltaReader(source, self.registry, base, None)
        return _checked(data, source, lambda: changes.read(len(data)))

    def snapshot(self, data: bytes) -> Decoded:
        """Do as `decode_value` does."""
        source = Reader(data, self.registry, self._memory)
        state = _checked(data, source, lambda: source.value(len(data), 0))
        return Decoded(state, source.adapted > 0, 0)

    def replayed(self, data: bytes, base: object, postponed: Postponed | None = None) -> Decoded:
        """Decode a change, and apply it. With `postponed`, `base` and the result may have ropes."""
        source = Reader(data, self.registry, self._memory)
        changes = DeltaReader(source, self.registry, base, postponed)
        try:
            state = applied(_checked(data, source, lambda: changes.read(len(data))), base)
        except RopeInTheWayError:
            assert postponed is not None
            return self.replayed(data, postponed.settled(base))
        return Decoded(state, source.adapted > 0, changes.copied)


def _explaining(write: Callable[[], T]) -> T:
    try:
        return write()
    except RefusalError as refusal:
        raise refusal.reported() from None
    except TooDeepError as error:
        raise error.explain() from None


def _checked(data: bytes, source: Reader, read: Callable[[], T]) -> T:
    if len(data) > MAX_BYTES:
        raise MalformedError("a value is larger than the format allows")
    try:
        result = read()
    except (MalformedError, UnknownTypeError, RopeInTheWayError, MemoryError):
        raise
    except Exception as error:  # constructors, hashes and key functions judge their own input
        raise MalformedError(f"a value is invalid: {error}") from error
    if source.at != len(data):
        raise MalformedError("there are bytes after the value")
    return result
