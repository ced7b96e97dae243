from collections.abc import Hashable, ItemsView, Iterator, KeysView, Mapping, MutableMapping
from typing import assert_type

from persist import Map, MapBuilder

ages = Map({"ann": 3})
assert_type(ages, Map[str, int])
assert_type(Map(ann=3), Map[str, int])
assert_type(Map([(1, "a")]), Map[int, str])
assert_type(Map(ages, bob=4), Map[str, int])
assert_type(Map.fromkeys("ab"), Map[str, None])
assert_type(Map.fromkeys("ab", 0), Map[str, int])
empty: Map[str, int] = Map()

assert_type(ages["ann"], int)
assert_type(ages.get("ann"), int | None)
assert_type(ages.get("ann", "unknown"), int | str)
assert_type(ages.keys(), KeysView[str])
assert_type(ages.items(), ItemsView[str, int])
assert_type(reversed(ages), Iterator[str])

assert_type(ages.set("bob", 4), Map[str, int])
assert_type(ages.set("bob", None), Map[str, int | None])
assert_type(ages.delete("ann").discard("bob"), Map[str, int])
assert_type(ages.pop("ann"), tuple[int, Map[str, int]])
assert_type(ages.pop("ann", None), tuple[int | None, Map[str, int]])
assert_type(ages.update(bob=4), Map[str, int])
assert_type(ages.update([("bob", "four")]), Map[str, int | str])
assert_type(ages | {"bob": 4}, Map[str, int])
assert_type({"bob": 4} | ages, Map[str, int])

covariant: Map[str, object] = ages
mapping: Mapping[str, int] = ages
hashable: Hashable = ages

builder = ages.builder()
assert_type(builder, MapBuilder[str, int])
builder |= {"bob": 4}
builder.update(eve=5)
assert_type(builder.setdefault("ann", 0), int)
assert_type(builder.popitem(), tuple[str, int])
assert_type(builder.build(), Map[str, int])
mutable: MutableMapping[str, int] = builder

ages["bob"] = 4  # type: ignore[index]
ages[0]  # type: ignore[index]
ages.delete(0)  # type: ignore[arg-type]
narrow: Map[str, int] = ages.set("bob", "four")  # type: ignore[arg-type]
builder["bob"] = "four"  # type: ignore[assignment]
