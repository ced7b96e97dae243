"""`produce`: one edit of a value, as a function."""

from collections.abc import Callable
from types import AsyncGeneratorType, CoroutineType, GeneratorType
from typing import Any, TypeVar

from persist._conventions._arguments import MISSING
from persist.nested._drafts._session import Session

T = TypeVar("T")


def produce(value: T, recipe: Callable[[Any], object]) -> T:
    """Call `recipe` with a mutable draft of `value`, and return what the draft has become.

    The draft and its parts act as ordinary dicts, lists, deques, sets and objects. Values that you
    put in are frozen when the recipe ends. The result shares all untouched parts with `value`, and
    is `value` itself if nothing changed. `value` never changes, even if the recipe raises. If the
    recipe writes nothing and returns something other than `None`, that value is frozen and becomes
    the result.

    Each part that is read or written costs one update of its container, even on an old version. A
    value that you put in takes time in proportion to its size.

    >>> from persist import freeze, produce
    >>> before = freeze({"tags": ["a"], "size": 1})
    >>> produce(before, lambda draft: draft["tags"].append({"b": 2}))
    Map({'tags': Vector(['a', Map({'b': 2})]), 'size': 1})
    """
    session = Session(value)
    try:
        returned = recipe(session.root)
        if type(returned) in (CoroutineType, GeneratorType, AsyncGeneratorType):
            if isinstance(returned, CoroutineType):
                returned.close()  # or it would also warn that it was never awaited
            raise TypeError("a recipe must do its work when called: it cannot be async or yield")
        keeps_draft = returned is None or session.has_changes()
        result: T = session.finish(MISSING if keeps_draft else returned)
        return result
    finally:
        session.abandon()
