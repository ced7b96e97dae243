"""`versioned`, and the versions and edits that come of it."""

from __future__ import annotations

import weakref
from importlib import import_module
from types import TracebackType
from typing import Any, Generic, Literal, Self, TypeVar, final, get_args

from persist._conventions._arguments import to_int
from persist._runtime._locks import RLock
from persist.versioning._linked._errors import VersionError
from persist.versioning._linked._gather import Gatherer
from persist.versioning._linked._plain import FlatObject, objects_of, plain_copy, table_of
from persist.versioning._linked._stand_ins import class_for
from persist.versioning._linked._technique import Snapshot
from persist.versioning._linked._view import View

T = TypeVar("T")
Method = Literal[
    "path-copying",
    "fat-node",
    "node-copying",
    "node-splitting",
    "confluent",
    "confluent-randomised",
]

_BOUNDED_METHODS = ("node-copying", "node-splitting")
_CONFLUENT_METHODS = ("confluent", "confluent-randomised")
_view_lock = RLock()


def versioned(root: T, *, method: Method = "path-copying", max_indegree: int = 4) -> Version[T]:
    """Copy a linked structure of attrs classes or dataclasses, and return its first `Version`.

    >>> from dataclasses import dataclass
    >>> from persist.versioning import versioned
    >>> @dataclass
    ... class Cell:
    ...     value: int
    ...     next: "Cell | None" = None
    >>> first = versioned(Cell(1, Cell(2)), method="fat-node")
    >>> with first.edit() as edit:
    ...     edit.root.next.value = 5
    >>> first.root.next.value, edit.version.root.next.value
    (2, 5)

    Each instance that `root` can reach becomes a *node*. Copying n nodes takes O(n).

    `method` chooses how the versions are stored. With `"node-copying"` and `"node-splitting"`, at
    most `max_indegree` fields may point to one node. Items of lists, dicts and sets do not count
    towards that limit.
    """
    if method not in get_args(Method):
        raise ValueError(f"method must be one of {', '.join(get_args(Method))}, not {method!r}")
    max_indegree = to_int(max_indegree)
    if max_indegree < 1:
        raise ValueError(f"max_indegree must be at least 1, not {max_indegree}")
    start = import_module(f"persist.versioning._linked._{method.replace('-', '_')}").start
    batch = Gatherer(View(class_for)).gather(root)
    snapshot = start(batch, max_indegree) if method in _BOUNDED_METHODS else start(batch)
    return _version(snapshot, method, max_indegree)


def _version(snapshot: Snapshot, method: Method, max_indegree: int) -> Version[Any]:
    version: Version[Any] = object.__new__(Version)
    version._snapshot, version._method, version._max_indegree = snapshot, method, max_indegree
    version._anchor = None
    return version


class _Anchor:
    __slots__ = ("root", "__weakref__")

    def __init__(self, root: Any) -> None:
        self.root = root


@final
class Version(Generic[T]):
    """One state of a linked structure. `versioned` makes the first, and each edit makes another.

    A version equals only itself, because your classes may not define equality. Compare the roots
    instead. A pickle holds only this version, and loading it starts a new history. A copy, even a
    deep one, is the version itself. Use `thaw` to get a real copy. The `repr` is only a summary.
    """

    __slots__ = ("_snapshot", "_method", "_max_indegree", "_anchor")
    _snapshot: Snapshot
    _method: Method
    _max_indegree: int
    _anchor: weakref.ref[_Anchor] | None

    def __init__(self) -> None:
        raise TypeError("a Version is made by versioned(), or by an edit")

    @property
    def root(self) -> T:
        """The structure as it is in this version, read-only. O(1)."""
        anchor = self._live_anchor()
        if anchor is None:
            with _view_lock:
                anchor = self._live_anchor() or self._new_anchor()
        root: T = anchor.root
        return root

    def _live_anchor(self) -> _Anchor | None:
        return None if self._anchor is None else self._anchor()

    def _new_anchor(self) -> _Anchor:
        # The stand-ins made by reading are freed once nobody holds one of them.
        view = View(class_for)
        view.anchor = anchor = _Anchor(view.root(self._snapshot.root()))
        self._anchor = weakref.ref(anchor)
        return anchor

    @property
    def method(self) -> Method:
        """The `method` that was passed to `versioned`. O(1)."""
        return self._method

    def edit(self, *others: Version[Any]) -> Edit[T]:
        """Return an `Edit`, whose `with` block makes a new version from this one.

        With a confluent method, you can pass `others` to combine several versions. `edit.roots`
        then has an independent copy of each. With `"node-copying"`, editing any version but the
        newest raises `VersionError`. O(1) for each version.
        """
        for other in others:
            if not isinstance(other, Version):
                raise TypeError(f"edit takes other versions, not {type(other).__name__}")
            if self._method not in _CONFLUENT_METHODS or other._method != self._method:
                raise VersionError(
                    'only versions made with method="confluent" can be combined, or with '
                    '"confluent-randomised"; all must have the same method'
                )
        return Edit(self, *others)

    def thaw(self) -> T:
        """Return a deep copy as ordinary mutable objects, with its sharing and cycles. O(n)."""
        root: T = plain_copy(self.root)
        return root

    def __getstate__(self) -> tuple[Method, int, list[FlatObject]]:
        return self._method, self._max_indegree, table_of(self.root)

    def __setstate__(self, state: tuple[Method, int, list[FlatObject]]) -> None:
        if not hasattr(self, "_snapshot"):
            self._method, self._max_indegree, table = state
            made = versioned(objects_of(table), method=state[0], max_indegree=state[1])
            self._snapshot, self._anchor = made._snapshot, None

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self

    def __repr__(self) -> str:
        return f"<Version of a {self.root.__class__.__name__}, {self._method}>"


@final
class Edit(Generic[T]):
    """The context manager that `Version.edit` returns. Only one thread may use it.

    If the `with` block raises an exception, no version is made. Objects that you create in the
    block stay ordinary objects, and are copied into the new version when the block ends.
    """

    __slots__ = ("_base", "_transaction", "_view", "_nodes", "_roots", "_root", "_version")

    def __init__(self, base: Version[T], /, *others: Version[Any]) -> None:
        self._base = base
        self._transaction = base._snapshot.begin([other._snapshot for other in others])
        self._view = View(class_for)
        self._nodes = self._transaction.roots()
        self._roots: tuple[Any, ...] = tuple(self._view.root(node) for node in self._nodes)
        self._root: T = self._roots[0]
        self._version: Version[T] | None = None

    @property
    def root(self) -> T:
        """The writable root of the new version. Assign to it to choose another root. O(1)."""
        return self._root

    @root.setter
    def root(self, root: T) -> None:
        self._view.check_open("root")
        self._view.check_value(root, "root")
        self._root = root

    @property
    def roots(self) -> tuple[T, ...]:
        """The roots that the edit started with, one for each version given. O(1)."""
        return self._roots

    @property
    def version(self) -> Version[T]:
        """The new version, or the original one if nothing changed. O(1).

        Raises `VersionError` unless the `with` block has ended without an error.
        """
        if self._version is None:
            raise VersionError("there is no version until the edit's block has ended without error")
        return self._version

    def __enter__(self) -> Self:
        if self._view.is_open or not self._nodes:
            raise VersionError("an edit is used once; call edit() again")
        self._view.is_open = True
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        was_open, self._view.is_open = self._view.is_open, False
        nodes, self._nodes = self._nodes, []
        if kind is not None or not was_open:
            return
        base, batch = self._base, Gatherer(self._view).gather(self._root)
        if len(nodes) == 1 and self._root is self._roots[0] and not batch.writes:
            self._version = base
        else:
            snapshot = self._transaction.commit(batch)
            self._version = _version(snapshot, base._method, base._max_indegree)

    def __reduce__(self) -> tuple[object, ...]:
        raise TypeError("an Edit cannot be pickled or copied; its version can")
