"""`Map` on string keys, after edits that moved a fifth of them. Keys are visited at random, each
`set` branches from the same version, and each iteration reads a version never read before."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import immutables
import pyrsistent
import rpds

from benchmarks.harness import Row, compare
from persist import Map

OPERATIONS = 10_000
# The type, its names for setting and deleting, and the targets for get, set, build and iterate.
PEERS: dict[str, tuple[Callable[..., Any], str, str, tuple[float, ...]]] = {
    "immutables": (immutables.Map, "set", "delete", (1.5, 1.2, 1, 2)),
    "rpds-py": (rpds.HashTrieMap, "insert", "remove", (0.8,) * 4),
    "pyrsistent": (pyrsistent.pmap, "set", "remove", (0.5,) * 4),
}


def with_history(value: Any, setter: str, deleter: str, moved: list[str]) -> Any:
    for key in moved:
        value = getattr(getattr(value, deleter)(key), setter)(key, 0)
    return value


def get(value: Any, keys: list[str]) -> None:
    method = value.get
    for key in keys:
        method(key)


def subscript(value: Any, keys: list[str]) -> None:
    for key in keys:
        value[key]


def assign(method: Callable[[str, int], object], keys: list[str]) -> None:
    for key in keys:
        method(key, -1)


def build(kind: Callable[..., Any], items: dict[str, int], repeats: int) -> object:
    return [kind(items) for _ in range(repeats)]


def iterate(method: Callable[[str, int], Any], keys: list[str]) -> None:
    for key in keys:
        for _key, _value in method(key, -1).items():
            pass


def rows() -> Iterator[Row]:
    for size in (1_000, 100_000):
        rng = random.Random(size)
        items = {f"key {rng.random()}": number for number in range(size)}
        moved = rng.sample(list(items), size // 5)
        keys = rng.choices(list(items), k=OPERATIONS)
        new_keys = [f"new {key}" for key in keys]
        repeats = max(1, OPERATIONS // size)
        ours = with_history(Map(items), "set", "delete", moved)
        for peer, (kind, setter, deleter, targets) in PEERS.items():
            theirs = with_history(kind(items), setter, deleter, moved)
            maps, setters = (ours, theirs), (ours.set, getattr(theirs, setter))
            to_get, to_set, to_build, to_iterate = targets
            cases: list[tuple[str, Callable[..., object], Any, Any, float, int]] = [
                ("get(key)", get, maps, [keys], to_get, OPERATIONS),
                ("[key]", subscript, maps, [keys], to_get, OPERATIONS),
                ("set, present key", assign, setters, [keys], to_set, OPERATIONS),
                ("set, new key", assign, setters, [new_keys], to_set, OPERATIONS),
                ("from a dict", build, (Map, kind), [items, repeats], to_build, size * repeats),
                ("iterate items", iterate, setters, [keys[:repeats]], to_iterate, size * repeats),
            ]
            for name, work, subjects, arguments, target, count in cases:
                one, other = (partial(work, subject, *arguments) for subject in subjects)
                yield compare(f"Map {name}", size, one, peer, other, target, count)

    record = {"kind": 1, "x": 2, "y": 3}
    one, other = (partial(build, kind, record, OPERATIONS) for kind in (Map, immutables.Map))
    yield compare("Map from a dict, whole", 3, one, "immutables", other, None, OPERATIONS)
