# build: compile
"""What the layers of an integer set ask of each other. Keys are valid, and -1 stands for none."""

from collections.abc import Iterator


class Index:
    """A set that can find the key at or below a given one."""

    __slots__ = ()

    def floor(self, key: int) -> int:
        raise NotImplementedError

    def add(self, key: int) -> bool:
        """Add a key, and say whether it was absent."""
        raise NotImplementedError

    def discard(self, key: int) -> bool:
        """Remove a key, and say whether it was present."""
        raise NotImplementedError


class Core(Index):
    """All that a public set needs."""

    __slots__ = ()

    def contains(self, key: int) -> bool:
        raise NotImplementedError

    def ceiling(self, key: int) -> int:
        raise NotImplementedError

    def keys_from(self, key: int) -> Iterator[int]:
        """Iterate from `key` on: one search, then O(1) amortised a key."""
        raise NotImplementedError
