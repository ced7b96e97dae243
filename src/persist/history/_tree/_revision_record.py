"""The public record of a revision. It is imported on first use, as attrs is slow to load."""

from typing import TYPE_CHECKING, Any, Generic, TypeVar, final

import attrs

from persist._conventions._publish import publish
from persist.containers import Map
from persist.history._tree._tree import NO_META, Deferred, Node

T_co = TypeVar("T_co", covariant=True)


class ReadsLate:
    """Fills the slots `state` and `meta` when they are first read, if they were left empty."""

    __slots__ = ("_node",)

    if not TYPE_CHECKING:  # a checker would then allow any attribute

        def __getattr__(self, name: str) -> object:
            if name == "state":
                value = self._node.state
            elif name == "meta":  # a pickle of release 0.1 has neither this nor a node
                value = self._node.metadata if hasattr(self, "_node") else NO_META
            else:
                return object.__getattribute__(self, name)
            object.__setattr__(self, name, value)
            return value


@final
@attrs.frozen
class Revision(ReadsLate, Generic[T_co]):
    """One state in a `History`, with the details of its commit.

    Attributes:
        id: Its number, counting from 0 in the order of commits. An id is never used twice.
        parents: The id that `undo` goes to, and for a merge also the id that was merged. Ids of
            revisions that the history has forgotten are left out.
        label: The label of the commit.
        time: When it was committed, in seconds as `time.time()` gives them.
        state: The value that was committed. If it is in a file, it is decoded on first use.
        tags: Its names, which you can use in place of its id.
        meta: A frozen copy of the commit's `meta`, or an empty `Map`.
    """

    id: int
    parents: tuple[int, ...]
    label: str
    time: float
    state: T_co
    tags: tuple[str, ...] = ()
    meta: Map[Any, Any] = attrs.field(default=NO_META, hash=False)


def revision_of(node: Node, parents: tuple[int, ...]) -> Revision[Any]:
    """Make the record of `node`, and decode nothing."""
    meta = NO_META if isinstance(node.meta, Deferred) else node.metadata
    revision = Revision(node.id, parents, node.label, node.time, node.held, node.tags, meta)
    for name, held in ("state", node.held), ("meta", node.meta):
        if isinstance(held, Deferred):
            object.__setattr__(revision, "_node", node)
            object.__delattr__(revision, name)
    return revision


publish("persist", Revision)
