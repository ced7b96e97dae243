"""What we use of librt, made from the standard library. Only `_packed` imports this."""

from array import array
from collections.abc import Callable
from functools import partial
from io import BytesIO
from struct import Struct
from typing import Any

from mypy_extensions import i16, i32, i64, u8

_I32, _I64 = Struct("<i"), Struct("<q")

# `vec[i32]` is both an annotation and a constructor.
vec: dict[type, Callable[..., "array[Any]"]] = {
    item: partial(array, code)
    for item, code in [(u8, "B"), (i16, "h"), (i32, "i"), (i64, "q"), (float, "d")]
}
BytesWriter = BytesIO


def append(numbers: "array[int]", number: int) -> "array[int]":
    """Return `numbers` with one more. Unlike librt's, this also lengthens the argument."""
    numbers.append(number)
    return numbers


def read_i32_le(data: bytes, offset: int) -> int:
    return int(_I32.unpack_from(data, offset)[0])


def read_i64_le(data: bytes, offset: int) -> int:
    return int(_I64.unpack_from(data, offset)[0])


def write_i32_le(writer: BytesIO, number: int) -> None:
    writer.write(_I32.pack(number))


def write_i64_le(writer: BytesIO, number: int) -> None:
    writer.write(_I64.pack(number))
