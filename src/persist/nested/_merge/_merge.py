"""`merge`, and the checks of its options."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from persist._conventions._repr import show
from persist.nested._diff._identity import check_key

if TYPE_CHECKING:
    from persist.nested._merge._conflict import Conflict

T = TypeVar("T")

MODES = ("lines", "words", "chars")


def merge(
    base: T,
    ours: T,
    theirs: T,
    resolve: Callable[[Conflict], object] | None = None,
    *,
    key: Callable[[Any], object] | None = None,
    text: Literal["words", "lines", "chars"] = "words",
) -> T:
    """Combine `ours` and `theirs`, two edited versions of `base`, and return the result.

    Maps, sets, records, sequences and `Text` are merged part by part, at any depth. Changes that do
    not overlap are both kept, and a change that both sides made is kept once. The exception is a
    `Bag`, where the changes of both sides are added to each count, stopping at zero.

    If the sides changed one place in different ways, `resolve` is called with a `Conflict`. It
    returns the value to use, or `ABSENT` to delete the value. A new value is frozen. Without
    `resolve`, this raises a `MergeConflict` that lists all the conflicts.

    Items of a sequence are followed wherever they move. `key(item)` returns a value that identifies
    the item across versions, or `None` to match it by its `id` key or field, its value or its
    position. `text` says whether the two sides may edit different `"lines"`, `"words"` or `"chars"`
    of a `Text` without a conflict.

    Costs a `diff` of each side against `base`, and one update of `ours` for each of their
    changes. Nodes that the versions share are skipped.

    >>> from persist import freeze, merge
    >>> base = freeze({"title": "Plan", "steps": ["dig"]})
    >>> merge(base, base.set("title", "Pond"), base.set("steps", base["steps"].append("fill")))
    Map({'title': 'Pond', 'steps': Vector(['dig', 'fill'])})
    >>> merge(1, 2, 3, resolve=lambda conflict: conflict.ours + conflict.theirs - conflict.base)
    4
    """
    check_options(resolve, key, text)
    from persist.nested._merge._merging import Merging  # slow to load, and not needed by all

    return cast(T, Merging(resolve, key, text).run(base, ours, theirs))


def check_options(resolve: object, key: object, text: object) -> None:
    if resolve is not None and not callable(resolve):
        raise TypeError(f"resolve must be callable or None, not {type(resolve).__name__}")
    check_key(key)
    if not isinstance(text, str):
        raise TypeError(f"text must be a str, not {type(text).__name__}")
    if text not in MODES:
        raise ValueError(f"text must be 'words', 'lines' or 'chars', not {show(text)}")
