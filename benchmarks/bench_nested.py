"""The document is a list of shapes. A diff's inputs are ten scattered edits apart, each round
compares 20 different pairs, and every change is read."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import immutables
import pyrsistent

from benchmarks.documents import shapes_document
from benchmarks.harness import Row, compare
from persist import Map, Text, Vector, diff, freeze, set_in

PAIRS = 20
EDITS: dict[str, tuple[Callable[[int], Any], Callable[[Any, int, int], Any]]] = {
    "Map": (
        lambda size: Map({f"key {n}": n for n in range(size)}),
        lambda value, at, turn: (
            value.discard(f"key {at}")
            if turn % 3 == 0
            else value.set(f"key {at}" if turn % 3 == 1 else f"new {at}", -1)
        ),
    ),
    "Vector": (
        lambda size: Vector(range(size)),
        lambda value, at, turn: value.splice(at, at + (turn % 3 > 0), [-1] * (turn % 3 < 2)),
    ),
    "Text": (
        lambda size: Text("".join(random.Random(0).choices("etaoin shrdlu\n", k=size))),
        lambda value, at, turn: value.splice(at, at + turn % 3, "XY"),
    ),
}


def ten_edits_apart(kind: str, size: int) -> list[tuple[Any, Any]]:
    make, edit = EDITS[kind]
    rng, versions = random.Random(size), [make(size)]
    for _ in range(PAIRS):
        version = versions[-1]
        for turn in range(10):
            version = edit(version, rng.randrange(size - 1000), turn)
        versions.append(version)
    return list(pairwise(versions))


def diff_all(pairs: list[tuple[Any, Any]]) -> None:
    for a, b in pairs:
        list(diff(a, b))


def scan(a: Any, b: Any) -> object:
    return [key for key, value in a.items() if b.get(key) != value], [k for k in b if k not in a]


def set_all(document: Any, paths: list[tuple[object, ...]]) -> None:
    for path in paths:
        set_in(document, path, 1)


def transform_all(document: Any, paths: list[tuple[object, ...]]) -> None:
    for path in paths:
        document.transform(path, 1)


def rows() -> Iterator[Row]:
    for size in (10_000, 100_000):
        plain = shapes_document(size)
        ours, theirs = partial(freeze, plain), partial(pyrsistent.freeze, plain)
        yield compare("freeze", size, ours, "pyrsistent", theirs, 0.1)
        paths = [("shapes", n, "pos", "x") for n in random.Random(0).sample(range(size), 2000)]
        ours, theirs = partial(set_all, ours(), paths), partial(transform_all, theirs(), paths)
        yield compare("set_in", size, ours, "pyrsistent `transform`", theirs, 0.1, len(paths))

    for kind in EDITS:
        pairs = ten_edits_apart(kind, 100_000)
        small, work = partial(diff_all, pairs), f"diff of {kind}s"
        if kind == "Map":
            theirs = partial(scan, *(immutables.Map(version.items()) for version in pairs[0]))
            yield compare(work, 100_000, small, "a scan of immutables", theirs, 0.005, PAIRS, 1)
        large = partial(diff_all, ten_edits_apart(kind, 1_000_000))
        yield compare(work, 1_000_000, large, "ourselves at 100,000", small, 2, PAIRS)
