"""Builders store each item of `extend` and `update` before they ask for the next."""

from collections import Counter, UserDict

import pytest

from persist import Bag, Map, Set, SortedList, SortedMap, SortedSet, Vector
from persist.strings import Trie
from tests.support.users import Fuse, InjectedError

LETTERS = "bbacc"


def new_letters(x):
    return (t for t in LETTERS if t not in x)


def numbered(x):
    return ((t, len(x)) for t in LETTERS)


class Sizes(UserDict):
    """A mapping whose values are the size of another at the time of asking."""

    def __getitem__(self, key):
        return len(self.data[key])


MAPPINGS = [
    lambda x: x.update(numbered(x), z=0),
    lambda x: x.__ior__(numbered(x)),
    lambda x: x.update([t, 0] for t in new_letters(x)),
    lambda x: x.update(Sizes(b=x, c=x)),
]
SETS = [
    lambda x: x.update(str(len(x)) for _ in LETTERS),
    lambda x: x.update("b", (t.upper() for t in LETTERS if t in x)),
    lambda x: x.difference_update(t for t in "ad" if len(x) > 1),
]
CASES = [
    (Vector, ["a"], lambda x: x.extend(new_letters(x))),
    (Vector, ["a"], lambda x: x.__iadd__(new_letters(x))),
    (Vector, [1, 1], lambda x: x.extend(x[-1] + x[-2] for _ in range(80))),
    (Vector, [1], lambda x: x.extend(n + 1 for n in x if n < 50)),
    *[(kind, {"a": 0}, use) for kind in (Map, SortedMap, Trie) for use in MAPPINGS],
    *[(kind, {"a", "d"}, use) for kind in (Set, SortedSet) for use in SETS],
    (Bag, Counter("a"), lambda x: x.update(new_letters(x), z=2)),
    (Bag, Counter("aaa"), lambda x: x.subtract(t for t in "aaa" if x[t] > 1)),
]


@pytest.mark.parametrize(("kind", "start", "use"), CASES)
def test_an_iterator_sees_what_it_would_see_in_the_built_in(kind, start, use):
    builder, plain = kind(start).builder(), start.copy()
    use(builder)
    use(plain)
    assert builder.build() == kind(plain) != kind(start)


def test_a_sorted_list_takes_items_one_by_one():
    builder = SortedList("a").builder()
    builder.update(new_letters(builder))
    assert list(builder) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("source", "method", "items"),
    [
        (Vector("a"), "extend", "bcd"),
        (SortedList("a"), "update", "bcd"),
        *[(kind(a=0), "update", ["a1", "b2", "c3"]) for kind in (Map, SortedMap, Trie)],
        *[(kind("a"), "update", "bcd") for kind in (Set, SortedSet, Bag)],
        *[(kind("abc"), "difference_update", "abc") for kind in (Set, SortedSet)],
        (Bag("abc"), "subtract", "abc"),
    ],
)
def test_a_failure_takes_back_the_items_before_it(source, method, items):
    builder = source.builder()
    with pytest.raises(InjectedError):
        getattr(builder, method)(Fuse(after=3).iterate(items))
    assert builder.build() == source


@pytest.mark.parametrize("kind", [Map, SortedMap, Trie])
@pytest.mark.parametrize("bad", [5, ("a",), "abc"])
def test_a_bad_pair_gets_the_error_of_dict(kind, bad):
    builder = kind().builder()
    with pytest.raises((TypeError, ValueError)) as expected:
        {}.update(iter(["ok", bad]))
    with pytest.raises(expected.type, match="element #1"):
        builder.update(iter(["ok", bad]))
    assert not builder


@pytest.mark.parametrize("kind", [Map, SortedMap, Trie])
def test_a_subclass_of_dict_is_read_as_dict_reads_it(kind):
    class Doubling(dict):
        def __getitem__(self, key):
            return 2 * super().__getitem__(key)

    builder, model = kind().builder(), {}
    builder.update(Doubling(a=1))
    model.update(Doubling(a=1))
    assert builder.build() == model
