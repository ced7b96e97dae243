# build: compile
"""`History`: the public face of the undo tree."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from time import time
from typing import (
    TYPE_CHECKING,
    Any,
    Final,
    Generic,
    Literal,
    SupportsIndex,
    TypeAlias,
    TypeVar,
    cast,
    final,
    overload,
)

from persist._conventions._arguments import is_same, to_int
from persist._conventions._repr import show, show_items
from persist.containers import Map
from persist.history._errors import NothingToRedoError, NothingToUndoError
from persist.history._inspection._text_picture import draw_text
from persist.history._tree._baseline import Baseline
from persist.history._tree._gesture import Gesture
from persist.history._tree._pickled import contents_of, equal_trees, restore_tree
from persist.history._tree._revisions_view import Revisions, record_of
from persist.history._tree._runs import LONGEST_RUN, Run
from persist.history._tree._tree import NO_ID, Node, UndoTree, assemble
from persist.nested import Patch, diff
from persist.nested._shared import Freezing, identical

if TYPE_CHECKING:
    from persist.history._tree._revision_record import Revision
    from persist.nested import Conflict

T_co = TypeVar("T_co", covariant=True)
U = TypeVar("U")
Meta: TypeAlias = Mapping[Any, object] | None

now: Final = time  # compiled code reaches a final name without a lookup


@final
class History(Generic[T_co]):
    """An immutable undo tree over any state.

    Each committed state is a *revision*, and the current one is the *head*. `History(state)` starts
    with revision 0. Every operation returns a new history. A commit after an undo starts a branch,
    so nothing is lost.

    With `limit`, each commit goes back that many steps from the new head. It keeps that revision
    and everything that was made from it, and forgets all other revisions and their tags.

    States are stored as you give them, so they must be immutable. In the costs, n is the number of
    revisions. They are worst-case costs, and also hold when an old history is used again and again.
    Equality includes the times of the commits, so two histories that were built separately are not
    equal. The `repr` is only a summary.

    >>> from persist import History
    >>> history = History("").commit("a", "type a").commit("ab", "type b")
    >>> history.undo().state
    'a'
    >>> branched = history.undo().commit("ac")
    >>> branched.children(1), branched.goto(2).state
    ((2, 3), 'ab')
    """

    __slots__ = ("_held", "_limit", "_coalesce")

    def __init__(self, state: T_co, limit: SupportsIndex | None = None) -> None:
        self._limit: int | None = None if limit is None else checked_limit(limit)
        self._coalesce: Gesture | None = None  # the run that a commit could join
        if isinstance(state, (Run, UndoTree)):
            self._held: Run | UndoTree = state
        else:
            self._held = assemble([Node(0, NO_ID, NO_ID, 0, "", now(), state)], 0, 1)

    @property
    def state(self) -> T_co:
        """The current state. O(1)."""
        held = self._held
        return cast(T_co, held.state if isinstance(held, Run) else held.head.state)

    @property
    def head(self) -> Revision[T_co]:
        """The current revision. O(log n)."""
        return record_of(self._tree, self._tree.head)

    @property
    def revisions(self) -> Revisions[T_co]:
        """Every revision that is kept, by id, oldest first. O(log n), as is a lookup.

        It is a read-only mapping. As with a `dict`, `reversed` works on it, its `values()` and its
        `items()`, and gives the newest first.
        """
        return Revisions(self._tree)

    @property
    def tags(self) -> Map[str, int]:
        """A mapping from each tag to the id of its revision. O(1)."""
        held = self._held
        return held.base.tags if isinstance(held, Run) else held.tags

    @property
    def limit(self) -> int | None:
        """How many undo steps are kept, or `None` if all are. O(1)."""
        return self._limit

    @property
    def can_undo(self) -> bool:
        """Whether there is a step to undo. O(1)."""
        return isinstance(self._held, Run) or self._tree.undo_steps() > 0

    @property
    def can_redo(self) -> bool:
        """Whether there is a step to redo. O(1)."""
        return not isinstance(self._held, Run) and self._tree.head.redo != NO_ID

    @property
    def undo_label(self) -> str | None:
        """The label of the step that `undo` takes back, or `None` if there is none. O(1)."""
        held = self._held
        if isinstance(held, Run):
            return held.label
        return held.head.label if held.undo_steps() > 0 else None

    @property
    def redo_label(self) -> str | None:
        """The label of the step that `redo` makes again, or `None` if there is none. O(log n)."""
        return self._tree.node(self._tree.head.redo).label if self.can_redo else None

    @overload
    def commit(self, state: U) -> History[T_co | U]: ...
    @overload
    def commit(
        self, state: U, label: str = "", coalesce: object = None, *, meta: Meta = None
    ) -> History[T_co | U]: ...
    def commit(
        self, state: U, label: object = "", coalesce: object = None, *, meta: object = None
    ) -> History[T_co | U]:
        """Add `state` as a new revision after the head, and make it the head.

        If `state` is the very object that is already current, this returns `self`. `meta` is a
        mapping of your own data, which is frozen and kept with the step as `Revision.meta`.

        Consecutive commits with equal `coalesce` keys are combined into one step. That step keeps
        its id, and gets the latest state and time. It also gets the latest label and `meta` that
        are not empty. After `undo`, `redo`, `goto` or a change of tags, the next commit starts a
        new step.

        O(log n), plus O(log n) for each revision that `limit` makes it forget.
        """
        name, frozen = checked_name(label, "label"), checked_meta(meta)
        if is_same(self.state, state):
            return self
        return self._committed(state, name, coalesce, frozen)

    def undo(self) -> History[T_co]:
        """Move to the head's first parent, or raise `NothingToUndoError`. O(log n)."""
        if not self.can_undo:
            raise NothingToUndoError("nothing to undo")
        return self._with(self._tree.moved_to(self._tree.node(self._tree.head.parent)))

    def redo(self) -> History[T_co]:
        """Move to the child last visited, or raise `NothingToRedoError`. O(log n)."""
        if not self.can_redo:
            raise NothingToRedoError("nothing to redo")
        return self._with(self._tree.moved_to(self._tree.node(self._tree.head.redo)))

    def goto(self, id: SupportsIndex | str) -> History[T_co]:
        """Move to the revision with this id or tag, or raise `KeyError`.

        O(log n) within the current branch, plus O(log n) for each step along other branches.
        """
        target = self._resolve(id)
        if target.id == self._tree.head.id and self._coalesce is None:
            return self
        return self._with(self._tree.moved_to(target))

    @overload
    def tag(self, name: str) -> History[T_co]: ...
    @overload
    def tag(self, name: str, id: SupportsIndex | str | None) -> History[T_co]: ...
    def tag(self, name: object, id: SupportsIndex | str | None = None) -> History[T_co]:
        """Name the head, or the revision `id`. A name that is in use is moved. O(log n)."""
        tag = checked_name(name, "tag")
        node = self._tree.head if id is None else self._resolve(id)
        return self if tag in node.tags else self._with(self._tree.tagged(tag, node.id))

    def untag(self, name: str) -> History[T_co]:
        """Remove a tag, or raise `KeyError`. O(log n)."""
        self._resolve(checked_name(name, "tag"))
        return self._with(self._tree.untagged(name))

    @overload
    def merge(self, id: SupportsIndex | str) -> History[T_co]: ...
    @overload
    def merge(
        self,
        id: SupportsIndex | str,
        resolve: Callable[[Conflict], object] | None = None,
        label: str = "",
        *,
        key: Callable[[Any], object] | None = None,
        text: Literal["words", "lines", "chars"] = "words",
        meta: Meta = None,
    ) -> History[T_co]: ...
    def merge(
        self,
        id: SupportsIndex | str,
        resolve: Any = None,
        label: object = "",
        *,
        key: Any = None,
        text: Any = "words",
        meta: object = None,
    ) -> History[T_co]:
        """Merge the revision with this id or tag into the head, and commit with both as parents.

        The *base* of the merge is their nearest common ancestor. If there are several, they are
        merged to make the base. `resolve`, `key`, `text` and `MergeConflict` are the same as for
        `persist.merge`.

        Returns `self` if the head already descends from that revision. Raises `KeyError` if the
        history has forgotten the base.

        O(log n) for each revision between the two and their base, plus one `merge` of the states.
        Each further nearest ancestor costs another merge of this kind.
        """
        # Imported here and in `revert`, so that only programs that merge load the code for it.
        from persist.history._tree._ancestors import merge_base
        from persist.nested._shared import check_options, merge_over

        name, frozen = checked_name(label, "label"), checked_meta(meta)
        check_options(resolve, key, text)
        tree, other = self._tree, self._resolve(id)
        base = merge_base(tree, tree.head.id, other.id, key, text)
        if base is None:
            return self
        state = merge_over(base, tree.head.state, other.state, resolve, key, text)
        return self._limited(tree.committed(state, name, now(), other.id, frozen))

    @overload
    def revert(self, id: SupportsIndex | str) -> History[T_co]: ...
    @overload
    def revert(
        self,
        id: SupportsIndex | str,
        resolve: Callable[[Conflict], object] | None = None,
        label: str = "",
        *,
        key: Callable[[Any], object] | None = None,
        text: Literal["words", "lines", "chars"] = "words",
        meta: Meta = None,
    ) -> History[T_co]: ...
    def revert(
        self,
        id: SupportsIndex | str,
        resolve: Any = None,
        label: object = "",
        *,
        key: Any = None,
        text: Any = "words",
        meta: object = None,
    ) -> History[T_co]:
        """Commit a step that takes back what one revision did, and keeps all later work.

        The revision is given by id or tag, and its change is the difference from its first parent.
        If nothing is left to take back, this returns `self`.

        If later work changed the same place, there is a conflict, as in `persist.merge`. Its `base`
        is the value that the revision wrote, `ours` is the current value, and `theirs` is the value
        from before the revision.

        Raises `ValueError` for revision 0, and for a revision that the head does not descend from.
        Raises `KeyError` if the history has forgotten the revision or its parent.

        O(log n) for each later revision, plus one `merge` of the states.
        """
        from persist.history._tree._ancestors import descends_from
        from persist.nested import merge
        from persist.nested._shared import check_options

        name, frozen = checked_name(label, "label"), checked_meta(meta)
        check_options(resolve, key, text)
        tree, node = self._tree, self._resolve(id)
        if node.id == 0:
            raise ValueError("revision 0 is the first state, and made no change to revert")
        parent = tree.find(node.parent)
        if parent is None:
            raise KeyError(
                f"the parent of revision {node.id} was freed by the limit or by clear(), "
                "so what it changed is not known"
            )
        if not descends_from(tree, tree.head.id, node.id):
            raise ValueError(
                f"revision {node.id} cannot be reverted, as the head, {tree.head.id}, does not "
                "descend from it: it was undone, or is on another branch"
            )
        current = tree.head.state
        state = merge(node.state, current, parent.state, resolve, key=key, text=text)
        if identical(current, state):
            return self
        return self._limited(tree.committed(state, name, now(), NO_ID, frozen))

    def diff(
        self,
        a: SupportsIndex | str,
        b: SupportsIndex | str,
        *,
        key: Callable[[Any], object] | None = None,
        moves: bool = False,
    ) -> Patch:
        """Return the patch from one revision's state to another's, each given by id or tag.

        `key` and `moves` are as in `persist.diff`.

        O(log n), and one `diff` of the states, however far apart the revisions are.
        """
        return diff(self._resolve(a).state, self._resolve(b).state, key=key, moves=moves)

    def children(self, id: SupportsIndex | str) -> tuple[int, ...]:
        """Return the ids of the revisions that have `id` as a parent, oldest first.

        O(log n) for each.
        """
        return tuple([child for child in self._resolve(id).child_ids() if self._tree.find(child)])

    def clear(self) -> History[T_co]:
        """Forget every revision but the head, which keeps its id and tags. O(log n)."""
        return self if self._tree.count == 1 else self._with(self._tree.cleared())

    def to_text(self) -> str:
        """Draw the tree as text, with one revision on each line and `@` at the head.

        The oldest revision comes first. O(n log n).
        """
        return draw_text(self._tree)

    def to_svg(self) -> str:
        """Draw the tree, and return the text of an SVG image. O(n log n)."""
        from persist.history._inspection._svg import draw_svg

        return draw_svg(self._tree)

    def _repr_svg_(self) -> str:
        from persist.history._inspection._svg import draw_svg

        return draw_svg(self._tree, most_rows=200)

    def __eq__(self, other: object) -> bool:
        """Compare the revisions with their times, the head, the redo paths and the limit.

        One comparison of states for each revision that the two do not share.
        """
        if not isinstance(other, History):
            return NotImplemented
        return self._limit == other._limit and equal_trees(self._tree, other._tree)

    def __hash__(self) -> int:
        """O(log n). States are not hashed, so they need not be hashable."""
        return hash((int(self._tree.head.id), int(self._tree.count), self._tree.head.time))

    def __repr__(self) -> str:
        tree = self._tree
        state = show_items([self.state])  # which, unlike `show`, limits the depth
        return f"<History at revision {tree.head.id} of {tree.count} kept: {state}>"

    def __copy__(self) -> History[T_co]:
        return self

    def __reduce__(self) -> tuple[object, ...]:
        gesture = self._coalesce
        key = None if gesture is None or gesture.dropped is not None else gesture.key
        return History, (None, self._limit), (contents_of(self._tree), key)

    def __setstate__(self, state: Any) -> None:
        # Only the blank that `__reduce__` asks for is filled in.
        if self._tree.count == 1 and self._tree.head.held is None:
            contents, key = state
            self._held = restore_tree(contents)
            if key is not None:  # only a store goes back to a run's start, and none holds this
                self._coalesce = Gesture(key, Baseline(None), None, None)

    @property
    def _tree(self) -> UndoTree:
        held = self._held
        if isinstance(held, UndoTree):
            return held
        tree = self._held = held.tree()  # threads that race to do this make equal trees
        return tree

    def _with(self, tree: UndoTree) -> History[Any]:
        history: History[Any] = History(tree)
        history._limit = self._limit
        return history

    def _committed(self, state: object, label: str, coalesce: object, meta: object) -> History[Any]:
        """Commit a state that differs from the head's, with a checked label and `meta`."""
        if coalesce is None:
            return self._extended(state, label, meta)
        gesture, held = self._coalesce, self._held
        if gesture is not None and not coalesce == gesture.key:  # noqa: SIM201 (keys define `==`)
            gesture = None
        if gesture is not None and gesture.dropped is None:
            history = self._joined(state, label, meta)
            if coalesce is not gesture.key:
                gesture = Gesture(coalesce, gesture.start, gesture.origin, None)
            history._coalesce = gesture
            return history
        dropped = None if gesture is None else gesture.dropped
        if dropped is not None:
            label, meta = label or dropped.label, dropped.meta if meta is None else meta
        origin = held.head if isinstance(held, UndoTree) else None
        history = self._extended(state, label, meta)
        history._coalesce = Gesture(coalesce, Baseline(self.state), origin, None)
        return history

    def _extended(self, state: object, label: str, meta: object) -> History[Any]:
        held = self._held
        if self._limit is not None:
            return self._limited(self._tree.committed(state, label, now(), NO_ID, meta))
        if isinstance(held, Run) and held.length < LONGEST_RUN:
            return History(Run(held.base, held, state, label, now(), meta))
        return History(Run(self._tree, None, state, label, now(), meta))

    def _joined(self, state: object, label: str, meta: object) -> History[Any]:
        """Make a commit part of the head's step."""
        held = self._held
        if isinstance(held, Run):
            meta = held.meta if meta is None else meta
            return History(Run(held.base, held.earlier, state, label or held.label, now(), meta))
        meta = held.head.meta if meta is None else meta
        return self._with(held.amended(state, label or held.head.label, now(), meta))

    def _amended(self, state: object, meta: object = None) -> History[Any]:
        """Replace the head's state, and its `meta` if one is given, and add no step."""
        head = self._tree.head
        meta = head.meta if meta is None else meta
        history = self._with(self._tree.amended(state, head.label, head.time, meta))
        history._coalesce = self._coalesce
        return history

    def _cancelled(self, key: object = None) -> History[Any]:
        """Drop the step of the present coalescing run and end the run, unless `key` is another."""
        gesture = self._coalesce
        if gesture is None or gesture.dropped is not None:
            return self
        if key is not None and not key == gesture.key:  # noqa: SIM201 (keys define `==`)
            return self
        tree, origin = self._tree, gesture.origin
        if origin is None:
            return self._with(tree.without_head(NO_ID))
        if tree.undo_steps() > 0:
            return self._with(tree.without_head(origin.redo))
        # A limit of 0 has freed the origin, so the head takes its place.
        return self._with(tree.amended(gesture.start.state, origin.label, origin.time, origin.meta))

    def _cleared(self) -> History[Any]:
        """Do as `clear` does, and end any coalescing run, which remembers an older state."""
        return self.clear() if self._coalesce is None else self._with(self._tree.cleared())

    def _without_empty_step(self) -> History[Any]:
        """Drop the step of a coalescing run that is back where it began. The run can go on."""
        gesture = self._coalesce
        if gesture is None or gesture.dropped is not None or not gesture.start.matches(self.state):
            return self
        history = self._cancelled()
        history._coalesce = Gesture(gesture.key, gesture.start, None, self._tree.head)
        return history

    def _limited(self, tree: UndoTree) -> History[Any]:
        limit = self._limit
        return self._with(tree if limit is None else tree.pruned(limit))

    def _resolve(self, id: object) -> Node:
        tree = self._tree
        if isinstance(id, str):
            if id not in tree.tags:
                raise KeyError(f"no revision is tagged {show(id)}")
            return tree.node(tree.tags[id])
        if not isinstance(id, int) and not hasattr(id, "__index__"):
            raise TypeError(
                "a revision is named by its id (an int) or its tag (a str) in this history, "
                f"not by a value of type {type(id).__name__}"
            )
        number = to_int(id)
        node = tree.find(number)
        if node is None:
            if 0 <= number < int(tree.next_id()):
                raise KeyError(
                    f"revision {number} was freed by the limit or by clear(), or was cancelled"
                )
            raise KeyError(f"there is no revision {show(number)}")
        return node


def checked_limit(limit: object) -> int:
    steps = to_int(limit)
    if steps < 0:
        raise ValueError(f"limit must be None or at least 0, not {show(steps)}")
    return steps


def checked_name(name: object, role: str) -> str:
    if not isinstance(name, str):
        raise TypeError(f"a {role} must be a str, not {type(name).__name__}")
    return name


def checked_meta(meta: object) -> object:
    """Return `meta` as a frozen `Map`, or `None` if there is nothing in it."""
    if meta is None:
        return None
    if not isinstance(meta, Mapping):
        raise TypeError(f"meta must be a mapping, not {type(meta).__name__}")
    return Freezing(for_store=True).run(dict(meta)) if len(meta) > 0 else None
