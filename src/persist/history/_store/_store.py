"""`Store`: the one mutable handle, on a `History` in memory or in a file."""

# A built-in also matches the last overloads, which are for values that stay as they are.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import (
    TYPE_CHECKING,
    Any,
    Generic,
    Literal,
    Self,
    SupportsIndex,
    TypeVar,
    final,
    overload,
)

from persist._conventions._arguments import MISSING, to_int
from persist._conventions._repr import show
from persist.containers import Deque, Map, Set, Vector
from persist.history._store import _file_menu
from persist.history._store._blocks import EDIT, EXCLUSIVE, TRANSACTION, Block, new_block
from persist.history._store._core import Core
from persist.history._store._synchronous import check_function, checked_resolver
from persist.history._tree._history import History, Meta, checked_limit
from persist.nested import Patch
from persist.nested._shared import Freezing

if TYPE_CHECKING:
    from collections import deque

    from persist.history._file._history_file import HistoryFile
    from persist.nested import Conflict

T = TypeVar("T")
U = TypeVar("U")
K = TypeVar("K")
Path = str | os.PathLike[str]
Types = Iterable[Callable[..., object]]
Limit = SupportsIndex | None
Migrate = Callable[[Any, int], object] | None


@final
class Store(Generic[T]):
    """The state of an application, with undo. It is a mutable handle on an immutable `History`.

    `Store(initial, limit=None)` lives in memory, and `Store.open` in a file. States are frozen.
    Threads and tasks can share a store: updates take turns, and reading never waits. An update
    costs the size of its change and a step of the history, and changes nothing if it fails.

    >>> from persist import Store
    >>> store = Store({"todo": []})
    >>> with store.edit("add a task") as state:
    ...     state["todo"].append("write")
    >>> store.state, store.undo()
    (Map({'todo': Vector(['write'])}), Map({'todo': Vector([])}))
    """

    __slots__ = ("_core",)

    @overload
    def __init__(self: Store[Map[K, Any]], initial: dict[K, U], limit: Limit = None) -> None: ...
    @overload
    def __init__(self: Store[Vector[Any]], initial: list[U], limit: Limit = None) -> None: ...
    @overload
    def __init__(self: Store[Deque[Any]], initial: deque[U], limit: Limit = None) -> None: ...
    @overload
    def __init__(
        self: Store[Set[U]], initial: set[U] | frozenset[U], limit: Limit = None
    ) -> None: ...
    @overload
    def __init__(self, initial: T, limit: Limit = None) -> None: ...
    def __init__(self, initial: object, limit: Limit = None) -> None:
        self._core = Core(History(Freezing(for_store=True).run(initial), limit))

    @overload
    @staticmethod
    def open(
        path: Path,
        initial: dict[K, U],
        types: Types = (),
        limit: Limit = None,
        *,
        readonly: bool = False,
        schema: SupportsIndex = 0,
        migrate: Migrate = None,
        shared: bool = False,
        timeout: float = 10.0,
    ) -> Store[Map[K, Any]]: ...
    @overload
    @staticmethod
    def open(
        path: Path,
        initial: list[U],
        types: Types = (),
        limit: Limit = None,
        *,
        readonly: bool = False,
        schema: SupportsIndex = 0,
        migrate: Migrate = None,
        shared: bool = False,
        timeout: float = 10.0,
    ) -> Store[Vector[Any]]: ...
    @overload
    @staticmethod
    def open(
        path: Path,
        initial: deque[U],
        types: Types = (),
        limit: Limit = None,
        *,
        readonly: bool = False,
        schema: SupportsIndex = 0,
        migrate: Migrate = None,
        shared: bool = False,
        timeout: float = 10.0,
    ) -> Store[Deque[Any]]: ...
    @overload
    @staticmethod
    def open(
        path: Path,
        initial: set[U] | frozenset[U],
        types: Types = (),
        limit: Limit = None,
        *,
        readonly: bool = False,
        schema: SupportsIndex = 0,
        migrate: Migrate = None,
        shared: bool = False,
        timeout: float = 10.0,
    ) -> Store[Set[U]]: ...
    @overload
    @staticmethod
    def open(
        path: Path,
        initial: U,
        types: Types = (),
        limit: Limit = None,
        *,
        readonly: bool = False,
        schema: SupportsIndex = 0,
        migrate: Migrate = None,
        shared: bool = False,
        timeout: float = 10.0,
    ) -> Store[U]: ...
    @overload
    @staticmethod
    def open(
        path: Path,
        *,
        types: Types = (),
        limit: Limit = None,
        readonly: bool = False,
        schema: SupportsIndex = 0,
        migrate: Migrate = None,
        shared: bool = False,
        timeout: float = 10.0,
    ) -> Store[Any]: ...
    @staticmethod
    def open(
        path: Path,
        initial: object = MISSING,
        types: Types = (),
        limit: Limit = None,
        *,
        readonly: bool = False,
        schema: SupportsIndex = 0,
        migrate: Migrate = None,
        shared: bool = False,
        timeout: float = 10.0,
    ) -> Store[Any]:
        """Open a history file, or create it with the state `initial`. Use it in a `with` block.

        Every update is on disk when it returns. `types` lists the enums, attrs classes,
        dataclasses and named tuples that states may hold. With `readonly`, the store shows the file
        as it is now, even while another writes to it.

        `schema` numbers the shape of the application's states. `migrate(state, schema)` is given a
        state of an older schema as plain dicts and lists, and returns it in today's shape.

        With `shared`, any number of processes may write the file. An update waits up to `timeout`
        seconds for its turn, and first takes in what the others wrote.

        Raises `FileNotFoundError` with no file and no `initial`, `HistoryLockedError` if another
        store is writing or a wait is over, and `HistoryFileError` if the file cannot be read.

        Opening for writing costs the size of the state, and commits, `undo` and `redo` read only
        what they need. The first use of `history`, or of another step, reads all n revisions.
        """
        from persist.history._file._history_file import HistoryFile

        steps = None if limit is None else checked_limit(limit)
        if migrate is not None:
            check_function(migrate, "migrate")
        store: Store[Any] = Store(None)
        file = HistoryFile(
            os.fsdecode(path),
            initial,
            list(types),
            steps,
            readonly,
            schema=_checked_schema(schema),
            migrate=migrate,
            shared=bool(shared),
            timeout=_checked_timeout(timeout),
        )
        store._core.move_to(file)
        return store

    @property
    def state(self) -> T:
        """The current state. Until a transaction ends, only the code inside it sees its changes."""
        state: T = self._core.visible_state()
        return state

    @property
    def history(self) -> History[T]:
        """The undo tree as it is now. Later updates of the store leave it as it is."""
        return self._core.history()

    @property
    def path(self) -> str | None:
        """The absolute path of the store's file, or `None` for a store in memory.

        Symbolic links are resolved. It changes with `save_as`, and not when the file is moved.
        """
        return None if self._file is None else self._file.path

    @property
    def can_undo(self) -> bool:
        """Whether `undo` has somewhere to go."""
        return self._core.near().can_undo

    @property
    def can_redo(self) -> bool:
        """Whether `redo` has somewhere to go."""
        return self._core.near().can_redo

    @property
    def undo_label(self) -> str | None:
        """The label of the step that `undo` would take back, or `None` if there is none."""
        return self._core.near().undo_label

    @property
    def redo_label(self) -> str | None:
        """The label of the step that `redo` would make again, or `None` if there is none."""
        return self._core.near().redo_label

    @property
    def is_modified(self) -> bool:
        """Whether the state differs from the one at the last `mark_saved` or `save_as`.

        Before either, it is compared with the one that the store was made or opened with. This
        costs at most a `diff` of the two, and usually a look at one place that differed before.
        """
        return not self._core.saved.matches(self.state)

    @property
    def generation(self) -> int:
        """A number that grows with every change of the state or history. A file keeps it."""
        return self._core.generation()

    def commit(
        self,
        state: T,
        label: str = "",
        coalesce: object = None,
        *,
        record: bool = True,
        meta: Meta = None,
    ) -> T:
        """Make `state`, frozen, the current state, and return it.

        That is one undo step, unless it changes nothing or has the `coalesce` key of the commit
        just before. With `record=False` it replaces the current revision's state instead.
        `meta` is a mapping that is frozen and kept with the step, as `Revision.meta`.
        """
        frozen: T = self._core.commit(state, label, coalesce, record, meta)
        return frozen

    def update(
        self,
        fn: Callable[[T], T],
        label: str = "",
        coalesce: object = None,
        *,
        record: bool = True,
        meta: Meta = None,
    ) -> T:
        """Commit `fn` of the current state. No other update comes between. `fn` cannot be async."""
        state: T = self._core.update(fn, label, coalesce, record, meta)
        return state

    def edit(
        self, label: str = "", coalesce: object = None, *, record: bool = True, meta: Meta = None
    ) -> Block[Any]:
        """Give a `with` block a draft of the state, and commit it unless the block raises.

        The draft is as in `produce`. No other update comes between. With `async with`, a task
        waits for its turn without blocking the loop, and may await inside the block.
        """
        return new_block(self._core, EDIT, label, coalesce, record, meta)

    def typed_edit(
        self, label: str = "", coalesce: object = None, *, record: bool = True, meta: Meta = None
    ) -> Block[T]:
        """Do as `edit` does, with a draft that type checkers take for the state.

        It suits a state that is declared mutable: a dataclass, a model or a `TypedDict`. Checkers
        refuse assignments to a frozen record, for which there is `focus`.
        """
        return new_block(self._core, EDIT, label, coalesce, record, meta)

    def transaction(
        self, label: str = "", coalesce: object = None, *, record: bool = True, meta: Meta = None
    ) -> Block[None]:
        """Make the commits of a `with` block one step, or leave no trace of them if it raises.

        Transactions nest; the outermost gives the step its label. Code outside the block, the file
        and the subscribers see its changes only when it has ended. Until then, other threads and
        `async with` blocks wait, and other updates on its thread raise `RuntimeError`.
        """
        return new_block(self._core, TRANSACTION, label, coalesce, record, meta)

    def exclusive(self) -> Block[None]:
        """Keep the updates of other threads, tasks and processes out of a `with` block.

        Use it to check the store and then act on what you saw, or to read the revision that your
        own update made. A shared store first reads what other processes wrote. The block waits to
        start as an update does, and also works with `async with`.

        Unlike a transaction, it does not group updates. Each one inside it is committed at once,
        and stays if the block raises. So `undo`, `revert`, `merge` and `tag` work in it too.

        >>> from persist import Store
        >>> store = Store(0)
        >>> _ = store.commit(1, meta={"author": "ann"})
        >>> with store.exclusive():
        ...     if store.history.head.meta["author"] == "ann":
        ...         store.undo()
        0
        """
        return new_block(self._core, EXCLUSIVE, "", None, True, None)

    def undo(self) -> T:
        """Go to the head's parent and return its state, or raise `NothingToUndoError`."""
        return self._step("undo", History.undo)

    def redo(self) -> T:
        """Go to the child last visited and return its state, or raise `NothingToRedoError`."""
        return self._step("redo", History.redo)

    def cancel(self, coalesce: object = None) -> T:
        """Take back the latest step if it can still be coalesced, and return the state.

        This is Escape during a drag. The step leaves the history, and redo leads where it did
        before the drag. If there is no such step, nothing changes.

        Pass the drag's `coalesce` key to cancel only a step that was made with that key. Without
        it, cancelling a drag that has not yet moved would take back the drag before it.
        """
        return self._step("cancel", lambda history: history._cancelled(coalesce))

    def goto(self, id: SupportsIndex | str) -> T:
        """Go to the revision with this id or tag and return its state, or raise `KeyError`."""
        return self._step("goto", lambda history: history.goto(id))

    def tag(self, name: str, id: SupportsIndex | str | None = None) -> None:
        """Name the head, or the revision `id`. A name in use moves."""
        self._step("tag", lambda history: history.tag(name, id))

    def untag(self, name: str) -> None:
        """Remove a tag, or raise `KeyError`."""
        self._step("untag", lambda history: history.untag(name))

    def merge(
        self,
        id: SupportsIndex | str,
        resolve: Callable[[Conflict], object] | None = None,
        label: str = "",
        *,
        key: Callable[[Any], object] | None = None,
        text: Literal["words", "lines", "chars"] = "words",
        meta: Meta = None,
    ) -> T:
        """Merge a revision into the head as `History.merge` does, and return the new state."""
        resolver = checked_resolver(resolve) if callable(resolve) else resolve
        return self._step(
            "merge",
            lambda history: history.merge(id, resolver, label, key=key, text=text, meta=meta),
        )

    def revert(
        self,
        id: SupportsIndex | str,
        resolve: Callable[[Conflict], object] | None = None,
        label: str = "",
        *,
        key: Callable[[Any], object] | None = None,
        text: Literal["words", "lines", "chars"] = "words",
        meta: Meta = None,
    ) -> T:
        """Take back what one revision did as `History.revert` does, and return the new state."""
        resolver = checked_resolver(resolve) if callable(resolve) else resolve
        return self._step(
            "revert",
            lambda history: history.revert(id, resolver, label, key=key, text=text, meta=meta),
        )

    def subscribe(self, fn: Callable[[T, T, Patch], object]) -> Callable[[], None]:
        """Call `fn(old, new, patch)` after each change of the state. Return the way to stop that.

        Calls come in the order of the changes, in the thread that made them, while other threads'
        updates wait. What `fn` raises goes to the logger "persist", and the change stands.
        `fn` cannot be async, but it may start a task. The patch costs nothing until it is read.
        """
        return self._core.subscribers.add(fn)

    def watch(self, fn: Callable[[Store[T]], object]) -> Callable[[], None]:
        """Call `fn(store)` after each change that a menu may show. Return the way to stop that.

        That is any change of the state, the history or its tags, `is_modified` or the file in
        use. The calls are made as a subscriber's are.
        """
        return self._core.subscribers.add_watcher(fn, self)

    def mark_saved(self, id: SupportsIndex | str | None = None) -> None:
        """Note that the current state is saved, for `is_modified`. Nothing is written.

        Given an id or a tag, it marks that revision's state instead, or raises `KeyError`. So a
        program that tags what the user saves can restore the mark when it opens the file again.
        """
        self._core.run("mark_saved", partial(_file_menu.mark_saved, id=id), False)

    def save_as(
        self,
        path: Path,
        types: Types = (),
        overwrite: bool = False,
        *,
        schema: SupportsIndex | None = None,
    ) -> None:
        """Write the whole history to a new file, go on in that file, and mark the state as saved.

        `types` adds to those that the store was opened with. A file at `path` raises
        `FileExistsError`, unless `overwrite` is true. A failure changes neither the store nor
        what is at `path`. It costs the size of the history.

        `schema` is as in `open`. By default it is that of the store's file, and 0 in memory.
        """
        action = partial(_file_menu.save_as, _destination(path, types, overwrite, schema))
        self._core.run("save_as", action, True)

    def backup(
        self,
        path: Path,
        types: Types = (),
        overwrite: bool = False,
        *,
        schema: SupportsIndex | None = None,
    ) -> None:
        """Write the whole history to a new file as `save_as` does, and leave the store as it is."""
        action = partial(_file_menu.backup, _destination(path, types, overwrite, schema))
        self._core.run("backup", action, True)

    def clear_history(self) -> None:
        """Forget every revision but the head, which keeps its id and tags, and then `compact`."""
        self._core.run("clear_history", _file_menu.clear_history, True)

    def compact(self) -> None:
        """Shrink the file, and leave nothing in it that the history has forgotten.

        It costs the size of the history. A store in memory has nothing to do.
        """
        self._core.run("compact", _file_menu.compact, True)

    def refresh(self) -> bool:
        """Take in what other stores wrote to the file, and say whether there was anything.

        Subscribers hear of it as one change. It is for a `shared` or a `readonly` store.
        """
        has_changed: bool = self._core.run("refresh", Core.take_in, False)
        return has_changed

    def close(self) -> None:
        """Refuse further updates, and let go of the file. The state and history stay readable.

        It waits for other threads' updates. If it cuts off a transaction that has commits, or one
        was dropped without being ended, it closes the store and then raises `RuntimeError`.
        """
        self._core.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        place = "" if self._file is None else f" in {show(self._file.path)}"
        return f"<Store{place}: {show(self.state)}>"

    def __reduce__(self) -> tuple[object, ...]:
        raise TypeError("a Store cannot be pickled or copied; its history can")

    def _repr_svg_(self) -> str:
        return self.history._repr_svg_()

    @property
    def _file(self) -> HistoryFile | None:
        return self._core.file

    def _step(self, name: str, step: Callable[[History[T]], History[T]]) -> T:
        state: T = self._core.step(name, step)
        return state


def _destination(
    path: Path, types: Types, overwrite: object, schema: object
) -> _file_menu.Destination:
    number = None if schema is None else _checked_schema(schema)
    return _file_menu.Destination(os.fsdecode(path), list(types), bool(overwrite), number)


def _checked_schema(schema: object) -> int:
    number = to_int(schema)
    if not 0 <= number < 2**60:
        raise ValueError(f"schema must be at least 0 and less than 2**60, not {show(number)}")
    return number


def _checked_timeout(timeout: object) -> float:
    if not isinstance(timeout, int | float):
        raise TypeError(f"timeout must be a number of seconds, not {type(timeout).__name__}")
    if not timeout >= 0:
        raise ValueError(f"timeout must be at least 0, not {show(timeout)}")
    return float(timeout)
