# build: compile
"""The non-catenable real-time deque, which the catenable one uses for its buffers.

It is a stack of levels. A level has a prefix and a suffix, and the next level holds twins of its
items; the last is an END level with one run of up to 5. A level's colour is a label that promises
sizes for both runs: GREEN 2 to 3, YELLOW 1 to 4, RED 0 to 5. These are the digits of a redundant
counter, which is regular: the first level that is not yellow is not red, and between two red
levels stands a green one.

It is stored as a stack of substacks. The first level, and each that is not yellow, heads a
substack of the `yellow` levels directly under it, and links to the `next` head. So the one level
that an update may have to fix is the first or its `next`.

Every function takes `front`, and does the mirror image when that is false.
"""

from typing import Any, Final, final

from mypy_extensions import i64

RED: Final = 0
ORANGE: Final = 1  # only triples have this colour
YELLOW: Final = 2
GREEN: Final = 3
END: Final = 4

Run = tuple[Any, ...]
NO_ITEMS: Final[Run] = ()


@final
class Twin:
    """Two items of one level, as one item of the next.

    Here and everywhere, `weight` is the number of users' items inside.
    """

    __slots__ = ("first", "second", "weight")

    def __init__(self, first: object, second: object) -> None:
        self.first: Final = first
        self.second: Final = second
        self.weight: Final[int] = weight_of(first) + weight_of(second)


@final
class Buffer:
    """A level. The first stands for the whole deque, and alone has a `size` and a `weight`."""

    __slots__ = ("colour", "prefix", "suffix", "yellow", "next", "size", "weight")

    def __init__(
        self, colour: i64, prefix: Run, suffix: Run, yellow: "Buffer | None", next: "Buffer | None"
    ) -> None:
        self.colour: Final = colour
        self.prefix: Final = prefix
        self.suffix: Final = suffix
        self.yellow: Final = yellow
        self.next: Final = next
        self.size: i64 = 0
        self.weight: int = 0


@final
class Stored:
    """A triple kept as an item of a buffer. One without a child or a suffix is just a `Buffer`."""

    __slots__ = ("prefix", "child", "suffix", "weight")

    def __init__(self, prefix: Buffer, child: object, suffix: Buffer, weight: int) -> None:
        self.prefix: Final = prefix
        self.child: Final = child
        self.suffix: Final = suffix
        self.weight: Final = weight


def weight_of(item: object) -> int:
    """Weigh an item of a buffer. These classes are private, so no user's item is one of them."""
    if isinstance(item, Twin):
        return item.weight
    if isinstance(item, Buffer):
        return item.weight
    if isinstance(item, Stored):
        return item.weight
    return 1


def _end_level(items: Run) -> Buffer:
    return Buffer(END, items, NO_ITEMS, None, None)


EMPTY: Final = _end_level(NO_ITEMS)


def peek(buffer: Buffer, front: bool) -> object:
    if front:
        return buffer.prefix[0]
    return buffer.prefix[-1] if buffer.colour == END else buffer.suffix[-1]


def add(buffer: Buffer, item: object, front: bool) -> Buffer:
    if buffer.colour == END:
        result = _last_levels(_put(buffer.prefix, item, front))
    elif front:
        result = _with_runs(buffer, _put(buffer.prefix, item, True), buffer.suffix)
    else:
        result = _with_runs(buffer, buffer.prefix, _put(buffer.suffix, item, False))
    result.size = buffer.size + 1
    result.weight = buffer.weight + weight_of(item)
    return result


def drop(buffer: Buffer, front: bool) -> Buffer:
    if buffer.colour == END:
        result = _end_level(_cut(buffer.prefix, front))
    elif front:
        result = _with_runs(buffer, _cut(buffer.prefix, True), buffer.suffix)
    else:
        result = _with_runs(buffer, buffer.prefix, _cut(buffer.suffix, False))
    result.size = buffer.size - 1
    result.weight = buffer.weight - weight_of(peek(buffer, front))
    return result


def split(buffer: Buffer, front: bool, count: i64) -> tuple[Buffer, Buffer]:
    """Return the first `count` items, at most 5, and the others."""
    weight = buffer.weight
    run = NO_ITEMS
    while len(run) < count:
        run = _put(run, peek(buffer, front), not front)
        buffer = drop(buffer, front)
    taken = _end_level(run)
    taken.size = count
    taken.weight = weight - buffer.weight
    return taken, buffer


def pour(source: Buffer, target: Buffer, front: bool) -> Buffer:
    """Put all of `source`, which is short, at the front of `target`."""
    size = source.size + target.size
    if source.colour == END and target.colour == END and size <= 6:
        run = source.prefix + target.prefix if front else target.prefix + source.prefix
        result = _last_levels(run)
        result.size = size
        result.weight = source.weight + target.weight
        return result
    while source.size:
        target = add(target, peek(source, not front), front)
        source = drop(source, not front)
    return target


def runs_of(buffer: Buffer) -> list[Any]:
    """List the O(log n) items and twins that all levels hold, in order."""
    parts: list[Any] = []
    suffixes: list[Run] = []
    head: Buffer | None = buffer
    while head is not None:
        level: Buffer | None = head
        while level is not None:
            parts.extend(level.prefix)
            suffixes.append(level.suffix)
            level = level.yellow
        head = head.next
    while suffixes:
        parts.extend(suffixes.pop())
    return parts


def _put(run: Run, item: object, front: bool) -> Run:
    size = len(run)  # the usual sizes are spelt out, as that is one allocation and not two
    if size == 1:
        return (item, run[0]) if front else (run[0], item)
    if size == 2:
        return (item, run[0], run[1]) if front else (run[0], run[1], item)
    if size == 3:
        return (item, run[0], run[1], run[2]) if front else (run[0], run[1], run[2], item)
    one: Run = (item,)
    return one + run if front else run + one


def _cut(run: Run, front: bool) -> Run:
    return run[1:] if front else run[: len(run) - 1]


def _last_levels(items: Run) -> Buffer:
    if len(items) < 6:
        return _end_level(items)
    return Buffer(GREEN, items[:3], items[3:], None, EMPTY)


def _with_runs(top: Buffer, prefix: Run, suffix: Run) -> Buffer:
    """Replace the first level's runs, of which one has grown or shrunk by an item."""
    if top.colour == YELLOW:
        return _fix(top, prefix, suffix)
    below = top.next
    if below is not None and below.colour == RED:
        below = _fix(below, below.prefix, below.suffix)
    return Buffer(YELLOW, prefix, suffix, top.yellow, below)


def _fix(head: Buffer, prefix: Run, suffix: Run) -> Buffer:
    """Make a green level of red runs that stand for `head`'s, at the cost of the level below."""
    below = head.yellow or head.next
    assert below is not None
    if below.colour == END:
        return _fix_last(prefix, below.prefix, suffix)
    prefix, inner_prefix = _balance(prefix, below.prefix, True)
    suffix, inner_suffix = _balance(suffix, below.suffix, False)
    if head.yellow is not None:
        red = Buffer(RED, inner_prefix, inner_suffix, below.yellow, head.next)  # case N1
        return Buffer(GREEN, prefix, suffix, None, red)
    yellow = Buffer(YELLOW, inner_prefix, inner_suffix, below.yellow, None)  # case N2
    return Buffer(GREEN, prefix, suffix, yellow, below.next)


def _balance(run: Run, below: Run, front: bool) -> tuple[Run, Run]:
    """Bring a prefix to 2 or 3 items, by taking a twin from the prefix below or giving it one."""
    size = len(run)
    if size < 2:
        twin: Twin = below[0] if front else below[-1]
        both: Run = (twin.first, twin.second)
        return run + both if front else both + run, _cut(below, front)
    if size < 4:
        return run, below
    if front:
        return run[: size - 2], _put(below, Twin(run[-2], run[-1]), True)
    return run[2:], _put(below, Twin(run[0], run[1]), False)


def _fix_last(prefix: Run, middle: Run, suffix: Run) -> Buffer:
    if len(prefix) > 3 and len(suffix) > 3:
        odd = len(middle) % 2  # case N3 high high
        prefix, inner_prefix = _balance(prefix, middle[:odd], True)
        suffix, inner_suffix = _balance(suffix, NO_ITEMS, False)
        twins = [Twin(middle[at], middle[at + 1]) for at in range(odd, len(middle), 2)]
        yellow = Buffer(YELLOW, inner_prefix, inner_suffix, None, None)
        return Buffer(GREEN, prefix, suffix, yellow, _end_level(tuple(twins)))
    if len(suffix) > 3:  # a side that gives a twin goes before one that takes it
        suffix, middle = _balance(suffix, middle, False)  # case N3 high suffix
    elif len(prefix) > 3:
        prefix, middle = _balance(prefix, middle, True)  # case N3 high prefix
    if len(middle) < (len(prefix) < 2) + (len(suffix) < 2):
        for twin in middle:  # case N3 flatten
            prefix = _put(_put(prefix, twin.first, False), twin.second, False)
        return _end_level(prefix + suffix)
    prefix, middle = _balance(prefix, middle, True)  # case N3 low or fine
    suffix, middle = _balance(suffix, middle, False)
    return Buffer(GREEN, prefix, suffix, None, _last_levels(middle))
