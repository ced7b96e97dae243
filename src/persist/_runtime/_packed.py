"""Packed numbers: librt's for the compiled build, which inlines them, and else our own.

So an interpreted install needs no extension module. This module is never compiled.
"""

from typing import TYPE_CHECKING

from persist._runtime import _hashing

if TYPE_CHECKING or not hasattr(_hashing.hash64, "__code__"):
    from librt.strings import BytesWriter, read_i32_le, read_i64_le, write_i32_le, write_i64_le
    from librt.vecs import append, vec
else:
    from persist._runtime._plain_packed import (
        BytesWriter,
        append,
        read_i32_le,
        read_i64_le,
        vec,
        write_i32_le,
        write_i64_le,
    )

__all__ = [
    "BytesWriter",
    "append",
    "read_i32_le",
    "read_i64_le",
    "vec",
    "write_i32_le",
    "write_i64_le",
]
