"""Static binary search trees for keys whose frequencies are known."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import inf, lcm
from operator import itemgetter
from typing import Any, TypeAlias, final

from persist._conventions._edges import check_weight
from persist._conventions._repr import show, show_items
from persist._conventions._sums import plus
from persist.search._static import K_co, StaticSet, check_key
from persist.search._weighted_shapes import RootChooser, bisecting_roots, optimal_roots

Weight: TypeAlias = float | Fraction | Decimal


def _checked(weight: Any) -> Any:
    check_weight(weight)
    if not 0 <= weight < inf:
        raise ValueError(f"a weight must be finite and not negative, not {show(weight)}")
    return weight


def _read_pairs(items: Iterable[Any]) -> tuple[list[Any], list[Any]]:
    """Return the distinct keys, ascending, and the total weight of each."""
    pairs = []
    for item in items.items() if isinstance(items, Mapping) else items:
        try:
            key, weight = item
        except (TypeError, ValueError):
            raise TypeError(f"expected a (key, weight) pair, not {show(item)}") from None
        check_key(key)
        pairs.append((key, _checked(weight)))
    keys: list[Any] = []
    weights: list[Any] = []
    for key, weight in sorted(pairs, key=itemgetter(0)):
        if not keys or keys[-1] < key:
            keys.append(key)
            weights.append(weight)
        else:
            weights[-1] = _checked(plus(weights[-1], weight))
    return keys, weights


def _whole(weights: list[Any]) -> tuple[list[int], int]:
    """Return exact numerators and their common denominator: rounding would lose small weights."""
    ratios = [
        (int(w.numerator), int(w.denominator)) if hasattr(w, "numerator") else w.as_integer_ratio()
        for w in weights
    ]
    scale = lcm(*{denominator for _, denominator in ratios})
    return [numerator * (scale // denominator) for numerator, denominator in ratios], scale


class WeightedBst(StaticSet[K_co]):
    """A tree whose nodes are the ranks of its keys; a subclass chooses the shape."""

    __slots__ = ("_cost", "_depths", "_gaps", "_keys", "_left", "_right", "_root", "_weights")

    def __init__(
        self,
        weights: Mapping[K_co, Weight] | Iterable[tuple[K_co, Weight]] = (),
        /,
        *,
        gaps: Iterable[Weight] | None = None,
    ) -> None:
        keys, self._weights = _read_pairs(weights)
        self._keys: list[K_co] = keys
        self._size = size = len(keys)
        self._gaps = [0] * (size + 1) if gaps is None else [_checked(gap) for gap in gaps]
        if len(self._gaps) != size + 1:
            raise ValueError(
                f"gaps needs {size + 1} weights, one more than the keys, not {len(self._gaps)}"
            )
        whole, scale = _whole(self._weights + self._gaps)
        self._link(self._shape(whole[:size], whole[size:]))
        at_keys = [depth + 1 for depth in self._depths]
        at_gaps = map(max, [0, *at_keys], [*at_keys, 0])
        total = sum(w * visits for w, visits in zip(whole, [*at_keys, *at_gaps], strict=True))
        self._cost = total, scale

    def _shape(self, weights: list[int], gaps: list[int]) -> RootChooser:
        raise NotImplementedError

    def _link(self, choose: RootChooser) -> None:
        size = self._size
        self._left, self._right, self._depths = [-1] * size, [-1] * size, [0] * size
        self._root = choose(0, size) if size else -1
        pending = [(0, self._root, size)] if size else []
        while pending:
            lo, node, hi = pending.pop()
            for links, start, stop in (self._left, lo, node), (self._right, node + 1, hi):
                if start < stop:
                    child = links[node] = choose(start, stop)
                    self._depths[child] = self._depths[node] + 1
                    pending.append((start, child, stop))

    def _rank(self, key: Any) -> tuple[int, bool]:
        node, below = self._root, 0
        while node >= 0:
            held = self._keys[node]
            if key < held:
                node = self._left[node]
            elif held < key:
                node, below = self._right[node], node + 1
            else:
                return node, True
        return below, False

    def _keys_at(self, ranks: range) -> Iterator[K_co]:
        return map(self._keys.__getitem__, ranks)

    @property
    def cost(self) -> float:
        """The sum, over keys and gaps, of the weight times the nodes that a search visits. O(1).

        It is an exact `int` if every weight is whole, and otherwise the nearest `float`.
        """
        total, scale = self._cost
        return total if scale == 1 else total / scale

    @property
    def root(self) -> K_co | None:
        """The key that every search meets first, or `None` if there are no keys. O(1)."""
        return self._keys[self._root] if self._size else None

    def depth(self, key: object, /) -> int:
        """Return the number of nodes above `key`, or raise `KeyError`. O(depth) worst case."""
        rank, present = self._search(key)
        if not present:
            raise KeyError(key)
        return self._depths[rank]

    def __repr__(self) -> str:
        pairs = show_items(zip(self._keys, self._weights, strict=True))
        gaps = f", gaps=[{show_items(self._gaps)}]" if any(self._gaps) else ""
        return f"{type(self).__name__}([{pairs}]{gaps})"

    def __reduce__(self) -> tuple[object, ...]:
        pairs = list(zip(self._keys, self._weights, strict=True))
        return partial(type(self), gaps=list(self._gaps)), (pairs,)


@final
class OptimalBst(WeightedBst[K_co]):
    """An immutable ordered set, on the binary search tree of least `cost` for the given weights.

    `weights` says how often each key is searched for, as a mapping or as pairs. The weights of a
    repeated key are added together. `gaps` gives the weights of searches that miss: below the least
    key, between each two keys, and above the greatest.

    Building one from n keys takes O(n²) time and memory, by Knuth's method. `==` and `hash` look
    only at the keys.

    >>> from persist.search import OptimalBst
    >>> tree = OptimalBst({"a": 5, "b": 1, "c": 3})
    >>> tree.root, tree.depth("b"), tree.cost
    ('a', 2, 14)
    """

    __slots__ = ()

    def _shape(self, weights: list[int], gaps: list[int]) -> RootChooser:
        return optimal_roots(weights, gaps)


@final
class BisectionBst(WeightedBst[K_co]):
    """An immutable ordered set, on a nearly optimal search tree that is quick to build.

    It takes the same arguments as `OptimalBst`, and chooses each node to split the weight in half.
    A key with a fraction p of the total weight is at most log2(1 / p) deep. A search in a gap with
    a fraction q visits at most log2(1 / q) + 2 nodes. Building one takes O(n) if the keys are
    already sorted, and otherwise O(n log n).

    >>> from persist.search import BisectionBst
    >>> tree = BisectionBst({"a": 4, "b": 1, "c": 4})
    >>> tree.root, tree.cost
    ('b', 17)
    """

    __slots__ = ()

    def _shape(self, weights: list[int], gaps: list[int]) -> RootChooser:
        return bisecting_roots(weights, gaps)
