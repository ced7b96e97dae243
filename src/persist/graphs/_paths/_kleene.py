"""The closure of a matrix over a semiring."""

import operator
from collections.abc import Callable, Iterable
from functools import reduce
from math import inf
from typing import Generic, TypeVar, final

import attrs

from persist._conventions._repr import show
from persist._conventions._sums import plus

T = TypeVar("T")


@final
@attrs.frozen
class Semiring(Generic[T]):
    """The two operations with which `kleene_closure` combines the values of paths.

    `multiply` joins two paths end to end, and `add` combines two alternative paths. `zero` is the
    value for no path, and `one` is the value of the empty path.

    `star(x)` combines going any number of times round a cycle whose value is `x`. You may leave it
    out if cycles never change the total, that is, if `add(one, x) == one`. The `repr` shows
    functions, so it cannot be passed to `eval`.

    >>> from persist.graphs import Semiring, kleene_closure
    >>> likeliest = Semiring(zero=0, one=1, add=max, multiply=lambda a, b: a * b)
    >>> kleene_closure([[0, 0.5], [0, 0]], likeliest)[0][1]
    0.5
    """

    zero: T
    one: T
    add: Callable[[T, T], T] = attrs.field(validator=attrs.validators.is_callable())
    multiply: Callable[[T, T], T] = attrs.field(validator=attrs.validators.is_callable())
    star: Callable[[T], T] | None = attrs.field(
        default=None, validator=attrs.validators.optional(attrs.validators.is_callable())
    )

    @staticmethod
    def boolean() -> "Semiring[bool]":
        """Return the semiring whose closure says which paths exist. O(1)."""
        return Semiring(False, True, operator.or_, operator.and_)

    @staticmethod
    def min_plus() -> "Semiring[float]":
        """Return the semiring of shortest distances, with `inf` for no edge. O(1)."""
        return Semiring(inf, 0, min, _end_to_end)

    @staticmethod
    def max_min() -> "Semiring[float]":
        """Return the semiring of the widest paths' capacities, with 0 for no edge. O(1)."""
        return Semiring(0, inf, max, min)


def _end_to_end(first: float, second: float) -> float:
    """Add two lengths. A missing edge stays missing, even beside `-inf`."""
    length: float = inf if inf in (first, second) else plus(first, second)
    return length


def kleene_closure(
    matrix: Iterable[Iterable[T]], semiring: Semiring[T]
) -> tuple[tuple[T, ...], ...]:
    """Combine all the paths between each pair of vertices, given a square matrix of edges.

    Entry `[i][j]` of the result combines every path from i to j, including those with cycles. For a
    matrix X, that is I + X + X² + ... in the given semiring.

    Munro's recursion takes O(n³) semiring operations at worst, for n rows. If the semiring has no
    `star`, a cycle that changes the total raises `ValueError`. A negative cycle under `min_plus` is
    an example.

    >>> from math import inf
    >>> from persist.graphs import Semiring, kleene_closure
    >>> kleene_closure([[inf, 4, 3], [inf, inf, -2], [inf, inf, inf]], Semiring.min_plus())[0]
    (0, 4, 2)
    """
    if not isinstance(semiring, Semiring):
        raise TypeError(f"expected a Semiring, not {type(semiring).__name__}")
    rows = [list(row) for row in matrix]
    for number, row in enumerate(rows):
        if len(row) != len(rows):
            raise ValueError(
                f"the matrix must be square, but row {number} of {len(rows)} has length {len(row)}"
            )
    return tuple(map(tuple, _closure(rows, semiring))) if rows else ()


def _closure(matrix: list[list[T]], ring: Semiring[T]) -> list[list[T]]:
    """Split the matrix into the blocks [[a, b], [c, d]], whose closure is [[e, f], [g, h]]."""
    if len(matrix) == 1:
        return [[_star(matrix[0][0], ring)]]
    half = len(matrix) // 2
    a, b = [row[:half] for row in matrix[:half]], [row[half:] for row in matrix[:half]]
    c, d = [row[:half] for row in matrix[half:]], [row[half:] for row in matrix[half:]]
    d_star = _closure(d, ring)
    leaving = _product(b, d_star, ring)
    e = _closure(_sum(a, _product(leaving, c, ring), ring), ring)
    f = _product(e, leaving, ring)
    g = _product(_product(d_star, c, ring), e, ring)
    h = _sum(d_star, _product(g, leaving, ring), ring)
    return [left + right for left, right in zip(e + g, f + h, strict=True)]


def _star(cycle: T, ring: Semiring[T]) -> T:
    if ring.star is not None:
        return ring.star(cycle)
    if ring.add(ring.one, cycle) != ring.one:
        raise ValueError(
            f"a cycle of weight {show(cycle)} changes the total each time round, "
            "and the semiring has no star to sum it"
        )
    return ring.one


def _sum(left: list[list[T]], right: list[list[T]], ring: Semiring[T]) -> list[list[T]]:
    return [list(map(ring.add, x, y)) for x, y in zip(left, right, strict=True)]


def _product(left: list[list[T]], right: list[list[T]], ring: Semiring[T]) -> list[list[T]]:
    columns = list(zip(*right, strict=True))
    return [
        [reduce(ring.add, map(ring.multiply, row, column)) for column in columns] for row in left
    ]
