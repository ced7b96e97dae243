"""A regular redundant binary counter, after Clancy and Knuth, that counts both ways.

A digit is 0 to 4. It is green if it is 2, yellow if 1 or 3, and red if 0 or 4: red is where the
next step could not go. The digits are regular: leaving out the yellow ones, the lowest is green
and no two reds are neighbours. A step moves the lowest digit, and if the lowest that is not yellow
is then red, makes it green by one carry or borrow, which cannot spread.
"""

from collections.abc import Iterator
from typing import NamedTuple, SupportsIndex, final

from persist._conventions._arguments import to_int
from persist._conventions._repr import show

GREEN = 2


class Yellow(NamedTuple):
    digit: int
    higher: "Yellow | None"


class Digits(NamedTuple):
    """A stack of substacks: a run of yellow digits, then one that is not, then the others."""

    yellows: Yellow | None = None
    digit: int = GREEN
    higher: "Digits | None" = None  # None: only the yellows are there


ZERO = Digits()


def push(digit: int, higher: Digits) -> Digits:
    if digit % 2:
        return Digits(Yellow(digit, higher.yellows), higher.digit, higher.higher)
    return ZERO if digit == 0 and is_zero(higher) else Digits(None, digit, higher)


def is_zero(digits: Digits) -> bool:
    return digits.yellows is None and digits.higher is None


def pop(digits: Digits) -> tuple[int, Digits]:
    if digits.yellows is not None:
        return digits.yellows.digit, Digits(digits.yellows.higher, digits.digit, digits.higher)
    return (0, ZERO) if digits.higher is None else (digits.digit, digits.higher)


def move_lowest(digits: Digits, change: int) -> Digits:
    lowest, higher = pop(digits)
    return push(lowest + change, higher)


def step(digits: Digits, change: int) -> Digits:
    yellows, digit, higher = moved = move_lowest(digits, change)
    if higher is None or digit == GREEN:
        return moved
    return Digits(yellows, GREEN, move_lowest(higher, (digit - GREEN) // 2))


@final
class RedundantCounter:
    """An immutable counter whose `increment` and `decrement` change at most three digits.

    In an ordinary binary counter, a carry can pass through every digit. This one allows digits from
    0 to 4, so both steps take O(1) in the worst case, on any version. `Deque` is built on the same
    idea. The count cannot be negative, and making a counter with the value n takes O(log n).

    >>> from persist.versioning import RedundantCounter
    >>> counter = RedundantCounter(7).increment()
    >>> counter.digits, int(counter)
    ((2, 1, 1), 8)
    """

    __slots__ = ("_digits",)

    def __init__(self, value: SupportsIndex = 0, /) -> None:
        number = to_int(value)
        if number < 0:
            raise ValueError(f"a RedundantCounter cannot be negative, as {show(number)} is")
        # Under its leading one, the bits of n + 1 are those of n in the digits 1 and 2, less one.
        digits = ZERO
        for bit in f"{number + 1:b}"[1:]:
            digits = push(int(bit) + 1, digits)
        self._digits = digits

    def increment(self) -> "RedundantCounter":
        """Add one. O(1)."""
        return self._stepped(1)

    def decrement(self) -> "RedundantCounter":
        """Subtract one, or raise `ValueError` at zero. O(1)."""
        if not self:
            raise ValueError("a RedundantCounter cannot go below zero")
        return self._stepped(-1)

    @property
    def digits(self) -> tuple[int, ...]:
        """The digits, lowest first. Each is from 0 to 4, and digit i is worth `2**i`. O(log n).

        They depend on the steps that led here, so equal counters can have different digits.
        """
        return tuple(self._walk())

    def __int__(self) -> int:
        """Add up the digits. O(log n) additions."""
        return sum(digit << place for place, digit in enumerate(self._walk()))

    def __bool__(self) -> bool:
        """Say whether it is above zero. O(1)."""
        return not is_zero(self._digits)

    def __eq__(self, other: object) -> bool:
        """Compare the numbers, at the cost of `int`."""
        if not isinstance(other, RedundantCounter):
            return NotImplemented
        return int(self) == int(other)

    def __hash__(self) -> int:
        return hash(int(self))

    def __repr__(self) -> str:
        return f"RedundantCounter({show(int(self))})"

    def __reduce__(self) -> tuple[object, ...]:
        return RedundantCounter, (int(self),)

    def _stepped(self, change: int) -> "RedundantCounter":
        counter = object.__new__(RedundantCounter)
        counter._digits = step(self._digits, change)
        return counter

    def _walk(self) -> Iterator[int]:
        digits = self._digits
        while not is_zero(digits):
            digit, digits = pop(digits)
            yield digit
