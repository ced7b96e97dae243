from typing import Any, assert_type

from persist import DraftEndedError, Map, Vector, produce


def add(draft: list[int]) -> None:
    draft.append(1)


assert_type(produce(Vector([1]), add), Vector[int])
assert_type(produce(Map(a=1), lambda draft: draft.pop("a")), Map[str, int])
assert_type(DraftEndedError("ended").args, tuple[Any, ...])
produce(Vector([1]), "add")  # type: ignore[arg-type]
