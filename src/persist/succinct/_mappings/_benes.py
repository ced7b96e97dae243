"""A permutation stored as the switch settings of a Beneš network of any size.

A network of two wires is one switch. One of m > 2 wires has m // 2 input switches, as many output
switches, an upper network of m // 2 wires and a lower one of the rest; the bits are in that order.
Switch j joins wires 2j and 2j + 1 to wire j of the upper and of the lower network, or the other way
round if its bit is 1. An odd last wire goes straight to the lower network.
"""

from collections.abc import Iterable
from typing import SupportsIndex, final

from persist.succinct._core._packed import BitWriter, packed_ints
from persist.succinct._mappings._images import Images, checked_bijection

UPPER, LOWER, UNROUTED = range(3)


def _switch_counts(wires: int) -> list[int]:
    """List, at 2d and 2d + 1, the switches in networks of `wires >> d` wires and of one more."""
    known = {0: 0, 1: 0, 2: 1}
    sizes = [(wires >> depth) + extra for depth in range(wires.bit_length()) for extra in (0, 1)]
    for size in sorted(sizes):
        if size > 2:
            known[size] = 2 * (size // 2) + known[size // 2] + known[size - size // 2]
    return [known[size] for size in sizes]


def _choose_sides(images: list[int], sources: list[int]) -> bytearray:
    """Send each input up or down so that two that share a switch part: the looping algorithm."""
    wires = len(images)
    sides = bytearray([UNROUTED]) * wires
    # The odd input must go down. Its chain ends at the odd output, and all other chains are loops.
    for wire in range(wires - 1, -1, -1):
        while sides[wire] == UNROUTED:
            sides[wire] = LOWER
            neighbour = images[wire] ^ 1
            if neighbour == wires:
                break
            rival = sources[neighbour]
            sides[rival] = UPPER
            wire = rival ^ 1
    return sides


def _route(images: list[int], writer: BitWriter) -> None:
    pending = [images]
    while pending:
        images = pending.pop()
        wires = len(images)
        if wires == 2:
            writer.append(images[0])
        if wires <= 2:
            continue
        sources = [0] * wires
        for wire, image in enumerate(images):
            sources[image] = wire
        sides = _choose_sides(images, sources)
        for wire in range(0, wires - 1, 2):
            writer.append(sides[wire])
        for wire in range(0, wires - 1, 2):
            writer.append(sides[sources[wire]])
        halves: tuple[list[int], list[int]] = [], []
        for side, image in zip(sides, images, strict=True):
            halves[side].append(image >> 1)
        pending += halves[LOWER], halves[UPPER]


@final
class BenesNetwork(Images):
    """An immutable permutation of `range(n)`, stored as one bit for each switch of a network.

    >>> from persist.succinct import BenesNetwork
    >>> network = BenesNetwork([4, 7, 0, 6, 1, 5, 2, 3])
    >>> network[1], network.inverse(7), network.switch_count
    (7, 1, 20)

    There are n log2(n) - n/2 switches if n is a power of two. Making one takes O(n log n), and
    `network[i]` takes O(log n). All costs are for the worst case. A slice is a tuple.
    """

    __slots__ = ("_counts", "_switches")

    def __init__(self, images: Iterable[SupportsIndex] = (), /) -> None:
        table = checked_bijection(images, "BenesNetwork")
        writer = BitWriter()
        _route(table, writer)
        counts = _switch_counts(len(table))
        self._length = len(table)
        self._switches = writer.finish()
        self._counts = packed_ints(counts, max(counts, default=0).bit_length())

    def _image(self, point: int, backwards: bool = False) -> int:
        setting = self._switches.get
        wire, wires, start = point, self._length, 0
        exits: list[tuple[int, int, int]] = []
        while wires > 2:
            half = wires // 2
            entry, leave = (start + half, start) if backwards else (start, start + half)
            side: int = (wire & 1) ^ setting(entry + wire // 2) if wire < 2 * half else LOWER
            exits.append((leave, half, side))
            start += 2 * half
            if side == LOWER:
                depth = len(exits)
                start += self._counts.get(2 * depth + half - (self._length >> depth))
            wire, wires = wire // 2, wires - half if side == LOWER else half
        if wires == 2:
            wire ^= setting(start)
        for leave, half, side in reversed(exits):
            wire = 2 * wire + (side ^ setting(leave + wire) if wire < half else 0)
        return wire

    def inverse(self, i: SupportsIndex, /) -> int:
        """Return the `j` for which `self[j] == i`. O(log n) worst case."""
        return self._image(self._point(i), backwards=True)

    @property
    def switch_count(self) -> int:
        """The number of switches, which depends on n alone. O(1)."""
        return self._switches.length

    @property
    def nbytes(self) -> int:
        """The size in bytes of the packed data. O(1)."""
        return self._switches.nbytes + self._counts.nbytes
