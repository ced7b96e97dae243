"""Tell listeners of changes, in order."""

from collections import deque
from collections.abc import Callable
from itertools import count
from typing import Any, final

from persist.nested import Patch, diff

Subscriber = Callable[[Any, Any, Patch], object]


@final
class Subscribers:
    """`notify` must be called under the store's lock."""

    __slots__ = ("_functions", "_tokens", "_pending", "_is_notifying")

    def __init__(self) -> None:
        self._functions: dict[int, Subscriber] = {}
        self._tokens = count()
        self._pending: deque[tuple[object, object, list[int]]] = deque()
        self._is_notifying = False

    def add(self, function: Subscriber) -> Callable[[], None]:
        token = next(self._tokens)
        self._functions[token] = function

        def unsubscribe() -> None:
            self._functions.pop(token, None)

        return unsubscribe

    def notify(self, old: object, new: object) -> None:
        """Report a change. One that a subscriber makes waits until all have heard of this one."""
        if not self._functions or old is new:
            return
        self._pending.append((old, new, list(self._functions)))
        if not self._is_notifying:
            try:
                self._is_notifying = True
                while self._pending:
                    self._deliver(*self._pending.popleft())
            finally:
                self._is_notifying = False

    def _deliver(self, old: object, new: object, tokens: list[int]) -> None:
        patch = None
        for token in tokens:
            try:
                patch = diff(old, new) if patch is None else patch
                if (function := self._functions.get(token)) is not None:
                    function(old, new, patch)
            except Exception:
                # Raising would tell the caller that a change failed when it was made.
                import logging

                logging.getLogger("persist").exception("a subscriber of a Store raised")
