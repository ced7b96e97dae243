"""What all drafts have in common.

A draft never changes its original. Beside it, it keeps its *live* parts: those that were put in,
and the drafts that it has handed out. Only they are looked at when the result is made.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

from persist.nested._errors import DraftEndedError

if TYPE_CHECKING:
    from persist.nested._drafts._resolution import Resolution
    from persist.nested._drafts._session import Session

T = TypeVar("T")


class Draft:
    __slots__ = ("_session", "_original", "_is_new")

    def __init__(self, session: "Session", original: Any, is_new: bool) -> None:
        self._session = session
        self._original = original
        # The recipe put the original in, so it may hold drafts and the recipe's own containers.
        self._is_new = is_new

    def _resolved(self, resolution: "Resolution") -> object:
        """Make the value that this stands for now: the original itself, if it is no different."""
        raise NotImplementedError

    def _read(self) -> None:
        if not self._session.is_open:
            raise DraftEndedError(
                f"this draft of a {type(self._original).__name__} was used after its recipe or "
                "edit ended; read from the result instead"
            )

    def _write(self) -> None:
        self._read()
        self._session.was_written = True

    def _while_open(self, items: Iterable[T]) -> Iterator[T]:
        self._read()
        for item in items:
            yield item
            self._read()

    def __hash__(self) -> int:
        return hash(self._session.snapshot(self))

    def __deepcopy__(self, memo: object) -> object:
        return self._session.view(self._session.snapshot(self), False)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a draft cannot be pickled; pickle the result instead")


class Proxy:
    """The face of a record's draft, which leaves all ordinary attribute names to the record."""

    __slots__ = ("__draft__",)
    __draft__: Any


def draft_behind(value: Any) -> Draft | None:
    bases = type(value).__mro__
    if Proxy in bases:
        value = value.__draft__
    elif Draft not in bases:
        return None
    draft: Draft = value
    return draft
