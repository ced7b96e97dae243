"""What the five trees share: the navigation interface, construction, equality and pickling."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, ClassVar, Self, SupportsIndex, TypeAlias

from persist._conventions._arguments import to_int
from persist._conventions._repr import show, show_items
from persist.succinct._core._ranks import Bits, bits_from_bytes
from persist.succinct._pickles import check_state, damaged_pickle
from persist.succinct._trees._outline import (
    Column,
    Outline,
    numbers_of,
    outline_of_labelled_parents,
    outline_of_nested,
    outline_of_parents,
)

Nested: TypeAlias = Sequence["Nested"]
Slotted: TypeAlias = Sequence["Slotted | None"] | Mapping[int, "Slotted | None"]


class Tree(ABC):
    """The interface of a static rooted tree whose nodes are 0 to n - 1, with 0 the root."""

    __slots__ = ("_bits",)
    _bits: Bits
    # The length of the encoding less 2n. An odd one is balanced once a 1 is put before it.
    _EXTRA_BITS: ClassVar[int]
    _STATE_TYPES: ClassVar[tuple[type, ...]] = (int, bytes)

    @staticmethod
    @abstractmethod
    def _order(outline: Outline, /) -> list[int]:
        """List the outline's nodes in the order in which this encoding numbers them."""

    @abstractmethod
    def _encode(self, outline: Outline) -> None: ...

    def _adopt(self, bits: Bits) -> None:
        self._bits = bits

    @classmethod
    def _of_outline(cls, outline: Outline) -> Self:
        tree = object.__new__(cls)
        tree._encode(outline)
        return tree

    def __len__(self) -> int:
        return (self._bits.length - self._EXTRA_BITS) // 2

    def _node(self, v: SupportsIndex) -> int:
        node = to_int(v)
        if not 0 <= 2 * node < self._bits.length - self._EXTRA_BITS:
            raise IndexError(f"no node {show(node)}: the nodes are 0 to {len(self) - 1}")
        return node

    def _no_child(self, node: int, place: int) -> IndexError:
        return IndexError(f"node {node} has no child {show(place)}: it has {self.degree(node)}")

    @abstractmethod
    def parent(self, v: SupportsIndex, /) -> int | None: ...

    @abstractmethod
    def children(self, v: SupportsIndex, /) -> tuple[int, ...]: ...

    @abstractmethod
    def child(self, v: SupportsIndex, index: SupportsIndex, /) -> int: ...

    @abstractmethod
    def degree(self, v: SupportsIndex, /) -> int: ...

    def is_leaf(self, v: SupportsIndex, /) -> bool:
        """Say whether `v` has no children. O(1) worst case."""
        return self.degree(v) == 0

    @property
    def nbytes(self) -> int:
        """The size in bytes of the encoding and its lookup tables. O(1)."""
        return self._bits.nbytes

    def __getstate__(self) -> tuple[Any, ...]:
        """Return the number of nodes and the encoding, low bit first. O(n)."""
        return len(self), self._bits.to_bytes()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if not hasattr(self, "_bits"):
            check_state(self, state, self._STATE_TYPES)
            self._restore(*state)

    def _restore(self, size: int, data: bytes, *labels: Any) -> None:
        length = 2 * size + self._EXTRA_BITS
        if size < 1 or len(data) != (length + 7) // 8 or not _is_one_tree(data, length):
            raise damaged_pickle(self)
        self._adopt(bits_from_bytes(data, length))

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self is other or self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(self.__getstate__())

    def _arguments(self) -> str:
        return f"[{show_items(map(self.parent, range(len(self))))}]"

    def __repr__(self) -> str:
        return f"{type(self).__name__}.from_parents({self._arguments()})"


def _is_one_tree(data: bytes, length: int) -> bool:
    """Say whether the bits, as parentheses, first balance at their very end."""
    digits = f"{int.from_bytes(data, 'little'):0{length}b}"[::-1]
    steps = (1 if digit == "1" else -1 for digit in "1" * (length % 2) + digits)
    end = next((i for i, excess in enumerate(accumulate(steps), 1) if excess <= 0), None)
    return len(digits) == length and end == length + length % 2


class OrdinalTree(Tree):
    """A tree in which children have an order, and nothing more."""

    __slots__ = ()

    def __init__(self, root: Nested = (), /) -> None:
        if not hasattr(self, "_bits"):
            self._encode(outline_of_nested(root))

    @classmethod
    def from_parents(cls, parents: Column, /) -> Self:
        """Build the tree in which `parents[u]` is the parent of u. `None` or -1 marks the root.

        Siblings keep their order, but the nodes get new numbers, which `numbering` returns. Raises
        `ValueError` unless the parents form a single tree. O(n) worst case.
        """
        return cls._of_outline(outline_of_parents(parents))

    @classmethod
    def numbering(cls, parents: Column, /) -> list[int]:
        """List the number that `from_parents(parents)` gives to each node. O(n)."""
        return numbers_of(cls._order(outline_of_parents(parents)))


class LabelledTree(Tree):
    """A tree in which each child fills one numbered slot of its parent."""

    __slots__ = ()
    _LABEL_LIMIT: ClassVar[int]

    def __init__(self, root: Slotted = (), /) -> None:
        if not hasattr(self, "_bits"):
            self._encode(outline_of_nested(root, self._LABEL_LIMIT))

    @classmethod
    def from_parents(cls, parents: Column, /, labels: Column | None = None) -> Self:
        """Build the tree in which `parents[u]` is the parent of u. `None` or -1 marks the root.

        `labels[u]` is the label of node u, and the root's label is ignored. By default, siblings
        get the labels 0, 1, and so on. The nodes get new numbers, which `numbering` returns.

        Raises `ValueError` if the parents do not form a single tree, or if two siblings have the
        same label. O(n log n) worst case.
        """
        return cls._of_outline(outline_of_labelled_parents(parents, labels, cls._LABEL_LIMIT))

    @classmethod
    def numbering(cls, parents: Column, /, labels: Column | None = None) -> list[int]:
        """List the number that `from_parents(parents, labels)` gives to each node.

        O(n log n) worst case.
        """
        outline = outline_of_labelled_parents(parents, labels, cls._LABEL_LIMIT)
        return numbers_of(cls._order(outline))

    @abstractmethod
    def label(self, v: SupportsIndex, /) -> int | None: ...

    def _arguments(self) -> str:
        return f"{super()._arguments()}, [{show_items(map(self.label, range(len(self))))}]"
