import pickle
from random import Random

import pytest

from persist import History, Map, MergeConflict, Set, Store, diff
from persist.history._tree._ancestors import nearest_common_ancestors
from tests.history.tree_rules import check_history


def put(history, **entries):
    return history.commit(history.state.update(entries))


def forked(limit=None):
    return put(put(History(Map(a=0, b=0), limit), a=1).tag("side").undo(), b=2)


def test_a_merge_has_both_parents():
    merged = forked().merge("side", label="join")
    assert (merged.state, merged.head.parents, merged.head.label) == (Map(a=1, b=2), (2, 1), "join")
    assert (merged.children(1), merged.undo().head.id) == ((3,), 2)
    assert pickle.loads(pickle.dumps(merged)) == merged
    assert all(merged.merge(id) is merged for id in range(4))


def test_a_merge_that_changes_nothing_is_recorded():
    history = put(put(History(Map()), a=1).undo(), a=1)
    merged = history.merge(1)
    assert merged.state is history.state
    assert merged.head.parents == (2, 1)


def test_a_resolved_conflict_does_not_return():
    history = put(forked(), a=5)
    with pytest.raises(MergeConflict):
        history.merge(1)
    history = history.merge(1, lambda conflict: conflict.ours).tag("main")
    history = put(history.goto(1), c=3)
    assert history.goto("main").merge(history.head.id).state == Map(a=5, b=2, c=3)


def test_a_merge_ends_coalescing():
    history = forked().commit(Map(a=0, b=3), coalesce="k").merge(1)
    assert history.commit(Map(), coalesce="k").undo().state == Map(a=1, b=3)


def test_a_freed_ancestor_is_reported():
    history = put(History(Map(), limit=2), trunk=1)
    history = put(history.goto(0), side=1)
    history = history.goto(1).merge(2).goto(1).merge(2)
    history = put(history, more=1)
    assert 2 not in history.revisions
    with pytest.raises(KeyError, match=r"revision 2, the nearest common ancestor .* was freed"):
        history.merge(3)


@pytest.mark.parametrize("seed", range(10))
def test_random_merges_gather_what_their_ancestors_added(seed):
    random, history, ancestors = Random(seed), History(Set()), [{0}]
    for _ in range(80):
        head, other, new = *random.choices(range(len(ancestors)), k=2), len(ancestors)
        history = history.goto(head)
        common = ancestors[head] & ancestors[other]
        nearest = sorted(common.difference(*(ancestors[id] - {id} for id in common)))
        assert list(nearest_common_ancestors(history._tree, (head,), other)) == nearest
        if nearest == [other]:
            assert history.merge(other) is history
            history = history.commit(history.state.add(new))
            ancestors.append(ancestors[head] | {new})
        else:
            expected = history.state | history.revisions[other].state
            history = history.merge(other)
            assert history.state == expected
            ancestors.append(ancestors[head] | ancestors[other] | {new})
        check_history(history)


def test_the_search_for_the_ancestor_stays_near():
    history, visited = History(0), []
    for state in range(1, 1000):
        history = history.commit(state)
    tree = history.undo().commit(-1)._tree

    class Watched:
        def find(self, id):
            visited.append(id)
            return tree.find(id)

    assert nearest_common_ancestors(Watched(), (1000,), 999) == (998,)
    assert visited == [1000, 999, 998]


def test_diff_takes_ids_and_tags():
    history = forked()
    assert list(history.diff("side", 2)) == list(diff(Map(a=1, b=0), Map(a=0, b=2)))
    assert history.diff(0, "side").apply(Map(a=0, b=0)) == Map(a=1, b=0)


@pytest.mark.parametrize(
    ("action", "error"),
    [
        (lambda history: history.merge(9), KeyError),
        (lambda history: history.diff(0, "unknown"), KeyError),
        (lambda history: history.merge(0, "ours"), TypeError),
        (lambda history: history.merge(0, label=1), TypeError),
        (lambda history: history.merge(0, key="name"), TypeError),
        (lambda history: history.merge(0, text="letters"), ValueError),
        (lambda history: history.merge(0, text=None), TypeError),
    ],
)
def test_bad_arguments(action, error):
    with pytest.raises(error):
        action(forked())


@pytest.mark.parametrize("method", ["merge", "revert", "goto"])
def test_a_revision_argument_must_be_an_id_or_a_tag(method):
    other = Store(0)
    for target in Store(1), History(1):
        for wrong in other, other.history, other.history.head, 1.0:
            with pytest.raises(TypeError, match=f"id .* or its tag .* {type(wrong).__name__}$"):
                getattr(target, method)(wrong)
