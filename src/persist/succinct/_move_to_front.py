"""Move-to-front compression, in the stored format that docs/reference/codes.md defines."""

from collections.abc import Iterator

from persist.succinct._elias import BytesLike, as_bytes, delta_word, pack, read_delta, unpack

_WORD_OF_POSITION = tuple(delta_word(position + 1) for position in range(256))


def _words(data: bytes) -> Iterator[str]:
    recent = bytearray(range(256))
    for byte in data:
        position = recent.index(byte)
        if position:
            del recent[position]
            recent.insert(0, byte)
        yield _WORD_OF_POSITION[position]


def move_to_front_encode(data: BytesLike, /) -> bytes:
    """Compress bytes by giving short codes to recently seen values. O(n) worst case, for n bytes.

    >>> from persist.succinct import move_to_front_encode
    >>> len(move_to_front_encode(b"a" * 400 + b"b" * 400))
    105

    The encoder starts with a list of the values 0 to 255. For each byte, it records that byte's
    position in the list plus one, and moves the byte to the front. The result is
    `elias_delta_encode` of those numbers.

    If the data has an entropy of H bits, each byte takes at most H + 2 log2(H + 1) + 1 bits on
    average. That leaves out the header and the first occurrence of each value.
    """
    data = as_bytes(data)
    return pack(delta_word(len(data) + 1), _words(data))


def move_to_front_decode(data: BytesLike, /) -> bytes:
    """Decode the result of `move_to_front_encode`, in linear time and space.

    The result is at most 8 times as long as `data`. Raises `ValueError` for bytes that the encoder
    could not have produced, such as truncated data.
    """
    recent = bytearray(range(256))
    decoded = bytearray()
    for number in unpack(data, read_delta):
        if number > 256:
            raise ValueError(
                f"data has an impossible position: item {len(decoded)} is past the 256 byte values"
            )
        if number > 1:
            recent.insert(0, recent.pop(number - 1))
        decoded.append(recent[0])
    return bytes(decoded)
