"""Operations on vectors that are made of public ones, and gain nothing from compilation."""

from typing import TYPE_CHECKING, TypeVar

from persist.containers._vector._tree import WIDTH

if TYPE_CHECKING:
    from persist.containers._vector._vector import Vector

T = TypeVar("T")


def _span(chosen: range) -> tuple[int, int]:
    return min(chosen[0], chosen[-1]), max(chosen[0], chosen[-1]) + 1


def slice_with_step(vector: "Vector[T]", bounds: slice) -> "Vector[T]":
    chosen = range(len(vector))[bounds]
    if not chosen or abs(chosen.step) > WIDTH:
        return vector.clear().extend(map(vector.__getitem__, chosen))
    start, stop = _span(chosen)
    if chosen.step == 1:
        return vector[start:stop]
    return vector.clear().extend(list(vector[start:stop])[:: chosen.step])


def delete_slice(vector: "Vector[T]", bounds: slice) -> "Vector[T]":
    chosen = range(len(vector))[bounds]
    if not chosen:
        return vector
    start, stop = _span(chosen)
    if stop - start == len(chosen):
        return vector.splice(start, stop)
    kept = list(vector[start:stop])
    del kept[:: abs(chosen.step)]
    return vector.splice(start, stop, kept)


def repeat(vector: "Vector[T]", times: int) -> "Vector[T]":
    result = vector.clear()
    while vector and times > 0:
        if times & 1:
            result += vector
        times >>= 1
        if times:
            vector += vector
    return result
