"""The revisions of an undo tree, seen as a mapping of public records."""

from __future__ import annotations

from collections.abc import ItemsView, Iterator, KeysView, Mapping, ValuesView
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeVar, final

from persist.history._tree._tree import Node, UndoTree

if TYPE_CHECKING:
    from persist.history._tree._revision_record import Revision

T_co = TypeVar("T_co", covariant=True)


def record_of(tree: UndoTree, node: Node) -> Revision[Any]:
    from persist.history._tree._revision_record import revision_of

    return revision_of(node, tree.parent_ids(node))


@final
class Revisions(Mapping[int, "Revision[T_co]"]):
    """A view that makes each record when it is asked for, so that commits make none."""

    __slots__ = ("_tree",)

    def __init__(self, tree: UndoTree) -> None:
        self._tree = tree

    def __getitem__(self, id: int) -> Revision[T_co]:
        if id not in self:
            raise KeyError(id)
        return record_of(self._tree, self._tree.node(index(id)))

    def __contains__(self, id: object) -> bool:
        return isinstance(id, SupportsIndex) and self._tree.find(index(id)) is not None

    def __iter__(self) -> Iterator[int]:
        return (node.id for node in self._tree.kept())

    def __reversed__(self) -> Iterator[int]:
        return (node.id for node in self._tree.kept(newest_first=True))

    def __len__(self) -> int:
        return self._tree.count

    def keys(self) -> RevisionIds:
        return RevisionIds(self)

    def values(self) -> RevisionValues[T_co]:
        return RevisionValues(self)

    def items(self) -> RevisionItems[T_co]:
        return RevisionItems(self)

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (list(self.items()),)

    def __repr__(self) -> str:
        return f"<{len(self)} revisions from id {self._tree.root_id}>"


@final
class RevisionIds(KeysView[int]):
    __slots__ = ()
    _mapping: Revisions[object]

    def __reversed__(self) -> Iterator[int]:
        return reversed(self._mapping)


@final
class RevisionValues(ValuesView["Revision[T_co]"]):
    __slots__ = ()
    _mapping: Revisions[T_co]

    def __reversed__(self) -> Iterator[Revision[T_co]]:
        return (self._mapping[id] for id in reversed(self._mapping))


@final
class RevisionItems(ItemsView[int, "Revision[T_co]"]):
    __slots__ = ()
    _mapping: Revisions[T_co]

    def __reversed__(self) -> Iterator[tuple[int, Revision[T_co]]]:
        return ((id, self._mapping[id]) for id in reversed(self._mapping))
