"""The public trees: elements and their numbers, over the shared core."""

import copyreg
from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import ClassVar, Self, TypeVar, final

from persist._conventions._drawing import quoted
from persist._conventions._repr import MAX_LENGTH, show, show_items
from persist.graphs._pq._errors import NotConsecutiveError
from persist.graphs._pq._outline import (
    Outline,
    count_orders,
    defining_subsets,
    fingerprint,
    inner_nodes,
    leaf_orders,
    outline_of,
    tree_of,
)
from persist.graphs._pq._tree import ANCHOR, Restriction, Tree, universal
from persist.versioning._shared import TableMethod, checked_method

T_co = TypeVar("T_co", bound=Hashable, covariant=True)


class _Orders(Collection[T_co]):
    __slots__ = ("_elements", "_hash", "_leaves", "_parent", "_restricted", "_tree")

    # The first element's leaf. Round a circle it is the anchor; in a line no element is.
    _FIRST: ClassVar[int]

    _elements: tuple[T_co, ...]
    _hash: int | None
    _leaves: dict[object, int]
    _tree: Tree
    # The tree before the last restriction, and that restriction's leaves, which a file stores.
    _parent: Tree | None
    _restricted: tuple[int, ...]

    def _start(
        self,
        elements: Iterable[T_co],
        outline: Outline | None = None,
        method: TableMethod = "path-copying",
    ) -> None:
        method = checked_method(method)
        listed = tuple(elements)
        leaves: dict[object, int] = {}
        for leaf, element in enumerate(listed, self._FIRST):
            if leaves.setdefault(element, leaf) != leaf:
                raise ValueError(f"the element {show(element)} is given twice")
        size = max(len(listed) + self._FIRST - 1, 0)
        self._tree = universal(size, method) if outline is None else tree_of(outline, method)
        self._elements, self._leaves, self._hash = listed, leaves, None
        self._parent, self._restricted = None, ()

    @property
    def method(self) -> TableMethod:
        """How the tree stores its versions: `"path-copying"` or `"dietz"`. O(1).

        With `"dietz"`, the tree is stored in `PersistentArray`s. Each link that a restriction
        changes then takes O(1) memory and the time of one array write, but the versions are only
        freed together.
        """
        return self._tree.method

    def restrict(self, subset: Iterable[Hashable]) -> Self:
        """Return the tree of those orders in which `subset` is consecutive.

        Raises `NotConsecutiveError` if there is none, and `KeyError` for an unknown element.

        O(s log n + q) worst case, on any version. Here s counts the nodes that connect the subset's
        elements, and any children that move to another node. Some nodes keep their children in a
        fixed sequence (Q or C nodes), and q counts the children of those that are visited. Both s
        and q can be as large as n, the number of elements.
        """
        listed = list(subset)
        leaves = {self._leaves[element] for element in listed}
        restriction = Restriction(self._tree, leaves)
        if not restriction.plan():
            raise NotConsecutiveError(f"no allowed order keeps {show(listed)} consecutive")
        tree = restriction.result()
        if tree is self._tree:
            return self
        new = object.__new__(type(self))
        new._elements, new._leaves, new._tree, new._hash = self._elements, self._leaves, tree, None
        new._parent, new._restricted = self._tree, tuple(leaves)
        return new

    def can_restrict(self, subset: Iterable[Hashable]) -> bool:
        """Say whether some allowed order has `subset` consecutive. Costs the same as `restrict`."""
        return Restriction(self._tree, {self._leaves[element] for element in subset}).plan()

    def order(self) -> tuple[T_co, ...]:
        """Return one allowed order, which is the original order if that is allowed.

        O(n log n) worst case.
        """
        return next(self.orders())

    def orders(self) -> Iterator[tuple[T_co, ...]]:
        """Yield each allowed order once. O(n log n) for the first, then O(n) each, worst case."""
        start = self._elements[: 1 - self._FIRST]
        for leaves in leaf_orders(outline_of(self._tree)):
            yield (*start, *self._named(leaves))

    def count_orders(self) -> int:
        """Count the allowed orders. O(n) multiplications, worst case.

        An order and its mirror image count as two.
        """
        return count_orders(self._tree)

    def to_dot(self) -> str:
        """Draw the tree as DOT text for Graphviz. O(n log n) worst case."""
        outline = outline_of(self._tree)
        lines = [f"graph {type(self).__name__} {{", "ordering=out;", "node [shape=plaintext];"]
        if self._FIRST == ANCHOR and self._elements:
            lines.append(f"first [label={quoted(_label(self._elements[0]))}];")
            lines += ["first -- n0;"] if outline else []
        for position, entry in enumerate(outline):
            if isinstance(entry, int):
                look = f"label={quoted(_label(self._elements[entry - self._FIRST]))}"
            elif entry[0] == "P":
                look = 'label="P", shape=circle'
            elif self._FIRST == ANCHOR:
                look = 'label="C", shape=doublecircle'
            else:
                look = 'label="Q", shape=box'
            lines.append(f"n{position} [{look}];")
        for position, _, children in inner_nodes(outline):
            lines += [f"n{position} -- n{child};" for child in children]
        return "\n  ".join(lines) + "\n}\n"

    def _named(self, leaves: Iterable[int]) -> list[T_co]:
        return [self._elements[leaf - self._FIRST] for leaf in leaves]

    def __len__(self) -> int:
        """Count the elements. O(1) worst case."""
        return len(self._elements)

    def __iter__(self) -> Iterator[T_co]:
        """Yield the elements as they were given. O(1) each, worst case."""
        return iter(self._elements)

    def __contains__(self, element: object) -> bool:
        """Say whether this is an element. O(1) expected."""
        return element in self._leaves

    def __eq__(self, other: object) -> bool:
        """Say whether both allow the same orders. O(n log n) expected."""
        if not isinstance(other, _Orders) or type(other) is not type(self):
            return NotImplemented
        if self._leaves is other._leaves and self._tree is other._tree:
            return True
        if self._leaves.keys() != other._leaves.keys():
            return False
        numbers = [ANCHOR] * self._FIRST + [self._leaves[element] for element in other]
        return outline_of(self._tree) == outline_of(other._tree, numbers)

    def __hash__(self) -> int:
        """Hash the allowed orders. O(n log n) worst case, then O(1)."""
        if self._hash is None:
            # A frozenset scatters the hashes of small integers, whose sums would collide.
            weights = [1] * self._FIRST + [hash(frozenset([element])) for element in self]
            self._hash = fingerprint(outline_of(self._tree), weights)
        return self._hash

    def __repr__(self) -> str:
        option = ", method='dietz'" if self.method == "dietz" else ""
        text = f"{type(self).__name__}([{show_items(self._elements)}]{option})"
        for leaves in defining_subsets(outline_of(self._tree)):
            if len(text) > MAX_LENGTH:
                return text + ".restrict(...)"
            text += f".restrict([{show_items(self._named(leaves))}])"
        return text

    def __copy__(self) -> Self:
        return self

    def __reduce__(self) -> tuple[object, ...]:
        state: tuple[object, ...] = (self._elements, outline_of(self._tree))
        if self.method == "dietz":
            state += (self.method,)
        return vars(copyreg)["__newobj__"], (type(self),), state

    def __setstate__(
        self, state: tuple[Iterable[T_co], Outline] | tuple[Iterable[T_co], Outline, TableMethod]
    ) -> None:
        if not hasattr(self, "_elements"):
            self._start(*state)


def _label(element: object) -> str:
    return element if isinstance(element, str) else show(element)


@final
class PQTree(_Orders[T_co]):
    """The orders of some elements in a line that keep chosen subsets consecutive.

    Trees are equal when they allow the same orders.

    >>> from persist.graphs import PQTree
    >>> tree = PQTree("abcd").restrict("ac").restrict("cd")
    >>> tree.order(), tree.count_orders(), tree.can_restrict("ad")
    (('a', 'c', 'd', 'b'), 4, False)
    """

    __slots__ = ()
    _FIRST = 1

    def __init__(
        self, elements: Iterable[T_co] = (), *, method: TableMethod = "path-copying"
    ) -> None:
        """Allow every order of the distinct `elements`. O(n log n) expected."""
        self._start(elements, None, method)


@final
class PCTree(_Orders[T_co]):
    """The orders of some elements round a circle that keep chosen subsets consecutive.

    Each order is read from the first element. Trees are equal when they allow the same orders.

    >>> from persist.graphs import PCTree
    >>> tree = PCTree("abcd").restrict("ab").restrict("ad")
    >>> list(tree.orders())
    [('a', 'b', 'c', 'd'), ('a', 'd', 'c', 'b')]
    """

    __slots__ = ()
    _FIRST = ANCHOR

    def __init__(
        self, elements: Iterable[T_co] = (), *, method: TableMethod = "path-copying"
    ) -> None:
        """Allow every circular order of the distinct `elements`. O(n log n) expected."""
        self._start(elements, None, method)
