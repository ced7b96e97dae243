# build: compile
"""`UnionFind`: a hash trie from elements to the nodes of a forest."""

from collections.abc import Collection, Iterable, Iterator
from operator import call, methodcaller
from typing import Any, Final, TypeVar, final

from mypy_extensions import i64

from persist._conventions._arguments import MISSING
from persist._conventions._repr import show, show_items
from persist._runtime._collector import settle
from persist._runtime._hashing import hash64
from persist._runtime._interpreter import allow_interrupts, nested_hash
from persist._runtime._tuples import Row, inserted, replaced, replaced_two, row_of
from persist.containers import Set
from persist.sets._union_find._forest import (
    cut,
    last_leaf,
    link,
    nodes_of,
    read,
    root_of,
)
from persist.sets._union_find._index import (
    ABSENT,
    index_of,
    look_up,
    overlaid,
    with_record,
    without_record,
)
from persist.sets._union_find._tables import (
    BITS,
    BLANK_CELL,
    BLANK_ELEMENTS,
    BLANK_LINKS,
    FLAT,
    LEAF_BITS,
    LEAF_MASK,
    LEAF_WIDTH,
    UP,
    VACANT,
    WIDTH,
    Vacancy,
    changed_leaves,
    element_at,
    element_table,
    first_free,
    height_of,
    with_element,
    with_tail,
)
from persist.versioning import PersistentArray
from persist.versioning._shared import TableMethod, checked_method, new_table

T = TypeVar("T", covariant=True)
U = TypeVar("U")
V = TypeVar("V")

MAX_SIZE: Final = 0x7FFFFFFF
NO_TAIL: Final = row_of([])


@final
class UnionFind(Collection[T]):
    """An immutable collection of hashable elements, divided into groups that can be joined.

    >>> from persist.sets import UnionFind
    >>> apart = UnionFind("abc")
    >>> joined = apart.union("a", "b")
    >>> joined.connected("a", "b"), apart.connected("a", "b")
    (True, False)
    >>> joined.remove("a") == UnionFind("bc")
    True

    Each element starts in a group of its own. Asking about an absent element raises `KeyError`. Two
    values are equal if they hold the same groups.

    Making one of n elements takes O(n). The other costs count steps, where a step is one read or
    write of an internal table, and k is the size of the group concerned. They assume that few
    elements have the same hash, and hold even if you update the same old version many times.

    Pass `method="dietz"` to save memory if you keep nearly every version. The tables are then
    `PersistentArray`s, so a write takes O(1) space and a step has that array's expected and
    amortised time. No version is freed until all of them can be.
    """

    __slots__ = (
        "_index",
        "_elements",
        "_tail",
        "_links",
        "_shift",
        "_size",
        "_group_count",
        "_free",
    )

    def __init__(
        self, elements: Iterable[T] = MISSING, *, method: TableMethod = "path-copying"
    ) -> None:
        self._index: Any = b""
        self._elements: Any = BLANK_ELEMENTS[1]
        self._tail: Row = NO_TAIL
        self._links: Any = BLANK_LINKS[1]
        self._shift: i64 = LEAF_BITS
        self._size: i64 = 0
        self._group_count: i64 = 0
        self._free: i64 = ABSENT  # the first `Vacancy`
        if method != "path-copying" and checked_method(method) == "dietz":
            _fill_flat(self, () if elements is MISSING else elements)
        elif elements is not MISSING:
            _fill(self, elements)
        settle(self)

    @staticmethod
    def from_groups(
        groups: Iterable[Iterable[U]], /, *, method: TableMethod = "path-copying"
    ) -> "UnionFind[U]":
        """Make a `UnionFind` with these groups, joining any that overlap. O(n log n) steps."""
        listed = [list(group) for group in groups]
        result: UnionFind[U] = UnionFind(
            [item for group in listed for item in group], method=method
        )
        for group in listed:
            for item in group[1:]:
                result = result.union(group[0], item)
                allow_interrupts()
        return result

    @property
    def method(self) -> TableMethod:
        """How versions are stored: `"path-copying"` or `"dietz"`. O(1)."""
        return "dietz" if self._shift == FLAT else "path-copying"

    @property
    def group_count(self) -> int:
        """The number of groups. O(1)."""
        return self._group_count

    def __len__(self) -> int:
        """Count the elements. O(1)."""
        return self._size

    def __contains__(self, element: object, /) -> bool:
        """Say whether `element` is present. One step."""
        return _look_up(self, hash64(element), element) != ABSENT

    def __iter__(self) -> Iterator[T]:
        """Iterate the elements, in arbitrary order. O(1) steps for each."""
        for node in _nodes(self):
            yield _element(self, node)

    def add(self, element: U, /) -> "UnionFind[T | U]":
        """Return a version that has `element`. A new element gets its own group. O(1) steps."""
        hashed = hash64(element)
        if _look_up(self, hashed, element) != ABSENT:
            return self
        result = _copy(self)
        _insert(result, hashed, element)
        return _finished(result)

    def union(self, a: U, b: V) -> "UnionFind[T | U | V]":
        """Return a version with `a` and `b` in one group, adding either if new. O(log k) steps.

        The joined group keeps the representative of the larger group, or that of `a` in a tie. The
        representative is the member that `find` returns.
        """
        result = _copy(self)
        one = _node_or_new(result, a)
        other = _node_or_new(result, b)
        one = root_of(result._links, result._shift, one)
        other = root_of(result._links, result._shift, other)
        if one == other:
            return self if result._size == self._size else _finished(result)
        result._links = link(result._links, result._shift, one, other)
        result._group_count -= 1
        return _finished(result)

    def remove(self, element: object, /) -> "UnionFind[T]":
        """Return a version without `element`; the rest of its group stays joined. O(log k) steps.

        The group's representative changes only if it is the one removed.
        """
        hashed = hash64(element)
        return _without(self, hashed, _node(self, hashed, element))

    def discard(self, element: object, /) -> "UnionFind[T]":
        """Like `remove`, but return `self` if `element` is absent. O(log k) steps."""
        hashed = hash64(element)
        node = _look_up(self, hashed, element)
        return self if node == ABSENT else _without(self, hashed, node)

    def find(self, element: object, /) -> T:
        """Return the member that represents the group of `element`. O(log k) steps."""
        representative: T = _element(self, _root(self, element))
        return representative

    def connected(self, a: object, b: object, /) -> bool:
        """Say whether `a` and `b` are in one group. O(log k) steps."""
        one = _node(self, hash64(a), a)
        other = _node(self, hash64(b), b)
        return root_of(self._links, self._shift, one) == root_of(self._links, self._shift, other)

    def size_of(self, element: object, /) -> int:
        """Count the members of the group of `element`. O(log k) steps."""
        return 1 - read(self._links, self._shift, _root(self, element), UP)

    def members(self, element: object, /) -> Set[T]:
        """Return the group of `element`. O(k) steps."""
        return Set(_group(self, _root(self, element)))

    def groups(self) -> Iterator[Set[T]]:
        """Iterate the groups, in arbitrary order. O(n) steps for all."""
        for group in _groups(self):
            yield Set(group)

    def __eq__(self, other: object, /) -> bool:
        """Compare partitions. O(n log k) steps.

        Versions that differ only by d unions of elements already present take O(d log k), under
        path copying.
        """
        if not isinstance(other, UnionFind):
            return NotImplemented
        if self._size != other._size or self._group_count != other._group_count:
            return False
        return _refines(self, other)

    def __hash__(self) -> int:
        """Hash the partition. O(n) steps."""
        sums = [sum([nested_hash((item,)) for item in group]) for group in _groups(self)]
        return hash(frozenset(sums))

    def __repr__(self) -> str:
        option = ", method='dietz'" if self._shift == FLAT else ""
        return f"UnionFind.from_groups([{show_items(_groups(self))}]{option})"

    def __reduce__(self) -> tuple[Any, ...]:
        # `deepcopy` copies only the arguments, so the groups must be among them.
        options = {"method": "dietz"} if self._shift == FLAT else {}
        return call, (methodcaller("from_groups", list(_groups(self)), **options), UnionFind)

    def __copy__(self) -> "UnionFind[T]":
        return self

    def _members(self, element: object) -> list[Any]:
        """List a group, its representative first."""
        return _group(self, _root(self, element))

    def _listed_groups(self) -> Iterator[list[Any]]:
        return _groups(self)


def _fill(new: UnionFind[Any], elements: Iterable[object]) -> None:
    items = list(dict.fromkeys(elements))
    size: i64 = len(items)
    _check_size(size)
    while size > i64(WIDTH) << new._shift:
        new._shift += BITS
    new._index = index_of(items)
    new._elements = element_table(items, new._shift)
    new._links = BLANK_LINKS[height_of(new._shift)]
    new._size = size
    new._group_count = size


def _fill_flat(new: UnionFind[Any], elements: Iterable[object]) -> None:
    items = list(dict.fromkeys(elements))
    _check_size(len(items))
    new._shift = FLAT
    new._index = overlaid(index_of(items))
    new._elements = new_table("dietz", items)
    new._links = PersistentArray.filled(MAX_SIZE, BLANK_CELL)
    new._size = len(items)
    new._group_count = len(items)


def _check_size(size: i64) -> None:
    if size > MAX_SIZE:
        raise OverflowError(f"a UnionFind holds at most {MAX_SIZE} elements")


def _copy(source: UnionFind[Any]) -> UnionFind[Any]:
    """Make a version that may be changed in place until it is `_finished`."""
    copy: UnionFind[Any] = UnionFind()
    copy._index = source._index
    copy._elements = source._elements
    copy._tail = source._tail
    copy._links = source._links
    copy._shift = source._shift
    copy._size = source._size
    copy._group_count = source._group_count
    copy._free = source._free
    return copy


def _finished(new: UnionFind[Any]) -> UnionFind[Any]:
    settle(new)
    return new


def _look_up(sets: UnionFind[Any], hashed: i64, element: object) -> i64:
    return look_up(sets._index, sets._elements, sets._tail, sets._shift, hashed, element)


def _node(sets: UnionFind[Any], hashed: i64, element: object) -> i64:
    node = _look_up(sets, hashed, element)
    if node == ABSENT:
        raise KeyError(element)
    return node


def _root(sets: UnionFind[Any], element: object) -> i64:
    return root_of(sets._links, sets._shift, _node(sets, hash64(element), element))


def _element(sets: UnionFind[Any], node: i64) -> Any:
    return element_at(sets._elements, sets._tail, sets._shift, node)


def _all_elements(sets: UnionFind[Any]) -> Row:
    return with_tail(sets._elements, sets._tail, sets._shift)


def _store_tail(new: UnionFind[Any]) -> None:
    new._elements = _all_elements(new)
    new._tail = NO_TAIL


def _node_or_new(new: UnionFind[Any], element: object) -> i64:
    hashed = hash64(element)
    node = _look_up(new, hashed, element)
    return _insert(new, hashed, element) if node == ABSENT else node


def _insert(new: UnionFind[Any], hashed: i64, element: object) -> i64:
    _check_size(new._size + 1)
    node = _place_flat(new, element) if new._shift == FLAT else _place(new, element)
    new._index = with_record(new._index, hashed, element, node)
    new._size += 1
    new._group_count += 1
    return node


def _place_flat(new: UnionFind[Any], element: object) -> i64:
    node = new._free
    if node == ABSENT:
        new._elements = new._elements.append(element)
        return new._size
    vacancy: Vacancy = new._elements[node]
    new._free = vacancy.following
    new._elements = new._elements.set(node, element)
    return node


def _place(new: UnionFind[Any], element: object) -> i64:
    if new._size == i64(WIDTH) << new._shift:
        new._shift += BITS
        height = height_of(new._shift)
        new._links = replaced(BLANK_LINKS[height], 0, new._links)
        new._elements = replaced_two(BLANK_ELEMENTS[height], 0, new._elements, WIDTH, new._size)
    waiting: i64 = len(new._tail)
    node = new._size if waiting else first_free(new._elements, new._shift)
    if node == new._size and node & LEAF_MASK == waiting:
        new._tail = inserted(new._tail, waiting, element)
        if waiting == LEAF_MASK:
            _store_tail(new)
    else:
        new._elements = with_element(new._elements, new._shift, node, element, 1)
    return node


def _without(sets: UnionFind[Any], hashed: i64, node: i64) -> UnionFind[Any]:
    if sets._size == 1:
        return UnionFind(method=sets.method)
    shift = sets._shift
    root = root_of(sets._links, shift, node)
    leaf = last_leaf(sets._links, shift, root)
    new = _copy(sets)
    if shift != FLAT:
        _store_tail(new)
    new._index = without_record(new._index, hashed, node)
    new._size -= 1
    if leaf == root:
        new._group_count -= 1
    else:
        new._links = cut(new._links, shift, root, leaf)
    if leaf != node:
        element = _element(sets, leaf)
        hashed = hash64(element)
        if _look_up(new, hashed, element) != leaf:
            raise RuntimeError(f"the hash of {show(element)} changed while it was in a UnionFind")
        new._index = with_record(without_record(new._index, hashed, leaf), hashed, element, node)
        new._elements = with_element(new._elements, shift, node, element, 0)
    if shift == FLAT:
        new._elements = new._elements.set(leaf, Vacancy(new._free))
        new._free = leaf
    else:
        new._elements = with_element(new._elements, shift, leaf, VACANT, -1)
    return _finished(new)


def _nodes(sets: UnionFind[Any]) -> Iterator[int]:
    if sets._shift == FLAT:
        return _flat_nodes(sets._elements)
    return _used_nodes(_all_elements(sets), sets._shift, 0)


def _flat_nodes(elements: Iterable[object]) -> Iterator[int]:
    for node, element in enumerate(elements):
        if not isinstance(element, Vacancy):
            yield node


def _used_nodes(elements: Any, shift: int, start: int) -> Iterator[int]:
    if shift < LEAF_BITS:
        allow_interrupts()
        for slot in range(LEAF_WIDTH):
            if elements[slot] is not VACANT:
                yield start + slot
    else:
        for slot in range(WIDTH):
            if elements[slot][-1]:
                yield from _used_nodes(elements[slot], shift - BITS, start + (slot << shift))


def _group(sets: UnionFind[Any], root: i64) -> list[Any]:
    return [_element(sets, node) for node in nodes_of(sets._links, sets._shift, root)]


def _groups(sets: UnionFind[Any]) -> Iterator[list[Any]]:
    for node in _nodes(sets):
        if read(sets._links, sets._shift, node, UP) <= 0:
            yield _group(sets, node)


def _refines(one: UnionFind[Any], other: UnionFind[Any]) -> bool:
    """Say whether each group of `one` lies within a group of `other`."""
    shift = other._shift
    if shift != FLAT and one._elements is other._elements and one._tail is other._tail:
        # The nodes are numbered alike, so only changed links matter.
        starts: list[int] = []
        changed_leaves(one._links, other._links, shift, 0, starts)
        for start in starts:
            for node in range(start, start + LEAF_WIDTH):
                up = read(one._links, shift, node, UP) - 1
                if up >= 0 and root_of(other._links, shift, up) != root_of(
                    other._links, shift, node
                ):
                    return False
        return True
    for group in _groups(one):
        expected: i64 = -1
        for element in group:
            found = _look_up(other, hash64(element), element)
            if found == ABSENT:
                return False
            root = root_of(other._links, shift, found)
            if expected >= 0 and root != expected:
                return False
            expected = root
    return True
