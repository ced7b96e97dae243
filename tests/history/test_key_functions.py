"""Files whose sorted containers are opened with another key function than they were stored with."""

from functools import partial
from operator import itemgetter

import pytest

from persist import HistoryFileError, SortedList, SortedMap, SortedSet, Store

SCORES = [(f"player {number:03}", number) for number in range(100)]


def named_alike(function):
    def key(score):
        return function(score)

    return key


by_name = named_alike(itemgetter(0))
best_first = named_alike(lambda score: -score[1])


def written(path, first, *changes):
    with Store.open(path, first, types=[best_first]) as store:
        for change in changes:
            store.update(change)
        return [list(revision.state) for revision in store.history.revisions.values()]


@pytest.mark.parametrize("key", [itemgetter(0), partial(len)])
def test_a_key_without_a_name_is_told_to_use_def(tmp_path, key):
    for types in [], [key]:
        with pytest.raises(TypeError, match="with def"):
            Store.open(tmp_path / "file", SortedList(SCORES, key), types=types)


def test_a_list_is_not_replayed_in_another_order(tmp_path):
    path = tmp_path / "file"
    written(path, SortedList(SCORES, best_first), lambda scores: scores.remove(SCORES[-1]))
    with pytest.raises(HistoryFileError, match="another order"):
        Store.open(path, types=[by_name])


def test_an_order_that_only_a_later_change_shows_is_noticed(tmp_path):
    path = tmp_path / "file"
    agreeing = [(name, -points) for name, points in SCORES]
    best = ("zoe", 5)
    changes = lambda scores: scores.add(best), lambda scores: scores.remove(best)
    written(path, SortedList(agreeing, best_first), *changes)
    with pytest.raises(HistoryFileError, match="another order"):
        Store.open(path, types=[by_name])


def test_a_migration_sorts_every_state_again(tmp_path):
    path = tmp_path / "file"
    states = written(path, SortedList(SCORES, best_first), lambda scores: scores.remove(SCORES[-1]))
    with Store.open(path, types=[by_name], schema=1, migrate=lambda state, _: state) as store:
        store.update(lambda scores: scores.add(("ann", 0)))
    with Store.open(path, types=[by_name], schema=1, migrate=lambda state, _: state) as store:
        found = [list(revision.state) for revision in store.history.revisions.values()]
    assert found == [*map(sorted, states), [("ann", 0), *SCORES[:-1]]]


@pytest.mark.parametrize(
    "first", [SortedSet(SCORES, key=best_first), SortedMap(dict.fromkeys(SCORES), key=best_first)]
)
def test_keys_take_the_new_order_unless_they_tie(tmp_path, first):
    path = tmp_path / "file"
    written(path, first, lambda scores: scores.discard(SCORES[-1]))
    with Store.open(path, types=[by_name]) as store:
        assert list(store.state) == SCORES[:-1]
    with pytest.raises(HistoryFileError, match="another order"):
        Store.open(path, types=[named_alike(len)])
