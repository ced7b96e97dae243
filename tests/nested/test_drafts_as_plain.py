"""The same code, run on a plain value and on a draft, gives the same answers and the same value."""

import copy
import dataclasses
import operator
import pickle
from collections import Counter, deque

import attrs
import pytest
from pyrsistent import pset

from persist import (
    Bag,
    DraftEndedError,
    Map,
    Set,
    SortedList,
    SortedMap,
    SortedSet,
    Store,
    freeze,
    produce,
    thaw,
)

LONG = "long " * 200
NUMBERS = list(range(500))


@attrs.frozen
class Note:
    title: str
    tags: list


@dataclasses.dataclass(frozen=True)
class Card:
    title: str
    tags: list


def outcome(use, value):
    try:
        return use(value)
    except Exception as error:
        return type(error)


def check(plain, use, frozen=None):
    plain, seen = copy.deepcopy(plain), []
    start = freeze(plain) if frozen is None else frozen
    result = produce(start, lambda draft: seen.append(outcome(use, draft)))
    expected = outcome(use, plain)
    assert seen == [expected]
    return expected, result, plain


def new_letters(x):
    return (t for t in "bba" if t not in x)


def then_fails(*items):
    yield from items
    raise ZeroDivisionError


@pytest.mark.parametrize(
    ("plain", "use"),
    [
        (["a"], lambda x: x.extend(new_letters(x))),
        (["a"], lambda x: len(operator.iadd(x, new_letters(x)))),
        (["a"], lambda x: x.extend(x)),
        ([1], lambda x: x.extend(n + 1 for n in x if n < 50)),
        (["a"], lambda x: x.extend(then_fails("b"))),
        (deque("a"), lambda x: x.extend(new_letters(x))),
        (deque("a"), lambda x: x.extendleft(new_letters(x))),
        (deque("a"), lambda x: len(operator.iadd(x, new_letters(x)))),
        (deque("ab", 3), lambda x: x.extend(x)),
        (deque("ab"), lambda x: x.extendleft(x)),
        ({"a": 0}, lambda x: x.update((t, len(x)) for t in "bbc")),
        ({"a": 0}, lambda x: len(operator.ior(x, ((t, len(x)) for t in "bbc")))),
        ({"a": 0}, lambda x: x.update(then_fails(("b", 1)))),
        ({0}, lambda x: x.update(len(x) for _ in range(3))),
        ({0, 1}, lambda x: x.difference_update(n for n in (0, 1) if len(x) > 1)),
        ({0, 1}, lambda x: x.update(x)),
        ({0, 1}, lambda x: x.difference_update(x)),
        ({0, 1}, lambda x: x.symmetric_difference_update(x)),
        ({0}, lambda x: x.update(then_fails(1))),
    ],
)
def test_items_are_taken_one_by_one(plain, use):
    _, result, expected = check(plain, use)
    assert thaw(result) == expected


@pytest.mark.parametrize(
    "use",
    [
        lambda x: x.update(new_letters(x)),
        lambda x: x.subtract(t for t in "aaa" if x[t] > 1),
        lambda x: x.update(x),
    ],
)
def test_a_bag_counts_items_one_by_one(use):
    _, result, expected = check(Counter("aaa"), use, Bag("aaa"))
    assert result == Bag(expected)


SHOWS = [str, repr, format, "{}".format, lambda x: f"{x!r} {[x]}", lambda x: "%s" % (x,)]  # noqa: UP031


@pytest.mark.parametrize("show", SHOWS)
@pytest.mark.parametrize(
    "plain",
    [
        [],
        {},
        set(),
        deque(),
        [LONG, NUMBERS, {"a": (1, [LONG])}],
        {LONG: {n: [n] for n in NUMBERS}},
        deque(NUMBERS, 600),
        set(NUMBERS),
        {(LONG, frozenset(NUMBERS))},
        [Note(LONG, NUMBERS), Card(LONG, NUMBERS)],
    ],
    ids=range(10),
)
def test_text_is_that_of_the_built_in(plain, show):
    check(plain, show)


@pytest.mark.parametrize("show", SHOWS)
def test_text_of_the_other_containers_is_whole(show):
    counts = Counter({f"{n}{LONG}": n + 1 for n in range(9)})
    check(counts, show, Bag(counts))
    check(set(NUMBERS), show, SortedSet(NUMBERS))
    check(dict.fromkeys(NUMBERS), show, SortedMap.fromkeys(NUMBERS))
    assert f"SortedList({NUMBERS})" in produce(SortedList(NUMBERS), show)


@pytest.mark.parametrize("view", ["keys", "values", "items"])
def test_text_of_a_view_is_that_of_the_built_in(view):
    check({n: [LONG] for n in range(9)}, lambda d: str(getattr(d, view)()))


EVERY_KIND = [[1], {"a": 1}, deque([1]), {1}, Bag("a"), SortedList([1]), Note("", []), Card("", [])]


@pytest.mark.parametrize("value", EVERY_KIND)
def test_an_ended_draft_has_a_repr_that_does_not_hide_an_exception(value):
    with pytest.raises(KeyError) as caught, Store(value).edit() as draft:
        raise KeyError(draft)
    assert "ended" in repr(draft)
    assert "ended" in str(caught.value)


@pytest.mark.parametrize("kind", [Set, SortedSet, pset, frozenset])
@pytest.mark.parametrize(
    "derive",
    [
        lambda s: s - {"a"},
        lambda s: s | {"c"},
        lambda s: s & {"a"},
        lambda s: s ^ {"a", "c"},
        lambda s: {"a", "c"} - s,
        lambda s: frozenset("ac") ^ s,
        lambda s: s.union("c", "d"),
        lambda s: s.copy(),
        copy.copy,
    ],
)
def test_a_set_made_from_a_draft_outlives_the_edit(kind, derive):
    start, kept = Map(tags=kind("ab")), []

    def recipe(doc):
        kept.append(derive(doc["tags"]))
        doc["tags"].clear()

    produce(start, recipe)
    expected = derive(set("ab"))
    assert kept[0] == freeze(kept[0]) == expected
    assert kept[0] | {"z"} == expected | {"z"}
    assert Store({"tags": kept[0]}).state == Map(tags=Set(expected))


def test_a_sorted_copy_keeps_its_order_and_a_store_keeps_it_from_later_changes():
    store = Store({"set": SortedSet([1, 2], key=operator.neg), "list": SortedList([2, 1])})
    with store.edit() as doc:
        copies = doc["set"] | {3}, doc["list"] + [3]
        doc["set"] = doc["set"] - {1}
    assert store.state["set"].key is operator.neg
    store.commit(copies)
    for kept in copies:
        kept.add(0)
    assert [list(kept) for kept in copies] == [[3, 2, 1, 0], [0, 1, 2, 3]]
    assert [type(part) for part in store.state] == [SortedSet, SortedList]
    assert [list(part) for part in store.state] == [[3, 2, 1], [1, 2, 3]]


def test_a_set_that_is_part_of_the_state_ends_with_the_edit():
    with Store({"tags": {"a"}}).edit() as doc:
        tags = doc["tags"]
        tags -= {"a"}
    with pytest.raises(DraftEndedError):
        tags.add("b")


def looping(change, over=iter):
    def use(x):
        for step, item in enumerate(over(x)):
            assert step < 50, "the loop does not end"
            change(x, item)

    return use


def rename(d, key):
    d[key + "!"] = d.pop(key)


@pytest.mark.parametrize(
    ("plain", "use"),
    [
        (deque("ab"), looping(lambda q, j: q.append(j))),
        (deque("ab"), looping(lambda q, j: q.appendleft(j), reversed)),
        (deque("ab", 2), looping(lambda q, j: q.append(j))),
        (deque("abc"), looping(lambda q, j: q.rotate())),
        (deque("abc"), looping(lambda q, j: q.pop())),
        ({"a": 1, "b": 2}, looping(rename)),
        ({"a": 1, "b": 2}, looping(rename, lambda d: d.keys())),
        ({"a": 1, "b": 2}, looping(lambda d, pair: rename(d, pair[0]), lambda d: d.items())),
        ({"a": 1}, looping(lambda d, n: d.update({n: n + 1}), lambda d: d.values())),
        ({"a": 1, "b": 2}, looping(lambda d, key: d.pop(key), reversed)),
        ({1}, looping(lambda s, n: s.add(n + 1))),
        ({1}, lambda s: s.update(n + 1 for n in s)),
        ({1}, lambda s: [members := iter(s), s.add(2), next(members)]),
    ],
)
def test_a_change_during_a_loop_is_noticed(plain, use):
    assert check(plain, use)[0] is RuntimeError


def test_a_bag_notices_new_items_during_a_loop_but_not_new_counts():
    assert check(Counter("ab"), looping(rename), Bag("ab"))[0] is RuntimeError
    assert check(Counter("ab"), looping(lambda c, t: c.update(t)), Bag("ab"))[1] == Bag("aabb")


@pytest.mark.parametrize(
    "pair", ["ab", ["a", "b"], ("a", "b"), ("a",), ("a", "b", "c"), 1, ([], 1)]
)
def test_only_a_pair_is_among_the_items(pair):
    check({"a": "b"}, lambda d: pair in d.items())


@pytest.mark.parametrize("pair", [["a", 1], ("a", 1), ("b", 0), "a"])
def test_only_a_pair_is_among_the_items_of_a_bag(pair):
    check(Counter("a"), lambda d: pair in d.items(), Bag("a"))


@pytest.mark.parametrize("apply", [operator.sub, operator.or_, operator.and_, operator.xor])
@pytest.mark.parametrize(
    "other", ["abc", ["a"], ("a",), {"a": 1}, {"a", "c"}, frozenset("ac"), {"c": 1}.keys()]
)
def test_set_operators_take_only_sets(apply, other):
    for use in lambda s: apply(other, s), lambda s: apply(s, other):
        check({"a", "b"}, lambda s, use=use: (result := use(s), type(result)))


@pytest.mark.parametrize(("record", "export"), [(Note, attrs.asdict), (Card, dataclasses.asdict)])
def test_an_exported_record_is_a_copy(record, export):
    store = Store(record("a", [["x"]]))
    with store.edit() as draft:
        tags = export(draft)["tags"]
        tags.append("y")
        tags[0].append("y")
    assert not store.can_undo


@pytest.mark.parametrize(
    "make", [lambda: Note("a", [1]), lambda: Card("a", [1]), lambda: {"a": [1]}]
)
def test_swapping_equal_parts_is_no_step(make):
    state = freeze({"row": [make(), make()], "queue": deque([make(), make()]), "a": make()})
    for rearrange in (
        lambda doc: swap(doc["row"], 0, doc["row"], 1),
        lambda doc: swap(doc["row"], 0, doc, "a"),
        lambda doc: doc["row"].reverse(),
        lambda doc: doc["row"].insert(0, doc["row"].pop()),
        lambda doc: doc["queue"].rotate(),
        lambda doc: doc.update(row=doc["row"][::-1]),
    ):
        store = Store(state)
        with store.edit() as doc:
            rearrange(doc)
        assert not store.can_undo


def swap(one, here, other, there):
    one[here], other[there] = other[there], one[here]


@pytest.mark.parametrize("value", EVERY_KIND)
def test_an_ended_draft_cannot_be_read(value):
    with Store(value).edit() as draft:
        pass
    for use in str, copy.copy, copy.deepcopy, lambda x: x == value:
        with pytest.raises(DraftEndedError):
            use(draft)


@pytest.mark.parametrize("value", EVERY_KIND)
def test_a_draft_cannot_be_pickled(value):
    with pytest.raises(TypeError, match="pickle the result instead"):
        produce(freeze(value), pickle.dumps)


@pytest.mark.parametrize(
    "use",
    [
        lambda c: (list(reversed(c)), list(reversed(c.items()))),
        lambda c: (c.popitem(), c.popitem()),
        lambda c: [c.popitem() for _ in range(4)],
        lambda c: (c.setdefault("a", 9), c.setdefault("z", 9)),
        lambda c: (c.clear(), c.update("z")),
        lambda c: (c.subtract("bb"), +c, c.update("bb")),
        lambda c: (c + c, c - Bag("a"), c != Bag("aabc"), c <= Bag("aabcc").builder()),
        looping(lambda c, item: c.update([item + "!"])),
    ],
)
def test_a_bag_acts_as_a_counter(use):
    _, result, expected = check(Counter("aabc"), use, Bag("aabc"))
    assert (list(result.items()), result.total()) == (list(expected.items()), expected.total())


@pytest.mark.parametrize(
    ("plain", "use"),
    [
        ({"a": 1, "b": 2}, lambda d: list((d | {"c": 3, "a": 0}).items())),
        ({"a": 1, "b": 2}, lambda d: list(({"c": 3, "a": 0} | d).items())),
        ({"a": 1}, lambda d: d | [("b", 2)]),
        ({"a": 1}, lambda d: (d == {"b": 1}, 1 in d.values(), 2 in d.values())),
        ({"a": [1]}, lambda d: (c := copy.copy(d), c["a"].append(2), c.clear())),
        ({"a": 1}, lambda d: (list(keys := iter(d)), d.update(b=2), list(keys))),
        ({"key": [1]}, lambda d: (d["key"].append(2), d["".join("key")].append(3))),
        ({1: [1], 2: [2]}, lambda d: (d[1].append(3), d[2].append(4), d[1.0].append(5))),
        ({1, 2}, lambda s: [s.issubset(o) for o in ([1, 2, 2], {1}, range(9))]),
        ({1, 2}, lambda s: [s.issuperset(o) for o in ([1, 1], {3}, "")]),
        ({frozenset([1])}, lambda s: s.difference_update([{1}])),
        ({frozenset([1])}, lambda s: s.issubset([{1}])),
        ([1, 2], lambda x: (x == SortedList([2, 1]), x == SortedList([1, 3]))),
        ([1, 2], lambda x: x["a":]),
        (deque("ab"), lambda q: q[:1]),
        (deque("ab"), lambda q: operator.setitem(q, slice(1), "c")),
        (deque("ab"), lambda q: operator.delitem(q, slice(1))),
    ],
)
@pytest.mark.parametrize("start", [freeze, copy.deepcopy])
def test_methods_and_operators(plain, use, start):
    _, result, expected = check(plain, use, start(plain))
    assert thaw(result) == expected


def test_a_member_that_is_a_set_is_shown_as_a_frozenset():
    check({frozenset([1])}, repr, Set([Set([1])]))


@pytest.mark.parametrize("kind", [list, deque])
def test_items_of_a_built_in_are_edited_in_a_copy(kind):
    start = kind([[1], [2], [3]])
    result = produce(start, lambda d: (d[0].append(4), d[2].clear()))
    assert (result, start) == (kind([[1, 4], [2], []]), kind([[1], [2], [3]]))


@pytest.mark.parametrize("start", [freeze, copy.deepcopy])
def test_a_deep_copy_is_plain_and_apart_from_the_draft(start):
    def use(doc):
        doc["a"]["b"].append(2)
        copied = copy.deepcopy(doc)
        copied["a"]["b"].append(3)
        copied["pair"][0].add(4)
        return repr(copied)

    plain = {"a": {"b": [1]}, "pair": ({1}, deque([1], 2))}
    _, result, expected = check(plain, use, start(plain))
    assert thaw(result) == expected


def test_a_deep_copy_keeps_a_cycle():
    start, copies = {"items": []}, []
    start["items"].append(start)
    produce(start, lambda draft: copies.append(copy.deepcopy(draft)))
    assert copies[0]["items"][0] is copies[0] is not start


@pytest.mark.parametrize(("record", "export"), [(Note, attrs.asdict), (Card, dataclasses.asdict)])
def test_an_exported_record_has_built_ins_at_every_depth(record, export):
    check(record("a", [{"b": ([1], {"c": []})}]), lambda draft: repr(export(draft)))
