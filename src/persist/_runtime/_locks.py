"""A reentrant lock that Ctrl-C cannot leave held. This module is never compiled."""

import sys
from threading import RLock
from typing import TYPE_CHECKING

if not TYPE_CHECKING and sys.version_info[:2] == (3, 14):

    class RLock(type(RLock())):
        """On Python 3.14 alone, `with` looks for signals after an `__enter__` that is written in C,
        before it has promised to call `__exit__`. After one in Python, it does not.
        """

        __slots__ = ()

        def __enter__(self) -> bool:
            try:
                return self.acquire()
            except BaseException:
                try:  # noqa: SIM105 (a second interrupt could land in `suppress`)
                    self.release()
                except RuntimeError:  # the interrupt ended the wait, so the lock is not ours
                    pass
                raise


__all__ = ["RLock"]
