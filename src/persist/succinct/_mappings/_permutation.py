"""A permutation stored as its cycles, written one after another.

`_order` maps a place in that listing to the point there. `_starts` has a 1 at the first place of
each cycle, and one more at the end.
"""

from collections.abc import Iterable
from typing import SupportsIndex, final

from persist._conventions._arguments import to_int
from persist.succinct._core._packed import BitWriter
from persist.succinct._mappings._images import (
    DEFAULT_SPACING,
    Images,
    checked_bijection,
    checked_spacing,
)
from persist.succinct._mappings._shortcuts import Shortcuts, cycles_of


@final
class Permutation(Images):
    """An immutable, packed permutation of `range(n)` that can be inverted or repeated quickly.

    >>> from persist.succinct import Permutation
    >>> shuffle = Permutation([4, 7, 0, 6, 1, 5, 2, 3])
    >>> shuffle[0], shuffle.inverse(4), shuffle.power(0, -(10**30))
    (4, 0, 2)

    A larger `spacing`, called t in the costs, saves memory and makes queries slower. The
    permutation takes (1 + 1/t) n log2(n) + O(n) bits. Making one takes O(n), and `p[i]` takes O(t).
    All costs are for the worst case. A slice is a tuple.
    """

    __slots__ = ("_order", "_spacing", "_starts")

    def __init__(
        self, images: Iterable[SupportsIndex] = (), /, *, spacing: SupportsIndex = DEFAULT_SPACING
    ) -> None:
        gap = checked_spacing(spacing)
        order: list[int] = []
        starts = BitWriter()
        for cycle in cycles_of(checked_bijection(images, "Permutation")):
            order += cycle
            starts.append(1)
            starts.append_run(0, len(cycle) - 1)
        starts.append(1)
        self._length = len(order)
        self._spacing = gap
        self._order = Shortcuts(order, gap)
        self._starts = starts.finish()

    def _options(self) -> dict[str, int]:
        return {"spacing": self._spacing}

    def _image(self, point: int, steps: int = 1) -> int:
        place = self._order.inverse(point)
        cycle = self._starts.rank1(place + 1)
        start: int = self._starts.select1(cycle - 1)
        stop: int = self._starts.select1(cycle)
        return self._order.images.get(start + (place - start + steps) % (stop - start))

    def inverse(self, i: SupportsIndex, /) -> int:
        """Return the `j` for which `self[j] == i`. O(t) worst case."""
        return self._image(self._point(i), -1)

    def power(self, i: SupportsIndex, k: SupportsIndex) -> int:
        """Apply the permutation `k` times, starting from `i`. A negative `k` goes backwards.

        O(t) worst case, plus one division of `k`.
        """
        return self._image(self._point(i), to_int(k))

    @property
    def nbytes(self) -> int:
        """The size in bytes of the packed data. O(1)."""
        return self._order.nbytes + self._starts.nbytes
