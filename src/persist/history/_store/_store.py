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
    """The state of an application, with undo and redo.

    `Store(initial, limit=None)` keeps its history in memory, and `Store.open` keeps it in a file.
    With `limit`, only that many undo steps are kept. Every state is frozen, so dicts become `Map`s
    and lists become `Vector`s. Each kept state is a *revision*, and the current one is the *head*.

    An *update* is any call that changes the store. It costs the size of its change plus one
    operation on the `History`, and it changes nothing if it fails. Threads and tasks can share a
    store. Updates run one at a time, and reading never waits.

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

        Every update is on disk when it returns. `types` lists your own enums, dataclasses and other
        classes that occur in any revision. `limit` is the number of undo steps to keep. With
        `readonly`, the store shows the file as it is now, even while another store writes to it.

        `schema` is a version number for the shape of your state. For each state with a lower
        number, `migrate(state, schema)` gets that state as plain dicts and lists, and returns it in
        today's shape.

        With `shared`, any number of processes can write to the file. An update then waits up to
        `timeout` seconds for the file's lock, and first loads what the others wrote.

        Raises `FileNotFoundError` if there is no file and no `initial`, and `HistoryFileError` if
        the file cannot be read. Raises `HistoryLockedError` if another store has the file open for
        writing, unless both are shared.

        Opening takes time in proportion to the size of the current state. Commits, `undo` and
        `redo` read only the revisions that they need. The first use of `history`, `goto`, a tag or
        a merge reads the list of all revisions. With `limit`, `shared` or `readonly`, opening reads
        that list.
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
        """The current undo tree. It is immutable, so later updates do not affect it."""
        return self._core.history()

    @property
    def path(self) -> str | None:
        """The absolute path of the store's file, or `None` for a store in memory.

        Symbolic links are resolved. It changes with `save_as`, and not when the file is moved.
        """
        return None if self._file is None else self._file.path

    @property
    def can_undo(self) -> bool:
        """Whether there is a step to undo."""
        return self._core.near().can_undo

    @property
    def can_redo(self) -> bool:
        """Whether there is a step to redo."""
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

        Until you call one of those, it compares with the state that the store was created or opened
        with. This costs at most a `diff` of the two states. It is usually much quicker, as it first
        checks the place where they differed last time.
        """
        return not self._core.saved.matches(self.state)

    @property
    def generation(self) -> int:
        """A number that grows with every change of the state or history. A file stores it."""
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
        """Freeze `state`, make it the current state, and return it.

        This adds one undo step named `label`, unless the state did not change. If `coalesce` is
        given and equals the key of the previous commit, the two are combined into one step.

        With `record=False`, it adds no step and replaces the state of the current revision. `meta`
        is a mapping of your own data, which is frozen and kept with the step as `Revision.meta`.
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
        """Commit `fn(state)`, and return the new state.

        No other update can run between reading the state and committing the result. `fn` cannot be
        async. The other arguments are the same as for `commit`.
        """
        state: T = self._core.update(fn, label, coalesce, record, meta)
        return state

    def edit(
        self, label: str = "", coalesce: object = None, *, record: bool = True, meta: Meta = None
    ) -> Block[Any]:
        """Give a `with` block a draft of the state, and commit the draft when the block ends.

        Change the draft in place, like ordinary dicts, lists and objects. If the block raises,
        nothing is committed. No other update can run while the block is open. The arguments are the
        same as for `commit`.

        In a coroutine, use `async with`. It waits for other updates without blocking the event
        loop, and you may await inside the block.
        """
        return new_block(self._core, EDIT, label, coalesce, record, meta)

    def typed_edit(
        self, label: str = "", coalesce: object = None, *, record: bool = True, meta: Meta = None
    ) -> Block[T]:
        """Do the same as `edit`, but let type checkers see the draft as the state's type.

        Use it when the state is declared as mutable, such as a dataclass, a pydantic model or a
        `TypedDict`. Type checkers reject assignments to a frozen class, so use `focus` for those.
        """
        return new_block(self._core, EDIT, label, coalesce, record, meta)

    def transaction(
        self, label: str = "", coalesce: object = None, *, record: bool = True, meta: Meta = None
    ) -> Block[None]:
        """Combine all the commits in a `with` block into one undo step.

        If the block raises, none of them are kept. Transactions can be nested, and the outermost
        one gives the step its label. The arguments are the same as for `commit`.

        Subscribers, the file and code outside the block see the changes only when the block has
        ended. Until then, updates from other threads and from other `async with` blocks wait. Any
        other update from outside the block on the same thread raises `RuntimeError`.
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
        """Go back one step and return the new state, or raise `NothingToUndoError`."""
        return self._step("undo", History.undo)

    def redo(self) -> T:
        """Go forward one step and return the new state, or raise `NothingToRedoError`.

        If the history branches here, it follows the branch that was visited last.
        """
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
        """Give a name to the head, or to the revision `id`. A name that is in use is moved."""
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
        """Call `fn(old, new, patch)` after each change of the state.

        Returns a function that you call to unsubscribe. The patch is computed only if you read it.

        The calls come in the order of the changes, in the thread that made each change. Updates
        from other threads wait until `fn` returns. If `fn` raises, the error is logged to the
        logger `persist` and the change is kept. `fn` cannot be async, but it may start a task.
        """
        return self._core.subscribers.add(fn)

    def watch(self, fn: Callable[[Store[T]], object]) -> Callable[[], None]:
        """Call `fn(store)` after each change that a menu or a title bar might show.

        That is any change of the state, the history, the tags, `is_modified` or the file in use.
        Returns a function that you call to stop watching. The rules for `subscribe` apply here too.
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
        """Write the whole history to a new file, and use that file from now on.

        It also marks the state as saved. If `path` exists, it raises `FileExistsError`, unless
        `overwrite` is true. If it fails, neither the store nor the file at `path` changes. It takes
        time in proportion to the size of the history.

        The classes in `types` are added to those that the store was opened with. `schema` has the
        same meaning as in `open`. It defaults to the schema that the store was opened with, or to 0
        for a store in memory.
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
        """Forget every revision except the head, and then `compact` the file.

        The head keeps its id and its tags.
        """
        self._core.run("clear_history", _file_menu.clear_history, True)

    def compact(self) -> None:
        """Shrink the file, and erase what is left in it of forgotten revisions.

        It takes time in proportion to the size of the history. For a store in memory it does
        nothing.
        """
        self._core.run("compact", _file_menu.compact, True)

    def refresh(self) -> bool:
        """Load what other stores wrote to the file, and return whether there was anything new.

        Use it on a `shared` or `readonly` store. Subscribers are called once for all the changes.
        """
        has_changed: bool = self._core.run("refresh", Core.take_in, False)
        return has_changed

    def close(self) -> None:
        """Close the file and refuse further updates. You can still read the store.

        It first waits for updates in other threads. If that leaves a transaction with commits
        unfinished, or one was abandoned earlier, it closes the store and then raises
        `RuntimeError`.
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
