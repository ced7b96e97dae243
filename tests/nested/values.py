"""Random nested values of every kind, random edits of them, and an exact picture to compare."""

import dataclasses
from collections import OrderedDict, deque
from typing import NamedTuple

import attrs
import pyrsistent

from persist import Deque, Map, Set, SortedMap, SortedSet, Text, Vector


class Pair(NamedTuple):
    x: object
    y: object


@attrs.frozen(cache_hash=True)
class Attrs:
    x: object
    y: object


@dataclasses.dataclass(frozen=True)
class Data:
    x: object
    y: object


class Record(pyrsistent.PRecord):
    x = pyrsistent.field()
    y = pyrsistent.field()


class Class(pyrsistent.PClass):
    x = pyrsistent.field()
    y = pyrsistent.field()


RECORDS = Pair, Attrs, Data, Record, Class
MAPPINGS = Map, Map, SortedMap, pyrsistent.pmap, dict, OrderedDict
SEQUENCES = Vector, Vector, Deque, tuple, pyrsistent.pvector, list, deque
SETS = Set, SortedSet, pyrsistent.pset, frozenset
ATOMS = None, 0, 1, True, 1.0, 0.0, -0.0, "a", "b/~", 10**20


def random_value(rng, depth=3, keys="abcdefg/~"):
    kind, size = rng.randrange(7) if depth > 0 else 0, rng.randrange(5)
    parts = [random_value(rng, depth - 1, keys) for _ in range(max(size, 2))] if kind > 2 else []
    match kind:
        case 0:
            return rng.choice(ATOMS)
        case 1:
            return Text("".join(rng.choices("ab\n", k=size * 3)))
        case 2:
            return rng.choice(SETS)(rng.sample([rng.choice([1, True, 1.0]), 2, 3, 4, 5], size))
        case 3:
            return rng.choice(RECORDS)(x=parts[0], y=parts[1])
        case 4:
            return rng.choice(SEQUENCES)(parts[:size])
    return rng.choice(MAPPINGS)(dict(zip(rng.sample(keys, size), parts, strict=False)))


def edited(rng, value, depth=3, keys="abcdefg/~"):
    """Change `value` a little, in a way that keeps most of it."""
    cls = type(value)

    def part(old):
        return edited(rng, old, depth - 1, keys) if rng.random() < 0.5 else old

    def fresh():
        return random_value(rng, min(depth, 1), keys)

    if cls in RECORDS:
        return cls(x=part(value.x), y=part(value.y))
    if cls is Text:
        start = rng.randint(0, len(value))
        return value.splice(start, start + rng.randrange(3), rng.choice(["", "x", "ab"]))
    if cls in (Map, SortedMap):
        for key in rng.choices(keys, k=3):
            new = part(value[key]) if key in value else fresh()
            value = value.discard(key) if rng.random() < 0.4 else value
            value = value.set(key, new) if rng.random() < 0.8 else value
        return value
    if isinstance(value, dict | pyrsistent.PMap):
        plain = dict(edited(rng, Map(value), depth, keys))
        return cls(plain) if isinstance(value, dict) else pyrsistent.pmap(plain)
    if isinstance(value, Set | SortedSet | frozenset | pyrsistent.PSet):
        members = set(value) ^ {rng.randrange(6)}
        return pyrsistent.pset(members) if cls is pyrsistent.PSet else cls(members)
    if isinstance(value, Vector | Deque | tuple | list | deque | pyrsistent.PVector):
        items, start = list(map(part, value)), rng.randint(0, len(value))
        items[start : start + rng.randrange(3)] = [fresh() for _ in range(rng.randrange(3))]
        return pyrsistent.pvector(items) if isinstance(value, pyrsistent.PVector) else cls(items)
    return fresh()


def picture(value):
    """Plain data that is equal only for values of the same types, contents and key order."""
    if type(value) in RECORDS:
        contents = [picture(value.x), picture(value.y)]
    elif isinstance(value, Map | SortedMap | dict | pyrsistent.PMap):
        contents = [(repr(key), picture(item)) for key, item in value.items()]
        if isinstance(value, pyrsistent.PMap):
            contents.sort(key=lambda pair: pair[0])
    elif isinstance(value, Set | SortedSet | frozenset | pyrsistent.PSet):
        contents = sorted(map(repr, value))
    elif isinstance(value, Vector | Deque | tuple | list | deque | pyrsistent.PVector):
        contents = list(map(picture, value))
    else:
        contents = str(value) if isinstance(value, Text) else repr(value)
    return type(value).__name__, contents
