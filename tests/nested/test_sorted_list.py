"""A `SortedList` as part of a state: paths, drafts, patches, merges and histories."""

import json
import pickle
import random
from collections import Counter
from itertools import permutations
from operator import itemgetter

import pytest

from persist import (
    Bag,
    History,
    Map,
    MergeConflict,
    PatchError,
    SortedList,
    Store,
    apply_json_patch,
    delete_in,
    diff,
    freeze,
    json_default,
    merge,
    produce,
    set_in,
    thaw,
    to_dot,
)
from persist.nested._merge._virtual_base import merge_over, with_ancestor
from tests.containers.sorted_rules import check_tree

oracle = pytest.importorskip("sortedcontainers")


def score(player):
    return player["score"]


def tens(number):
    return number // 10


def board(**scores):
    return SortedList([Map(id=name, score=points) for name, points in scores.items()], score)


def names(players):
    return "".join(player["id"] for player in players)


def edited(value, rng):
    for _ in range(rng.randrange(12)):
        if value and rng.random() < 0.5:
            value = value.delete(rng.randrange(len(value)))
        else:
            value = value.add(rng.randrange(60))
    return value


def bases():
    rng = random.Random(1)
    for _ in range(150):
        items = rng.choices(range(60), k=rng.choice([0, 3, 20, 300]))
        yield SortedList(items, rng.choice([None, tens])), rng


def test_freeze_keeps_the_order_and_thaw_gives_a_list():
    frozen = freeze(SortedList([{"score": 2}, {"score": 1}], score))
    assert (type(frozen), frozen.key, type(frozen[0])) == (SortedList, score, Map)
    assert freeze(frozen) is frozen
    assert json.dumps(thaw(frozen)) == json.dumps(frozen, default=json_default)
    assert "SortedList of 2" in to_dot(frozen)


def test_a_path_update_moves_an_item_only_if_it_must():
    players = board(a=1, b=1, c=2, d=3)
    assert names(set_in(players, [0, "note"], "x")) == "abcd"
    assert names(set_in(players, [0, "score"], 2)) == "bcad"
    assert names(delete_in(players, [-1])) == "abc"
    with pytest.raises(TypeError):
        set_in(players, [0, "score"], "high")


def test_patches_give_the_new_version():
    for old, rng in bases():
        new = edited(old, rng)
        for patch in diff(old, new), diff(old, new, moves=True):
            for result in patch.apply(old), apply_json_patch(old, patch.to_json_patch()):
                assert (list(result), result.key) == (list(new), new.key)
                check_tree(result._root, ties=True)
            assert patch.invert().apply(new) == old


def test_a_patch_of_another_list_keeps_it_sorted_or_is_refused():
    assert diff(SortedList([1]), SortedList([1, 2])).apply(SortedList([5, 6])) == [2, 5, 6]
    with pytest.raises(PatchError):
        diff(SortedList([1]), SortedList()).apply(SortedList([5]))
    operations = [{"op": "replace", "path": "/0", "value": 9}, {"op": "remove", "path": "/1"}]
    assert apply_json_patch(SortedList([1, 2, 3]), operations) == [3, 9]


def test_patches_merges_and_drafts_call_the_key_only_for_what_changed():
    calls = []
    base = SortedList(range(20_000), lambda number: calls.append(number) or number)
    ours, theirs = base.add(5).remove(9000), base.add(15_000).remove(70)
    calls.clear()
    patch = diff(base, ours)
    assert len(patch) == 2
    assert patch.apply(base) == ours == apply_json_patch(base, patch.to_json_patch())
    assert merge(base, ours, theirs) == produce(ours, lambda d: (d.add(15_000), d.remove(70)))
    assert len(calls) < 20


def test_a_draft_acts_as_the_mutable_sorted_list():
    def recipe(target, seed, seen):
        rng = random.Random(seed)
        for _ in range(30):
            item, index = [rng.randrange(5), rng.randrange(3)], rng.randrange(-9, 9)
            name, *arguments = rng.choice(
                [(verb, item) for verb in ("add", "add", "remove", "discard", "index", "count")]
                + [("bisect_left", item), ("bisect", item), ("__contains__", item)]
                + [("pop", index), ("__delitem__", slice(index, None, 4)), ("append", item)]
                + [("__getitem__", slice(index, None, -2)), ("islice", 1, index, True)]
                + [("irange", item, None, (False, True)), ("__lt__", [item])]
            )
            try:
                result = getattr(target, name)(*arguments)
                seen.append(repr(list(result) if name in ("irange", "islice") else result))
            except (IndexError, ValueError, NotImplementedError) as error:
                seen.append(type(error))

    for seed in range(60):
        items = [[number % 5, number % 3] for number in range(seed)]
        model, expected, seen = oracle.SortedList(items, itemgetter(0)), [], []
        recipe(model, seed, expected)
        start = freeze(SortedList(items, itemgetter(0)))
        result = produce(start, lambda d, seed=seed, seen=seen: recipe(d, seed, seen) or None)
        assert (seen, thaw(result)) == (expected, list(model))


def test_items_that_are_edited_in_a_draft_move_at_the_end():
    def recipe(players):
        for player in players:
            player["score"] = -player["score"]
        newcomer = {"id": "e", "score": 9}
        players.add(newcomer)
        newcomer["score"] = -9
        players.remove(players[1])

    assert names(produce(board(a=1, b=2, c=3, d=4), recipe)) == "edca"


def test_a_draft_that_ends_as_it_began_gives_the_original():
    value = SortedList([1, 2, 3])
    assert produce(value, lambda d: (d.add(2), d.remove(2))) is value
    assert produce(value, lambda d: list((d + [0]) * 2)) == [0, 0, 1, 1, 2, 2, 3, 3]


def test_a_merge_keeps_the_changes_of_both_sides():
    for base, rng in bases():
        ours, theirs = edited(base, rng), edited(base, rng)
        result = merge(base, ours, theirs)
        old, mine, other = Counter(base), Counter(ours), Counter(theirs)
        added, removed = (mine - old) | (other - old), (old - mine) | (old - other)
        assert Counter(result) == old + added - removed
        check_tree(result._root, ties=True)


def test_additions_at_one_place_are_all_kept_with_ours_first():
    base = SortedList([10, 30], tens)
    assert merge(base, base + [12, 25], base + [11, 25]) == [10, 12, 11, 25, 30]
    both = Map(queue=base.add(25))
    assert merge(Map(queue=base), both, both)["queue"] == [10, 25, 30]


def test_versions_of_one_item_are_merged():
    base = board(a=1, b=2, c=3)
    raised, noted = set_in(base, [0, "score"], 5), set_in(base, [0, "note"], "x")
    for result in merge(base, raised, noted), merge(base, noted, raised):
        assert (names(result), result[2]) == ("bca", {"id": "a", "score": 5, "note": "x"})
    for rival in set_in(base, [0, "score"], 6), base.delete(0):
        with pytest.raises(MergeConflict):
            merge(base, raised, rival)
    assert names(merge(base, base.delete(0), raised, resolve=lambda c: c.theirs)) == "bca"


def test_files_and_pickles_keep_every_version(tmp_path):
    rng = random.Random(2)
    states = [SortedList(rng.choices(range(60), k=200), tens)]
    history = History(states[0])
    with Store.open(tmp_path / "file", states[0], types=[tens]) as store:
        while len(states) < 20:
            state = edited(states[-1], rng)
            if state != states[-1]:
                states.append(state)
                store.commit(state)
                history = history.commit(state)
    history = pickle.loads(pickle.dumps(history))
    with Store.open(tmp_path / "file", types=[tens]) as store:
        for state in states[:0:-1]:
            assert (store.state, store.state.key, history.state) == (state, tens, state)
            store.undo()
            history = history.undo()


def test_a_base_in_dispute_over_the_order_of_ties_is_no_conflict():
    start = SortedList([10], tens)
    left, right = start.add(11), start.add(12)
    base = with_ancestor([start], [left], right, None, "words")
    ours, theirs = merge(start, left, right).add(13), merge(start, right, left).add(14).remove(10)
    assert len(base) == 2
    assert merge_over(base, ours, theirs, None, None, "words") == [11, 12, 13, 14]


@pytest.mark.parametrize(
    "use",
    [
        lambda x: list(reversed(x)),
        lambda x: (x.bisect_key_left(1), x.bisect_key_right(1)),
        lambda x: list(x.irange(None, 20, (True, False))),
        lambda x: list(x.irange(10, 20, (False, True), True)),
        lambda x: x.index(11, 2),
        lambda x: (x == [5], x == 5, x != [5, 11, 11, 12, 25]),
        lambda x: x.__delitem__(slice(2, 2)),
        lambda x: x.clear(),
        lambda x: len(x.__imul__(0)),
    ],
)
def test_each_method_of_a_draft(use):
    items, seen = [5, 11, 11, 12, 25], []
    model = oracle.SortedList(items, tens)
    result = produce(SortedList(items, tens), lambda draft: seen.append(use(draft)))
    assert (seen, list(result), result.key) == ([use(model)], list(model), tens)


def test_a_draft_refuses_an_update_that_its_key_function_interrupts():
    def key(number):
        if pending:
            pending.pop()()
        return number

    def recipe(draft):
        pending.append(lambda: draft.add(2))
        with pytest.raises(RuntimeError, match="changed during an update"):
            draft.add(3)

    pending = []
    assert produce(SortedList([1], key), recipe) == [1, 2]


@pytest.mark.parametrize("order", sorted(set(permutations([10, 11, 12, 12]))))
def test_removals_apply_to_ties_that_the_other_side_reordered(order):
    base, reordered = SortedList([10, 11, 12, 12], tens), SortedList(order, tens)
    for kept in [11, 12, 12], [10, 11, 12], [10, 11], [12]:
        fewer = SortedList(kept, tens)
        assert sorted(merge(base, reordered, fewer)) == kept
        assert sorted(merge(base, fewer, reordered)) == kept


def test_each_side_may_change_other_items():
    base = board(a=1, b=2, c=3)
    ours, theirs = set_in(base, [0, "score"], 5), base.delete(1).add(Map(id="d", score=0))
    assert names(merge(base, ours, theirs)) == names(merge(base, theirs, ours)) == "dca"


def test_counts_in_an_item_that_both_sides_changed_alike_are_added():
    base = SortedList([Map(id="a", score=1, wins=Bag("x"))], score)
    both = set_in(base, [0, "wins", "x"], 2)
    assert merge(base, both, both)[0]["wins"] == Bag("xxx")
