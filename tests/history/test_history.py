import copy
import gc
import pickle
import random
import time
import weakref

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import Bundle, RuleBasedStateMachine, invariant, rule

from persist import History, Map, NothingToRedoError, NothingToUndoError, Revision, Text, Vector
from tests.history.tree_rules import check_history
from tests.nested.values import edited, picture, random_value
from tests.support.memory import new_bytes, new_objects
from tests.support.rules import BrokenRuleError
from tests.support.users import Fuse, Index, InjectedError, Key


class Model:
    """An undo tree in dicts, where redo goes towards the descendant visited last."""

    def __init__(self, limit):
        self.limit, self.head, self.next, self.key = limit, 0, 1, None
        self.parent, self.state, self.label, self.tags = {0: None}, {0: "start"}, {0: ""}, {}
        self.visits = [0]

    def ancestors(self, id):
        while id in self.parent:
            yield id
            id = self.parent[id]

    def children(self, id):
        return tuple(child for child in self.parent if self.parent[child] == id)

    def redo_target(self):
        paths = (self.ancestors(visited) for visited in reversed(self.visits))
        return next((id for path in paths for id in path if self.parent[id] == self.head), None)

    def goto(self, id):
        self.head, self.key = id, None
        self.visits.append(id)

    def keep(self, ids):
        self.parent = {id: parent for id, parent in self.parent.items() if id in ids}
        self.tags = {name: id for name, id in self.tags.items() if id in ids}

    def commit(self, state, label, key):
        if state == self.state[self.head]:
            return
        if key is None or key != self.key:
            self.parent[self.next] = self.head
            self.goto(self.next)
            self.next += 1
        self.state[self.head], self.key = state, key
        self.label[self.head] = label or self.label.get(self.head, "")
        if self.limit is not None:
            root = list(self.ancestors(self.head))[: self.limit + 1][-1]
            self.keep({id for id in self.parent if root in self.ancestors(id)})


class HistoryMachine(RuleBasedStateMachine):
    versions = Bundle("versions")

    def __init__(self):
        super().__init__()
        self.pool = []

    @rule(target=versions, limit=st.sampled_from([None, None, 0, 1, 3]))
    def new(self, limit):
        self.pool.append((History("start", limit), Model(limit)))
        return self.pool[-1]

    @rule(target=versions, version=versions, steps=st.lists(st.integers(0, 999), max_size=12))
    def update(self, version, steps):
        history, model = version[0], copy.deepcopy(version[1])
        for step in steps:
            history = self.apply(history, model, step % 12, step // 12)
            check_history(history)
        self.pool.append((history, model))
        return self.pool[-1]

    def apply(self, history, model, action, number):
        ids = list(model.parent)
        if action < 5:
            arguments = number % 7, ["", "a", "b"][number % 3], [None, None, "k", "j"][number % 4]
            model.commit(*arguments)
            return history.commit(*arguments)
        if action < 7 and history.can_undo:
            model.goto(model.parent[model.head])
            return history.undo()
        if action == 7 and history.can_redo:
            model.goto(model.redo_target())
            return history.redo()
        if action == 8:
            name = "xyz"[number % 3]
            if model.tags.get(name) != model.head:
                model.tags[name], model.key = model.head, None
            return history.tag(name)
        if action == 9:
            return pickle.loads(pickle.dumps(history))
        if action == 10 and number % 4 == 0 and len(ids) > 1:
            model.keep({model.head})
            model.key = None
            return history.clear()
        model.goto(ids[number % len(ids)])
        return history.goto(model.head)

    @invariant()
    def every_version_matches_its_model(self):
        for history, model in self.pool:
            assert (history.head.id, history.state) == (model.head, model.state[model.head])
            assert history.tags == model.tags
            assert list(history.revisions) == list(model.parent)
            assert history.can_undo == (model.parent[model.head] in model.parent)
            assert history.can_redo == (model.redo_target() is not None)
            for id, revision in history.revisions.items():
                assert revision.parents == tuple({model.parent[id]} & model.parent.keys())
                assert (revision.state, revision.label) == (model.state[id], model.label[id])
                assert history.children(id) == model.children(id)


TestHistoryMachine = HistoryMachine.TestCase


def chain(length, limit=None):
    history = History(0, limit)
    for state in range(1, length):
        history = history.commit(state)
    return history


def test_the_checker_names_a_broken_rule():
    history = chain(3)
    history._tree.head.redo = 1
    with pytest.raises(BrokenRuleError, match="redo is a child"):
        check_history(history)


def test_revision_records():
    before = time.time()
    head = History("a").commit("b", "type").tag("v1").head
    assert before <= head.time <= time.time()
    assert head == Revision(1, (0,), "type", head.time, "b", ("v1",))
    assert pickle.loads(pickle.dumps(head)) == head


def test_revisions_reverse_as_a_dict_does():
    revisions = History("a").commit("b").undo().commit("c").revisions
    plain = dict(revisions)
    for view in lambda one: one, lambda one: one.values(), lambda one: one.items():
        assert list(view(revisions)) == list(view(plain))
        assert list(reversed(view(revisions))) == list(reversed(view(plain)))


def test_updates_that_change_nothing_return_self():
    history = History(1).tag("one")
    for same in history.commit(1), history.goto(0), history.tag("one"), history.clear():
        assert same is history
    assert len(history.commit(True).commit(1.0).revisions) == 3


def test_tags_move_and_go():
    history = chain(3).tag("end").tag("start", Index(0))
    assert history.goto("start").state == 0
    assert history.undo().tag("end").tags == {"start": 0, "end": 1}
    assert history.untag("end").tags == {"start": 0}
    assert history.untag("end").head.tags == ()


@pytest.mark.parametrize(
    ("action", "error", "message"),
    [
        (lambda h: h.goto(2).undo(), NothingToUndoError, "nothing to undo"),
        (lambda h: h.redo(), NothingToRedoError, "nothing to redo"),
        (lambda h: h.goto(0), KeyError, "revision 0 was freed"),
        (lambda h: h.goto(-1), KeyError, "no revision -1"),
        (lambda h: h.children(10**30), KeyError, "no revision 1000"),
        (lambda h: h.goto("nowhere"), KeyError, "tagged 'nowhere'"),
        (lambda h: h.untag("nowhere"), KeyError, "tagged 'nowhere'"),
        (lambda h: h.goto(1.0), TypeError, "float"),
        (lambda h: h.tag(3), TypeError, "a tag must be a str"),
        (lambda h: h.commit(9, None), TypeError, "a label must be a str"),
        (lambda h: h.revisions["x"], KeyError, "x"),
        (lambda h: History(0, -1), ValueError, "limit must be"),
    ],
)
def test_errors_name_their_cause(action, error, message):
    with pytest.raises(error, match=message):
        action(chain(5, limit=2))


def test_dead_ends_are_index_errors():
    assert issubclass(NothingToUndoError, IndexError)
    assert issubclass(NothingToRedoError, IndexError)


def test_a_coalesce_key_that_raises_changes_nothing():
    history = History(0).commit(1, coalesce=Key("k"))
    with pytest.raises(InjectedError):
        history.commit(2, coalesce=Key("k", fuse=Fuse(after=1)))
    assert history.commit(3, coalesce=Key("k")).undo().state == 0


class State:
    pass


def test_limit_frees_old_states_and_their_branches():
    history, alive = History(State(), limit=3), weakref.WeakSet()
    for _ in range(200):
        history = history.commit(State()).undo().commit(State())
        alive.update(revision.state for revision in history.revisions.values())
    gc.collect()
    assert len(alive) == len(history.revisions) == 7
    assert new_bytes(chain(5000, limit=3)) < 2 * new_bytes(chain(4))


def test_clear_frees_the_table():
    assert new_bytes(chain(20_000).goto(5).clear()) < 8000


@pytest.mark.parametrize("size", [1000, 30_000])
def test_updates_of_one_old_version_allocate_little(size):
    history = chain(size)
    star = History(0)
    for state in range(1, size):
        star = star.commit(state).undo()
    for old in history, history.goto(size // 2), star:
        for new in old.commit(-1), old.goto(3), old.tag("t"):
            assert len(new_objects(new, old)) < 60


def test_long_histories_pickle_copy_and_compare():
    history = chain(20_000).goto(7).commit("branch").tag("t")
    for clone in pickle.loads(pickle.dumps(history)), copy.deepcopy(history):
        assert clone == history
        assert hash(clone) == hash(history)
    assert history != history.undo()
    assert history.undo().redo() == history
    assert history.untag("t") != history


def test_text_picture():
    history = History(0).commit(1, "one").commit(2, "two").commit(3, "\x1b[2J\n").tag("old")
    history = history.goto(1).commit(4, "four").commit(5).commit(6).undo()
    assert history.to_text().splitlines() == [
        "o 0",
        "o 1 one",
        "+-o 2 two",
        r"| o 3 \x1b[2J\n [old]",
        "o 4 four",
        "@ 5",
        "o 6",
    ]


def test_a_pickle_holds_changes_and_its_versions_share_again():
    history = History(Map(text=Text("x" * 100_000), rows=Vector(range(1000))))
    for step in range(300):
        history = history.commit(history.state.set("text", history.state["text"].insert(step, "y")))
    data = pickle.dumps(history)
    assert len(data) < 200_000
    clone = pickle.loads(data)
    assert clone == history
    assert clone.state["rows"] is clone.goto(0).state["rows"]


def test_a_pickle_gives_every_state_back_exactly():
    rng = random.Random(0)
    history = History(Map(a=random_value(rng)))
    for _ in range(150):
        history = history.goto(rng.choice(list(history.revisions)))
        history = history.commit(edited(rng, history.state))
    for id, revision in pickle.loads(pickle.dumps(history)).revisions.items():
        assert picture(revision.state) == picture(history.revisions[id].state)


@pytest.mark.parametrize("count", [1, 2, 63, 64, 65, 200])
def test_a_run_of_commits_is_the_same_whether_or_not_it_is_read_on_the_way(count):
    def outline(history):
        return [(r.id, r.parents, r.label, r.state) for r in history.revisions.values()]

    unread = read = History(0).commit(-1).tag("side").undo()
    versions = []
    for n in range(1, count + 1):
        for state, label in (n + 0.5, f"step {n}"), (n, ""):
            unread, read = unread.commit(state, label, n), read.commit(state, label, n)
            assert read.head.id == n + 1
        assert (unread.can_undo, unread.can_redo, unread.tags) == (True, False, {"side": 1})
        versions.append(unread)
    branch = versions[count // 2].commit("branch")
    assert outline(unread) == outline(read)
    assert outline(branch)[:-1] == outline(read)[: count // 2 + 3]
    for n in range(count, 0, -1):
        assert (unread.state, unread.head.label) == (n, f"step {n}")
        unread = unread.undo()
    assert (unread.children(0), unread.redo().state) == ((1, 2), 1)


def test_revisions_are_viewed_copied_and_reversed_as_a_dict_is():
    revisions = chain(5, limit=2).revisions
    plain = dict(revisions)
    assert repr(revisions) == "<3 revisions from id 2>"
    assert pickle.loads(pickle.dumps(revisions)) == copy.copy(revisions) == plain
    for view in "keys", "values", "items":
        found, expected = getattr(revisions, view)(), getattr(plain, view)()
        assert list(reversed(found)) == list(reversed(expected))
