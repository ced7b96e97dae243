"""Cache-oblivious sorting."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar, overload

from persist.mutable._shared import new_cells, sort_cells

if TYPE_CHECKING:
    from _typeshed import SupportsRichComparison

T = TypeVar("T")
Ordered = TypeVar("Ordered", bound="SupportsRichComparison")


class _Keyed:
    """An item that is compared by its key alone."""

    __slots__ = ("item", "key")

    def __init__(self, key: Any, item: Any) -> None:
        self.key = key
        self.item = item

    def __lt__(self, other: "_Keyed") -> Any:
        return self.key < other.key


@overload
def funnelsort(
    items: Iterable[Ordered], /, *, key: None = None, reverse: bool = False
) -> list[Ordered]: ...
@overload
def funnelsort(
    items: Iterable[T], /, *, key: "Callable[[T], SupportsRichComparison]", reverse: bool = False
) -> list[T]: ...
def funnelsort(
    items: Iterable[Any], /, *, key: Callable[[Any], Any] | None = None, reverse: bool = False
) -> list[Any]:
    """Return a new sorted list, stably, as `sorted` does.

    This is a merge sort that merges about n^(1/3) sorted parts at once. It makes O(n log n)
    comparisons in the worst case. If memory moves in blocks of B items to a cache of at least B²
    items, M in all, it moves `O((n/B) log_{M/B}(n/B))` blocks.

    >>> from persist.search import funnelsort
    >>> funnelsort(["fig", "pear", "yam"], key=len, reverse=True)
    ['pear', 'fig', 'yam']
    """
    entries = list(items)
    if key is not None:
        entries = [_Keyed(key(item), item) for item in entries]
    if reverse:  # reversing before and after keeps equal items in their order
        entries.reverse()
    cells = new_cells(len(entries))
    cells[:] = entries
    entries = sort_cells(cells).items()
    if reverse:
        entries.reverse()
    return entries if key is None else [entry.item for entry in entries]
