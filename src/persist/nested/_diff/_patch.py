# build: compile
"""`diff` and `Patch`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Final, SupportsIndex, TypeVar, cast, final, overload

from persist._conventions._repr import show_items
from persist.nested._diff._apply import applied
from persist.nested._diff._delta import Delta
from persist.nested._diff._identity import Key, check_key
from persist.nested._diff._listing import changes_of, record_of
from persist.nested._diff._lone_change import LoneChange, lone_change
from persist.nested._diff._rearranging import described_delta
from persist.nested._diff._recorded_key import RecordedKey
from persist.nested._json._patch_as_json import operation_of, operations_of

if TYPE_CHECKING:
    from persist.nested._diff._changes import Change

T = TypeVar("T")

SHOWN_CHANGES: Final = 100


@overload
def diff(a: object, b: object) -> Patch: ...
@overload
def diff(
    a: object, b: object, *, key: Callable[[Any], object] | None = None, moves: bool = False
) -> Patch: ...
def diff(a: object, b: object, *, key: Any = None, moves: object = False) -> Patch:
    """Return the changes that turn `a` into `b`.

    Parts that the two share in memory are skipped, so versions of a value of n items that are d
    edits apart take O(d log n). Values that share nothing take close to linear time. Unlike `==`,
    this treats `1`, `True` and `1.0` as different.

    An item that changed its place in a sequence is reported as removed and added, or as `Moved` if
    `moves` is true. Items are matched as in `merge`. `key(item)` returns a value that identifies
    the item across versions, or `None` for an item that it does not recognise.

    >>> from persist import diff, freeze, set_in
    >>> before = freeze({"shapes": [{"r": 5}]})
    >>> print(diff(before, set_in(before, ["shapes", 0, "r"], 6)))
    replace 5 with 6 at ['shapes'][0]['r']
    >>> print(diff(["a", "b", "c"], ["c", "a", "b"], moves=True))
    move 'c' from [2] to [0]
    """
    return Patch(a, b, key=key, moves=moves)


def deferred_diff(a: object, b: object) -> Patch:
    """Return `diff(a, b)`, which is worked out when first read. Neither value may change."""
    patch = Patch(None, None)
    patch._deferred = a, b
    return patch


@final
class Patch(Sequence["Change"]):
    """The changes between two values, in the order in which they apply. `diff` makes one.

    A patch is false when it is empty. It keeps both values alive, and its pickle holds both.
    The `repr` shows only the changes.
    """

    __slots__ = ("_delta", "_deferred", "_changes", "_key", "_moves")

    def __init__(
        self,
        a: object,
        b: object,
        *,
        key: Callable[[Any], object] | None = None,
        moves: object = False,
    ) -> None:
        self._fill(a, b, key, bool(moves))

    def _fill(self, a: object, b: object, key: Key, moves: bool) -> None:
        if key is not None:
            check_key(key)
            key = key.fresh() if isinstance(key, RecordedKey) else RecordedKey(key)
        self._delta: Delta | None = None if a is b else described_delta(a, b, key, moves)
        self._deferred: tuple[object, object] | None = None
        self._changes: tuple[Change, ...] | None = None
        self._key: RecordedKey | None = key
        self._moves = moves

    def apply(self, value: T) -> T:
        """Return `value` with the changes applied, or raise `PatchError` if one does not fit.

        A change fits if `value` holds what the change replaces or removes. The rest of `value` may
        differ from the original.

        Each change takes O(log n) in a persist container of n items. In a `Deque`, the time grows
        with the distance to the nearer end. Placing a key anywhere but last in a `Map` takes O(n).
        Other containers are copied.
        """
        delta = self._found()
        return value if delta is None else cast(T, applied(delta, value))

    def invert(self) -> Patch:
        """Return the patch that undoes this one, at the cost of `diff`."""
        delta = self._found()
        if delta is None:
            return self
        return Patch(delta.new, delta.old, key=self._key, moves=self._moves)

    def to_json_patch(self) -> list[dict[str, Any]]:
        """Return the changes as a list of JSON Patch operations (RFC 6902). O(their size).

        They apply to the JSON that `json_default` writes for the old value.

        JSON Patch cannot edit inside a string or a set, so those are replaced whole. The order of
        keys is left out.
        """
        lone = self._lone_change()
        if lone is not None:
            return [operation_of(lone)]
        delta = self._found()
        return [] if delta is None else operations_of(delta)

    def __len__(self) -> int:
        """Count the changes. The first call takes O(d), for d changes."""
        return len(self._listed())

    def __bool__(self) -> bool:
        """Say whether there are changes. O(1).

        A patch that a store passes to a subscriber is computed on first use, which takes longer.
        """
        return self._lone_change() is not None or self._found() is not None

    @overload
    def __getitem__(self, index: SupportsIndex) -> Change: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Change, ...]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Change | tuple[Change, ...]:
        """Return a change, or a tuple for a slice. The first call takes O(d), for d changes."""
        changes: Any = self._listed()
        found: Change | tuple[Change, ...] = changes[index]
        return found

    def __iter__(self) -> Iterator[Change]:
        return iter(self._listed())

    def __eq__(self, other: object) -> bool:
        """Compare the changes."""
        if not isinstance(other, Patch):
            return NotImplemented
        return self._listed() == other._listed()

    def __hash__(self) -> int:
        return hash(tuple([change.path for change in self._listed()]))

    def __str__(self) -> str:
        """Describe the first hundred changes, one per line."""
        lines = [str(change) for change in self._listed()[:SHOWN_CHANGES]]
        if len(self) > SHOWN_CHANGES:
            lines.append(f"and {len(self) - SHOWN_CHANGES} more")
        return "\n".join(lines) or "no changes"

    def __repr__(self) -> str:
        return f"<Patch [{show_items(self)}]>"

    def __reduce__(self) -> tuple[object, ...]:
        delta = self._found()
        if delta is None:
            return Patch, (None, None)
        values = delta.old, delta.new
        if self._key is None and not self._moves:
            return Patch, values
        answers = None if self._key is None else self._key.answers()
        return Patch, (None, None), (*values, answers, self._moves)

    def __setstate__(self, state: Any) -> None:
        # Only the blank that `__reduce__` asks for is filled in.
        if self._found() is None:
            a, b, answers, moves = state
            self._fill(a, b, None if answers is None else RecordedKey(None, answers), bool(moves))

    def _found(self) -> Delta | None:
        deferred = self._deferred
        if deferred is not None:  # threads that race to do this find the same
            self._delta = described_delta(deferred[0], deferred[1], None, False)
            self._deferred = None
        return self._delta

    def _listed(self) -> tuple[Change, ...]:
        changes = self._changes
        if changes is None:
            lone = self._lone_change()
            if lone is not None:
                changes = (record_of(lone),)
            else:
                delta = self._found()
                changes = tuple([] if delta is None else changes_of(delta))
            self._changes = changes
        return changes

    def _lone_change(self) -> LoneChange | None:
        deferred = self._deferred
        return None if deferred is None else lone_change(deferred[0], deferred[1])
