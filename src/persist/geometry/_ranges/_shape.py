"""The links of a balanced search tree of any size, in van Emde Boas order."""

from functools import lru_cache
from typing import Final

from mypy_extensions import i32

from persist._runtime._packed import vec
from persist.mutable._shared import VebLayout

MAX_CACHED_NODES: Final = 1024


def tree_shape(count: int) -> vec[i32]:
    """Return three cells for each node: its in-order rank, and the slots of its two children.

    The root is in slot 0, so 0 also stands for no child. The result must not be changed.
    """
    return _small_shape(count) if count <= MAX_CACHED_NODES else _shape(count)


def _shape(count: int) -> vec[i32]:
    # The first `count` nodes of a complete tree, with the gaps that the others leave closed.
    positions = list(VebLayout(count.bit_length()).in_order(range(count)))
    ranks = sorted(range(count), key=positions.__getitem__)
    slots = sorted(range(count), key=ranks.__getitem__)
    cells: list[int] = []
    for rank in ranks:
        left = right = ((rank + 1) & ~rank) >> 1  # how far off in rank the children are
        while right and rank + right >= count:
            right >>= 1
        cells += rank, left and slots[rank - left], right and slots[rank + right]
    return vec[i32](cells)


_small_shape = lru_cache(maxsize=256)(_shape)
