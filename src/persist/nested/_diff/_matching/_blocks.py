# build: compile
"""The parts of a matching. `start` and `stop` count in the old version, `at` and `end` in the new.

A *place* counts half steps in the old version: `2 * i` is before item `i`, and `2 * i + 1` on it.
"""

from typing import Final, final


@final
class Block:
    """Items that both versions have, side by side in both. An edited item is a block by itself.

    `needs_check` says that the match holds only if no other item has the same value or identity.
    """

    __slots__ = ("start", "at", "size", "is_edited", "needs_check", "is_moved")

    def __init__(self, start: int, at: int, size: int, is_edited: bool, needs_check: bool) -> None:
        self.start: Final = start
        self.at: Final = at
        self.size = size
        self.is_edited: Final = is_edited
        self.needs_check = needs_check
        self.is_moved = False


@final
class Gap:
    """What lies between two blocks that stay: items that went or moved away, and others that came.

    `is_rewrite` says that some that came may be edited forms of some that went.
    """

    __slots__ = ("start", "stop", "at", "end", "is_rewrite")

    def __init__(self, start: int, stop: int, at: int, end: int) -> None:
        self.start: Final = start
        self.stop: Final = stop
        self.at: Final = at
        self.end: Final = end
        self.is_rewrite = False

    def first_place(self) -> int:
        return 2 * self.start + int(self.start < self.stop)


@final
class Doubt:
    """Any of the `olds` may have become any of the `news`. `places` has where they all lie."""

    __slots__ = ("news", "places", "first_place", "last_place")

    def __init__(self, olds: list[int], news: list[int]) -> None:
        self.news: Final = news
        self.places: Final = [2 * start + 1 for start in olds]
        self.first_place: int = min(self.places)
        self.last_place: int = max(self.places)

    def add_place(self, place: int) -> None:
        self.places.append(place)
        self.first_place = min(self.first_place, place)
        self.last_place = max(self.last_place, place)


def joined_blocks(blocks: list[Block]) -> list[Block]:
    """Sort blocks by `start`, and join those that are neighbours in both versions."""
    joined: list[Block] = []
    for block in sorted(blocks, key=start_of):
        last = joined[-1] if joined else block
        if (
            last.start + last.size == block.start
            and last.at + last.size == block.at
            and not (last.is_edited or block.is_edited)
        ):
            last.size += block.size
            last.needs_check = last.needs_check or block.needs_check
        else:
            joined.append(block)
    return joined


def start_of(block: Block) -> int:
    return block.start


def gaps_between(blocks: list[Block], size: int, new_size: int) -> list[Gap]:
    gaps: list[Gap] = []
    start = at = 0
    for block in blocks:
        if not block.is_moved:
            if start < block.start or at < block.at:
                gaps.append(Gap(start, block.start, at, block.at))
            start, at = block.start + block.size, block.at + block.size
    if start < size or at < new_size:
        gaps.append(Gap(start, size, at, new_size))
    return gaps
