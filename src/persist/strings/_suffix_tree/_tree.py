"""The public suffix tree and its nodes."""

from collections.abc import Iterable, Iterator
from typing import Any, Generic, Self, TypeVar, cast, final, overload

from persist._conventions._arguments import to_int
from persist._conventions._repr import show
from persist.containers import Text
from persist.strings._letters import Progress, letters_of, pattern_for
from persist.strings._suffix_tree._drawing import draw
from persist.strings._suffix_tree._shape import ROOT, Shape

S = TypeVar("S", str, bytes)
P = TypeVar("P", int, tuple[int, int])


@final
class SuffixTree(Generic[S, P]):
    """A tree of all the suffixes of one text, or of an iterable of texts. It cannot be updated.

    Suffixes that start alike share a path from the root. Each text ends with a hidden marker, so
    every suffix has its own leaf, including the empty suffix. A position is an index into the text.
    If you passed an iterable, it is a pair of the text's index and the position in that text.

    >>> from persist.strings import SuffixTree
    >>> tree = SuffixTree("mississippi")
    >>> tree.find_all("issi"), tree.locate("iss").suffix_link.label
    ([1, 4], 'ssi')
    >>> SuffixTree(["apple", "maple"]).find_all("ple")
    [(0, 2), (1, 2)]

    In the costs, there are k texts with n letters in all, s is the number of distinct letters, and
    p is the length of the pattern. Building takes O(n + s log s). All costs are for the worst case.
    """

    __slots__ = ("_several", "_shape")

    @overload
    def __init__(
        self: "SuffixTree[str, int]", text: str | Text, *, progress: Progress | None = None
    ) -> None: ...
    @overload
    def __init__(
        self: "SuffixTree[bytes, int]", text: bytes, *, progress: Progress | None = None
    ) -> None: ...
    @overload
    def __init__(
        self: "SuffixTree[str, tuple[int, int]]",
        text: Iterable[str | Text],
        *,
        progress: Progress | None = None,
    ) -> None: ...
    @overload
    def __init__(
        self: "SuffixTree[bytes, tuple[int, int]]",
        text: Iterable[bytes],
        *,
        progress: Progress | None = None,
    ) -> None: ...
    def __init__(self, text: Any, *, progress: Progress | None = None) -> None:
        single = isinstance(text, str | bytes | bytearray | memoryview | Text)
        several = not single and isinstance(text, Iterable)
        texts = tuple(map(letters_of, text if several else [text]))
        if len({isinstance(each, str) for each in texts}) > 1:
            raise TypeError("the texts of a SuffixTree must be all str or all bytes")
        self._shape = Shape(texts, progress)
        self._several = several

    @property
    def texts(self) -> tuple[S, ...]:
        """The texts, in the order given. O(1)."""
        return cast("tuple[S, ...]", self._shape.texts)

    @property
    def root(self) -> "SuffixNode[S, P]":
        """The node of the empty string. O(1)."""
        return SuffixNode(self, ROOT)

    def __contains__(self, pattern: S | Text) -> bool:
        """Say whether `pattern` occurs. O(p log(s + k))."""
        return self.locate(pattern) is not None

    def count(self, pattern: S | Text) -> int:
        """Count the matches, overlapping ones too. O(p log(s + k))."""
        node = self.locate(pattern)
        return 0 if node is None else node.leaf_count

    def find_all(self, pattern: S | Text) -> list[P]:
        """List the matches' positions, ascending. O(p log(s + k)), plus sorting them."""
        node = self.locate(pattern)
        return [] if node is None else node.positions()

    def locate(self, pattern: S | Text, /) -> "SuffixNode[S, P] | None":
        """Return the highest node whose label starts with `pattern`, or `None`. O(p log(s + k))."""
        if not self._shape.texts:
            letters_of(pattern, "pattern")
            return None
        node = self._shape.locate(pattern_for(self._shape.texts[0], pattern))
        return None if node is None else SuffixNode(self, node)

    def leaf(self, position: P, /) -> "SuffixNode[S, P]":
        """Return the leaf of the suffix at `position`, or raise `IndexError`. O(1)."""
        shape = self._shape
        pair: object = position if self._several else (0, position)
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise TypeError(f"a position is (text's number, start) here, not {show(position)}")
        number, start = map(to_int, pair)
        if not (0 <= number < len(shape.texts) and 0 <= start <= len(shape.texts[number])):
            raise IndexError(f"no suffix starts at {show(position)}")
        return SuffixNode(self, ~shape.ranks[shape.offsets[number] + start])

    def nodes(self) -> "Iterator[SuffixNode[S, P]]":
        """Yield every node in the order of their labels, parents first. O(n) in all."""
        pending = [ROOT]
        while pending:
            node = pending.pop()
            yield SuffixNode(self, node)
            pending += reversed(self._shape.below(node))

    def lowest_common_ancestor(
        self, first: "SuffixNode[S, P]", second: "SuffixNode[S, P]", /
    ) -> "SuffixNode[S, P]":
        """Return the deepest node at or above both. O(1), for nodes that came from this object."""
        for node in (first, second):
            if not isinstance(node, SuffixNode):
                raise TypeError(f"expected a SuffixNode, not {type(node).__name__}")
            if node._tree != self:
                raise ValueError("the node belongs to another tree")
        return SuffixNode(self, self._shape.common_ancestor(first._number, second._number))

    def to_dot(self, *, suffix_links: bool = True) -> str:
        """Draw the 500 nodes nearest the root as DOT text for Graphviz. O(s + k).

        Leaves show their positions, and suffix links are dashed. The end markers are not drawn.
        """
        return draw(self._shape, several=self._several, suffix_links=suffix_links)

    def _position(self, offset: int) -> P:
        return cast("P", self._shape.place(offset) if self._several else offset)

    def _contents(self) -> object:
        return self._shape.texts if self._several else self._shape.texts[0]

    def __eq__(self, other: object) -> bool:
        """Compare the texts. O(n)."""
        if not isinstance(other, SuffixTree):
            return NotImplemented
        return self is other or self._contents() == other._contents()

    def __hash__(self) -> int:
        return hash(self._contents())

    def __repr__(self) -> str:
        return f"SuffixTree({show(self._contents())})"

    def __reduce__(self) -> tuple[object, ...]:
        return SuffixTree, (self._contents(),)

    def __copy__(self) -> Self:
        return self


@final
class SuffixNode(Generic[S, P]):
    """A node of a `SuffixTree`. You get nodes from the tree, and each keeps its tree alive.

    >>> from persist.strings import SuffixTree
    >>> node = SuffixTree("banana").root.child("n")
    >>> node.label, [child.edge_label for child in node.children]
    ('na', ['', 'na'])

    A node's label is the string on the path from the root. Labels leave out the marker that ends
    each text, so a leaf may have the same label as its parent. The `repr` shows only the label.

    The costs are for the worst case, in a tree of k texts with s distinct letters.
    """

    __slots__ = ("_number", "_tree")

    def __init__(self, tree: SuffixTree[S, P], number: int, /) -> None:
        self._tree: SuffixTree[S, P] = tree
        self._number = number

    @property
    def is_leaf(self) -> bool:
        """Whether the node stands for one suffix. O(1)."""
        return self._number < 0

    @property
    def depth(self) -> int:
        """The length of `label`. O(1), or O(log k) for a leaf."""
        return self._tree._shape.depth(self._number)

    @property
    def label(self) -> S:
        """The letters from the root to here. O(their number + log k)."""
        return cast("S", self._tree._shape.letters(self._number, 0, self.depth))

    @property
    def edge_label(self) -> S:
        """The letters from the parent to here. O(their number + log k)."""
        shape = self._tree._shape
        above = shape.depth(shape.parent(self._number))
        return cast("S", shape.letters(self._number, above, self.depth))

    @property
    def parent(self) -> "SuffixNode[S, P] | None":
        """The node above, or `None` for the root. O(1)."""
        if self._number == ROOT:
            return None
        return SuffixNode(self._tree, self._tree._shape.parent(self._number))

    @property
    def children(self) -> "tuple[SuffixNode[S, P], ...]":
        """The nodes below, in the order of their labels. O(their number)."""
        tree = self._tree
        return tuple(SuffixNode(tree, child) for child in tree._shape.below(self._number))

    def child(self, letter: S, /) -> "SuffixNode[S, P] | None":
        """Follow the edge that starts with `letter`, a string of length 1. O(log(s + k))."""
        shape = self._tree._shape
        letters = pattern_for(shape.texts[0], letter) if shape.texts else letters_of(letter)
        if len(letters) != 1:
            raise ValueError(f"expected one letter, not {show(letters)}")
        child = shape.child(self._number, letters[0])
        return None if child is None else SuffixNode(self._tree, child)

    @property
    def suffix_link(self) -> "SuffixNode[S, P] | None":
        """The node with this label minus its first letter, or `None` for the root. O(1).

        A leaf links to the leaf of the next shorter suffix. An empty suffix links to the root.
        """
        if self._number == ROOT:
            return None
        return SuffixNode(self._tree, self._tree._shape.suffix_link(self._number))

    @property
    def leaf_count(self) -> int:
        """The number of leaves at or below this node. O(1)."""
        first, stop = self._tree._shape.span(self._number)
        return stop - first

    def positions(self) -> list[P]:
        """List the positions of the m leaves at or below here, ascending. O(m log(m + k))."""
        first, stop = self._tree._shape.span(self._number)
        return list(map(self._tree._position, sorted(self._tree._shape.order[first:stop])))

    def __eq__(self, other: object) -> bool:
        """Say whether both are the same node of equal trees. O(1) within one tree."""
        if not isinstance(other, SuffixNode):
            return NotImplemented
        return self._number == other._number and self._tree == other._tree

    def __hash__(self) -> int:
        return self._number

    def __repr__(self) -> str:
        return f"<SuffixNode {'leaf ' * self.is_leaf}{show(self.label)}>"

    def __reduce__(self) -> tuple[object, ...]:
        tree = self._tree
        if self._number == ROOT:
            return getattr, (tree, "root")
        if self.is_leaf:
            return tree.leaf, tuple(self.positions())
        first, stop = tree._shape.span(self._number)
        return tree.lowest_common_ancestor, (
            SuffixNode(tree, ~first),
            SuffixNode(tree, ~(stop - 1)),
        )

    def __copy__(self) -> Self:
        return self
