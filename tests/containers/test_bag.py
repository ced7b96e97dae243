"""A `Bag` as part of a state."""

import json
import operator
import pickle
from collections import Counter
from dataclasses import dataclass

import pytest

from persist import (
    Bag,
    BagBuilder,
    Deque,
    DraftEndedError,
    History,
    Map,
    Store,
    Vector,
    apply_json_patch,
    delete_in,
    diff,
    freeze,
    get_in,
    json_default,
    merge,
    produce,
    set_in,
    thaw,
    to_dot,
    update_in,
)
from tests.support.steps import interpreted_only, lines_run
from tests.support.users import Fuse, Key


@dataclass(frozen=True)
class Shop:
    stock: Bag[str]


PLACES = {
    "alone": lambda bag: bag,
    "map": lambda bag: Map(a=Map(b=bag), c=1),
    "record": Shop,
    "vector": lambda bag: Vector([1, bag, 2]),
    "vector of bags": lambda bag: Vector([Bag("x"), bag, Bag("y")]),
    "deque": lambda bag: Deque([Map(id=1, stock=bag)]),
    "rows": lambda bag: Vector([Map(stock=bag), Map(stock=Bag("x"))]),
    "tuple": lambda bag: (0, (bag,)),
    "plain": lambda bag: {"a": [bag]},
}
everywhere = pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)


def test_counts_are_checked():
    assert list(Bag({"a": 0, "b": True}, b=2).items()) == [("b", 3)]
    for make in (lambda n: Bag(a=n), lambda n: Bag().add("a", n), lambda n: Bag().set("a", n)):
        with pytest.raises(ValueError, match="count of 'a' in a Bag cannot be negative"):
            make(-1)
        with pytest.raises(TypeError, match="must be an integer, not float"):
            make(1.5)
    with pytest.raises(TypeError):
        Bag("a") + {"a": 1}


def test_a_builder_acts_as_a_counter():
    source = Bag("aab")
    builder = source.builder()
    builder["c"] += 2
    builder["b"] -= 1
    del builder["absent"]
    with pytest.raises(ValueError, match="negative"):
        builder.update({"a": 1, "c": -1})
    assert (builder.popitem(), builder.pop("z", None), builder.total()) == (("c", 2), None, 2)
    assert ("z", 0) not in builder.items()
    assert (builder.build(), source) == (Counter(a=2), Counter(a=2, b=1))


def test_freezing_and_paths():
    bag = Bag("aab")
    assert type(freeze(Counter("a"))) is Map
    assert freeze([bag])[0] is bag
    assert (type(thaw(bag)), thaw(bag)) == (Counter, Counter("aab"))
    state = Map(stock=bag)
    assert get_in(state, ["stock", "a"]) == 2
    assert (
        set_in(state, ["stock", "a"], 0) == delete_in(state, ["stock", "a"]) == {"stock": {"b": 1}}
    )
    assert update_in(state, ["stock", "c"], lambda n: n + 4, default=0)["stock"].total() == 7
    with pytest.raises(ValueError, match="negative"):
        set_in(state, ["stock", "a"], -1)


def test_drafts():
    state, kept = Map(stock=Bag("aab")), []

    def there_and_back(draft):
        kept.append(draft["stock"])
        draft["stock"]["a"] -= 5
        draft["stock"].update(a=5, z=0)

    assert produce(state, there_and_back) is state
    with pytest.raises(DraftEndedError):
        kept[0]["a"]
    with pytest.raises(ValueError, match="count of 'b' in a Bag cannot be negative"):
        produce(state, lambda draft: draft["stock"].subtract("bb"))
    added = produce(state, lambda d: d.update(new=Bag("c")) or d["new"].update("cd"))["new"]
    assert (type(added), added) == (Bag, Counter("ccd"))
    held = produce(Map(a=Vector([1])), lambda d: d.update(b=Bag({d["a"]: 2})))["b"]
    assert [(type(item), count) for item, count in held.items()] == [(Vector, 2)]


def test_json():
    old, new = Map(stock=Bag("aab")), Map(stock=Bag("aaac"))
    assert json.dumps(old, default=json_default) == '{"stock": {"a": 2, "b": 1}}'
    patched = apply_json_patch(old, diff(old, new).to_json_patch())
    assert (patched, patched["stock"].total()) == (new, 4)
    whole = [{"op": "replace", "path": "/stock", "value": {"z": 2}}]
    assert apply_json_patch(Shop(Bag()), whole).stock.total() == 2


def test_files_pickled_histories_and_pictures(tmp_path):
    first = Bag([*range(50), "a", "a", (1, 2)])
    bags = [first, first.add("b"), first.delete(3).add(3, 10**30), first.remove("a", 2), Bag()]
    with Store.open(tmp_path / "bags", Map(stock=first)) as store:
        for bag in bags[1:]:
            store.commit(Map(stock=bag))
    with Store.open(tmp_path / "bags") as store:
        history = store.history
        for opened in (history, pickle.loads(pickle.dumps(history))):
            read = [revision.state["stock"] for revision in opened.revisions.values()]
            assert [(list(b.items()), b.total()) for b in read] == [
                (list(b.items()), b.total()) for b in bags
            ]
    assert "Bag of 52" in to_dot(first)


@everywhere
@pytest.mark.parametrize(
    ("base", "ours", "theirs", "merged"),
    [
        ("a", "aa", "aa", "aaa"),
        ("", "a", "a", "aa"),
        ("aaa", "aa", "aa", "a"),
        ("aaa", "a", "a", ""),
        ("ab", "b", "aaab", "aab"),
        ("ab", "ac", "ac", "acc"),
        ("a", "b", "b", "bb"),
    ],
)
def test_a_merge_adds_both_changes(place, base, ours, theirs, merged):
    states = [place(Bag(items)) for items in (base, ours, theirs)]
    assert merge(*states) == place(Bag(merged))
    if ours == theirs:
        assert merge(states[0], states[1], states[1]) == place(Bag(merged))


def test_a_bag_is_followed_past_new_items():
    base, both = Vector([Bag("a")]), Vector([0, Bag("aa"), Bag("z")])
    assert (
        merge(base, both, both) == merge(base, both, Vector([*both])) == [0, Bag("aaa"), Bag("z")]
    )
    assert merge(base, both, Vector([Bag("aa")])) == [0, Bag("aaa"), Bag("z")]


def test_other_shared_changes_are_kept_once():
    base = freeze({"n": 1, "rows": [{"id": 1, "stock": Bag("a")}, {"id": 2}, {"id": 3}]})
    rows = [{"id": 2}, {"id": 4}, {"id": 3}, {"id": 1, "stock": Bag("aa")}]
    both, twin = (freeze({"n": 2, "rows": rows, "new": Bag("z")}) for _ in range(2))
    rows[3] = {"id": 1, "stock": Bag("aaa")}
    for theirs in (both, twin):
        assert merge(base, both, theirs) == {"n": 2, "rows": rows, "new": Bag("zz")}


@everywhere
def test_histories_merge_and_revert(place):
    history = History(place(Bag("a"))).commit(place(Bag("aa"))).undo().commit(place(Bag("aa")))
    history = history.merge(1)
    assert history.state == place(Bag("aaa"))
    assert history.revert(1).state == place(Bag("aa"))
    # The head is as it was before revision 1, and loses what that added all the same.
    history = History(place(Bag("aa"))).commit(place(Bag("aaa"))).commit(place(Bag("aa")))
    assert history.revert(1).state == place(Bag("a"))


@pytest.mark.parametrize("place", [lambda row: row, lambda row: Vector([row])], ids=["map", "list"])
@pytest.mark.parametrize("last", ["y", "z"])
def test_crossed_merges_count_each_change_once(place, last):
    def state(count, title):
        return place(Map(id=1, stock=Bag(a=count), title=title))

    def keep_ours(conflict):
        return conflict.ours

    history = History(state(1, "x")).commit(state(2, "y")).undo().commit(state(2, "z"))
    history = history.merge(1, keep_ours).commit(state(4, last))
    other = history.head.id
    history = history.goto(1).merge(2, keep_ours)
    assert history.state == state(3, "y")
    assert history.commit(state(4, "y")).merge(other, keep_ours).state == state(5, "y")


@interpreted_only
def test_a_change_costs_its_size():
    def cost(size):
        base = Map(stock=Bag(range(size)))

        def work():
            new = produce(base, lambda draft: draft["stock"].update([5, -5]))
            diff(base, new).apply(base)
            merge(base, new, new)

        work()
        return lines_run(work)

    assert cost(10_000) < 2 * cost(1_000)


def test_pydantic():
    pydantic = pytest.importorskip("pydantic")
    adapter = pydantic.TypeAdapter(Bag[int])
    for given in ({"1": "2", 3: 0}, Counter([1, 1]), Bag([1, 1])):
        bag = adapter.validate_python(given)
        assert (type(bag), bag) == (Bag, {1: 2})
    assert adapter.validate_json(adapter.dump_json(bag)) == bag
    assert type(adapter.dump_python(bag)) is Counter
    assert adapter.json_schema()["additionalProperties"] == {"type": "integer", "minimum": 0}
    with pytest.raises(pydantic.ValidationError):
        adapter.validate_python({1: -1})


@pytest.mark.parametrize("make", [Bag, lambda items: Bag(items).builder()])
@pytest.mark.parametrize("compare", [operator.le, operator.lt, operator.ge, operator.gt])
def test_order_is_that_of_a_counter(make, compare):
    for other in "a", "aab", "aabc", "c":
        assert compare(make("aab"), make(other)) == compare(Counter("aab"), Counter(other))


def test_copies_and_signs():
    bag = Bag("aab")
    assert bag.copy() is +bag is bag
    assert -bag == -Counter("aab")
    for copied in Bag(bag), Bag(bag.builder()):
        assert (copied, copied.total()) == (Counter("aab"), 3)


@pytest.mark.parametrize("apply", [operator.add, operator.sub, operator.or_, operator.and_])
def test_operators_take_only_counters(apply):
    for operands in (Bag("a"), 1), (1, Bag("a")):
        with pytest.raises(TypeError, match="unsupported operand"):
            apply(*operands)


def test_a_builder_reads_as_a_counter():
    builder, counter = Bag("abbccc").builder(), Counter("abbccc")
    builder.remove("c", 2)
    counter["c"] -= 2
    assert builder.count("b") == builder.setdefault("b", 9) == 2
    assert list(builder.elements()) == list(counter.elements())
    assert builder.most_common(2) == counter.most_common(2)
    assert list(reversed(builder.items())) == list(reversed(counter.items()))


def test_a_builder_that_refuses_a_change_is_as_it_was():
    builder = Bag("a").builder()
    with pytest.raises(KeyError):
        builder.pop("z")
    with pytest.raises(TypeError, match="unsupported operand"):
        builder += 1
    assert builder == Bag("a")
    with pytest.raises(TypeError, match="needs a Bag, not Counter"):
        BagBuilder(Counter())


def test_a_builder_keeps_a_change_that_interrupts_another():
    builder = Bag().builder()
    with pytest.raises(RuntimeError, match="in the middle of another change"):
        builder.add(Key(1, fuse=Fuse(callback=lambda: builder.setdefault("inner", 1))))
    assert builder == Bag(["inner"])


def test_a_merge_counts_equal_items_of_other_types_together():
    assert merge(Bag([1]), Bag([1, 1]), Bag([1.0, 1.0])) == Bag([1, 1, 1])


def test_a_patch_of_many_counts_goes_both_ways():
    old, new = Bag(range(100)), Bag([*range(150, 50, -1), *range(70)])
    for start, end in (old, new), (new, old):
        result = diff(start, end).apply(start)
        assert (list(result.items()), result.total()) == (list(end.items()), end.total())
