"""Elias gamma and delta codes, in the stored format that docs/reference/codes.md defines.

Bits are handled as text of "0" and "1" while a call lasts. Converting between that and `int` is
linear and runs in C, where shifting one long `int` for each word would be quadratic.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from operator import index
from typing import SupportsIndex, TypeAlias

BytesLike: TypeAlias = bytes | bytearray | memoryview
# Takes the bits and the start of a word; returns its number and its end.
WordReader: TypeAlias = Callable[[str, int], tuple[int, int]]

_WORDS_IN_BATCH = 4096


def gamma_word(number: int) -> str:
    return bin(number)[2:].zfill(2 * number.bit_length() - 1)


def delta_word(number: int) -> str:
    return gamma_word(number.bit_length()) + bin(number)[3:]


def read_gamma(bits: str, start: int) -> tuple[int, int]:
    first_one = bits.find("1", start)
    stop = 2 * first_one - start + 1
    if first_one < 0 or stop > len(bits):
        raise ValueError(f"data is cut short: the code word at bit {start} does not end")
    return int(bits[first_one:stop], 2), stop


def read_delta(bits: str, start: int) -> tuple[int, int]:
    length, digits = read_gamma(bits, start)
    stop = digits + length - 1
    if stop > len(bits):
        raise ValueError(
            f"data is cut short, or has an impossible length: the code word at bit {start} "
            f"claims {_shown(length - 1)} more bits, but {len(bits) - digits} remain"
        )
    return int("1" + bits[digits:stop], 2), stop


def _shown(number: int) -> str:
    """Keep a message short; `str` also refuses very long ints."""
    if number.bit_length() <= 64:
        return str(number)
    return f"{'-' * (number < 0)}2**{number.bit_length() - 1} or beyond"


def as_bytes(data: BytesLike) -> bytes:
    """Unlike `bytes(data)`, refuse an int or a list."""
    if type(data) is bytes:
        return data
    try:
        view = memoryview(data)
    except TypeError:
        raise TypeError(f"data must be bytes-like, not {type(data).__name__}") from None
    with view:
        return view.tobytes()


def pack(header: str, words: Iterable[str]) -> bytes:
    """Join the words, high bit first, and fill the last byte with zeros."""
    rest = chain([header], words)
    packed = bytearray()
    pending = width = 0
    while batch := "".join(islice(rest, _WORDS_IN_BATCH)):
        pending = pending << len(batch) | int(batch, 2)
        size, width = divmod(width + len(batch), 8)
        packed += (pending >> width).to_bytes(size, "big")
        pending &= (1 << width) - 1
    if width:
        packed.append(pending << 8 - width)
    return bytes(packed)


def unpack(data: BytesLike, read: WordReader) -> Iterator[int]:
    """Yield the numbers after the header. The end of `data` is checked after the last one."""
    data = as_bytes(data)
    if not data:
        raise ValueError("data is cut short: it is empty")
    bits = format(int.from_bytes(data, "big"), f"0{8 * len(data)}b")
    header, position = read(bits, 0)
    count = header - 1
    if count > len(bits) - position:
        raise ValueError(
            f"data is cut short, or has an impossible count: it claims {_shown(count)} items, "
            f"but {len(bits) - position} bits remain"
        )
    for _ in range(count):
        number, position = read(bits, position)
        yield number
    if trailing := (len(bits) - position) // 8:
        raise ValueError(f"data has trailing bytes: {trailing} after the last code word")
    if "1" in bits[position:]:
        raise ValueError("data has non-zero padding after the last code word")


def _encode(numbers: Iterable[SupportsIndex], word: Callable[[int], str]) -> bytes:
    checked = list(map(index, numbers))
    if min(checked, default=1) < 1:
        at = next(at for at, number in enumerate(checked) if number < 1)
        raise ValueError(f"Elias codes need positive ints, but item {at} is {_shown(checked[at])}")
    return pack(word(len(checked) + 1), map(word, checked))


def elias_gamma_encode(numbers: Iterable[SupportsIndex], /) -> bytes:
    """Encode positive integers of any size as bytes, in the Elias gamma code.

    A number x takes 2 floor(log2 x) + 1 bits. A number below 1 raises `ValueError`.

    >>> from persist.succinct import elias_gamma_encode
    >>> elias_gamma_encode([9, 5, 7]).hex()
    '20929c'

    The bytes hold the code for the count plus one, then the code for each number, then zeros to
    fill the last byte. The highest bit comes first. The time is linear in the size of the result.
    """
    return _encode(numbers, gamma_word)


def elias_gamma_decode(data: BytesLike, /) -> list[int]:
    """Decode the result of `elias_gamma_encode`, in linear time and space.

    Raises `ValueError` for bytes that the encoder could not have produced, such as truncated data.
    """
    return list(unpack(data, read_gamma))


def elias_delta_encode(numbers: Iterable[SupportsIndex], /) -> bytes:
    """Encode positive integers of any size as bytes, in the Elias delta code.

    A number x takes log2 x + O(log log x) bits. A number below 1 raises `ValueError`.

    >>> from persist.succinct import elias_delta_encode
    >>> elias_delta_encode([9, 5, 7]).hex()
    '610b5e'

    The bytes hold the code for the count plus one, then the code for each number, then zeros to
    fill the last byte. The highest bit comes first. The time is linear in the size of the result.
    """
    return _encode(numbers, delta_word)


def elias_delta_decode(data: BytesLike, /) -> list[int]:
    """Decode the result of `elias_delta_encode`, in linear time and space.

    Raises `ValueError` for bytes that the encoder could not have produced, such as truncated data.
    """
    return list(unpack(data, read_delta))
