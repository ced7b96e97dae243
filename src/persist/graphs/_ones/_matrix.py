"""Column orders that bring together the ones of every row."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import TypeVar, overload

from persist._conventions._repr import show
from persist.graphs._ones._tree import consecutive_order

T = TypeVar("T", bound=Hashable)

_ROW_FORMS = "a row is a set of column labels, or a sequence of 0s and 1s"


@overload
def consecutive_ones(
    rows: Iterable[Set[T]], *, columns: Iterable[T] | None = None
) -> tuple[T, ...] | None: ...
@overload
def consecutive_ones(
    rows: Iterable[Sequence[int]], *, columns: None = None
) -> tuple[int, ...] | None: ...
@overload
def consecutive_ones(
    rows: Iterable[Sequence[int]], *, columns: Iterable[T]
) -> tuple[T, ...] | None: ...
def consecutive_ones(
    rows: Iterable[object], *, columns: Iterable[Hashable] | None = None
) -> tuple[Hashable, ...] | None:
    """Return an order of the columns in which each row's ones are adjacent, or `None`.

    Either every row is a set of the labels of its columns that hold a one, or every row is a
    sequence of 0s and 1s, whose columns are numbered from 0. `columns` lists all the labels. Use it
    to name the columns of sequences, or to include labels that are in none of the sets.

    O(s alpha(s)) worst case, where s counts rows, columns and ones, plus reading any zeros. Here
    alpha is the inverse Ackermann function, which is constant in practice.

    >>> from persist.graphs import consecutive_ones
    >>> consecutive_ones([[1, 0, 1], [0, 1, 1]])
    (0, 2, 1)
    >>> consecutive_ones([{"a", "b"}, {"b", "c"}, {"a", "c"}]) is None
    True
    """
    labels, ones = _read(rows, columns)
    return _labelled(consecutive_order(len(labels), ones), labels)


@overload
def circular_ones(
    rows: Iterable[Set[T]], *, columns: Iterable[T] | None = None
) -> tuple[T, ...] | None: ...
@overload
def circular_ones(
    rows: Iterable[Sequence[int]], *, columns: None = None
) -> tuple[int, ...] | None: ...
@overload
def circular_ones(
    rows: Iterable[Sequence[int]], *, columns: Iterable[T]
) -> tuple[T, ...] | None: ...
def circular_ones(
    rows: Iterable[object], *, columns: Iterable[Hashable] | None = None
) -> tuple[Hashable, ...] | None:
    """Return a circular order of the columns in which each row's ones are adjacent, or `None`.

    The arguments and the cost are those of `consecutive_ones`.

    >>> from persist.graphs import circular_ones
    >>> triangle = [{"a", "b"}, {"b", "c"}, {"a", "c"}]
    >>> sorted(circular_ones(triangle))
    ['a', 'b', 'c']
    >>> circular_ones(triangle, columns="abcd") is None
    True
    """
    labels, ones = _read(rows, columns)
    width = len(labels)
    # Cut the circle at one column, and complement the rows that cross the cut. With the rarest
    # column, the complements hold no more ones than the matrix does.
    for number in min(_transpose(ones, width), key=len, default=[]):
        present = set(ones[number])
        ones[number] = [column for column in range(width) if column not in present]
    return _labelled(consecutive_order(width, ones), labels)


def _labelled(order: list[int] | None, labels: list[Hashable]) -> tuple[Hashable, ...] | None:
    return None if order is None else tuple(labels[column] for column in order)


def _transpose(rows: list[list[int]], width: int) -> list[list[int]]:
    columns: list[list[int]] = [[] for _ in range(width)]
    for number, row in enumerate(rows):
        for column in row:
            columns[column].append(number)
    return columns


def _read(
    rows: Iterable[object], columns: Iterable[Hashable] | None
) -> tuple[list[Hashable], list[list[int]]]:
    """Return the labels, and for each row the ascending positions of its ones."""
    if isinstance(rows, Mapping):
        raise TypeError("rows must not be a mapping: pass its values()")
    positions: dict[Hashable, int] = {}
    for label in () if columns is None else columns:
        if label in positions:
            raise ValueError(f"columns repeats {show(label)}")
        positions[label] = len(positions)
    ones: list[list[int]] = []
    are_sets = False
    for number, row in enumerate(rows):
        if isinstance(row, Set):
            ones.append(_read_labels(row, number, positions, closed=columns is not None))
        else:
            bits = _read_bits(row, number)
            if number == 0 and columns is None:
                positions = {column: column for column in range(len(bits))}
            if not are_sets and len(bits) != len(positions):
                raise ValueError(
                    f"row {number} has {len(bits)} entries for {len(positions)} columns: "
                    f"{_ROW_FORMS}"
                )
            ones.append([column for column, bit in enumerate(bits) if bit])
        if number == 0:
            are_sets = isinstance(row, Set)
        elif are_sets != isinstance(row, Set):
            raise TypeError(f"rows 0 and {number} mix a set of labels with a sequence of 0s and 1s")
    # Transposing twice sorts the rows in linear time, so a set's own order has no effect.
    return list(positions), _transpose(_transpose(ones, len(positions)), len(ones))


def _read_labels(
    row: Set[Hashable], number: int, positions: dict[Hashable, int], *, closed: bool
) -> list[int]:
    if closed:
        for label in row:
            if label not in positions:
                raise ValueError(f"row {number} has {show(label)}, which is not in columns")
    return list({positions.setdefault(label, len(positions)) for label in row})


def _read_bits(row: object, number: int) -> list[object]:
    # Arrays are indexable but need not be registered as sequences.
    is_sequence = hasattr(row, "__getitem__") and not isinstance(row, str | Mapping)
    if not is_sequence or not isinstance(row, Iterable):
        raise TypeError(f"row {number} is of type {type(row).__name__}: {_ROW_FORMS}")
    bits = list(row)
    for bit in bits:
        if bit not in (0, 1):
            raise ValueError(f"row {number} has the entry {show(bit)}: {_ROW_FORMS}")
    return bits
