"""Make a value of the contents that a file holds, which may be damaged.

A `range` takes a few bytes, however long it is. A value may hold one, but a constructor that met
one in the place of a list would fill the memory. So it is first tried with a decoy.
"""

from collections.abc import Mapping
from contextlib import suppress
from itertools import chain
from typing import Any, Final, final

from persist._kinds._adapter import Adapter

_LONG: Final = 1 << 16
_LEVELS: Final = 6  # below these, no constructor looks into what it is given
_PLAIN: Final = frozenset({tuple, list, dict})


def from_stored(adapter: Adapter[Any], contents: Mapping[Any, Any], like: object) -> object:
    """Do as `adapter.from_contents` does."""
    if adapter.name is not None and _has_a_range(list(contents.values())):
        decoys: list[_Decoy] = []
        trial = _with_decoys(dict(contents), decoys, _LEVELS)
        if decoys:
            with suppress(Exception):
                adapter.from_contents(trial, like)
        if any(decoy.was_opened for decoy in decoys):
            raise ValueError(f"a {adapter.name} has a range in the place of its items")
    return adapter.from_contents(contents, like)


def _has_a_range(level: list[Any]) -> bool:
    for _ in range(_LEVELS):
        classes = set(map(type, level))
        if range in classes or classes.isdisjoint(_PLAIN):
            return range in classes
        groups = [[*p, *p.values()] if type(p) is dict else p for p in level if type(p) in _PLAIN]
        level = list(chain.from_iterable(groups))
    return False


def _with_decoys(part: Any, decoys: "list[_Decoy]", levels: int) -> Any:
    cls = type(part)
    if cls is range and part[_LONG:]:
        decoys.append(_Decoy(part))
        return decoys[-1]
    if cls not in _PLAIN or not levels:
        return part
    items = [_with_decoys(item, decoys, levels - 1) for item in part]
    if cls is dict:
        values = [_with_decoys(item, decoys, levels - 1) for item in part.values()]
        return dict(zip(items, values, strict=True))
    return cls(items)


@final
class _Decoy:
    def __init__(self, real: range) -> None:
        self._real, self.was_opened = real, False

    def __eq__(self, other: object) -> bool:
        return self._real == other

    def __hash__(self) -> int:
        return hash(self._real)

    def _open(self) -> Any:
        self.was_opened = True
        raise ValueError

    __iter__ = __len__ = _open
