"""Several stores on one file."""

import os
import random
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from persist import HistoryFileError, HistoryLockedError, MergeConflict, Store
from persist.history._file import _queries
from persist.history._file._history_file import read_history
from tests.history import test_stored_formats as pinned
from tests.history.tree_rules import check_history
from tests.support.process import run_python


@pytest.fixture
def path(tmp_path):
    return tmp_path / "shared.history"


def random_step(store, rng):
    store.refresh()
    action, ids = rng.randrange(12), list(store.history.revisions)
    if action < 5:
        options = rng.choice([{}, {"meta": {"by": action}}, {"coalesce": 1}, {"record": False}])
        with store.edit(f"step {action}", **options) as draft:
            draft[rng.randrange(5)] = rng.random()
    elif action == 5:
        store.goto(rng.choice(ids))
    elif action == 6 and store.can_undo:
        store.undo()
    elif action == 7 and store.can_redo:
        store.redo()
    elif action == 8:
        store.tag(rng.choice("ab"), rng.choice(ids))
    elif action == 9:
        with suppress(MergeConflict, KeyError):
            store.merge(rng.choice(ids), lambda conflict: conflict.theirs)
    elif action == 10:
        store.commit({"dragged": rng.random()}, coalesce="drag")
        store.cancel()
    elif rng.random() < 0.3:
        rng.choice([store.clear_history, store.compact])()


@pytest.mark.parametrize("limit", [None, 0, 3])
@pytest.mark.parametrize("seed", range(3))
def test_what_is_taken_in_is_what_a_new_reader_finds(path, limit, seed, monkeypatch):
    monkeypatch.setattr(_queries, "LOGGED_GENERATIONS", 12)
    monkeypatch.setattr(_queries, "MOST_LOGGED_IDS", 6)
    rng = random.Random(seed)
    with (
        Store.open(path, {}, limit=limit, shared=True) as one,
        Store.open(path, limit=limit, shared=True) as other,
        Store.open(path, readonly=True) as reader,
    ):
        for _ in range(40):
            store = rng.choice([one, other])
            for _ in range(rng.choice([1, 1, 4])):
                random_step(store, rng)
            expected = read_history(path)
            for follower in rng.sample([one, other, reader], rng.choice([0, 1, 1, 3])):
                follower.refresh()
                history = follower.history
                check_history(history)
                assert dict(history.revisions) == dict(expected.revisions)
                assert (history.head, history.tags) == (expected.head, expected.tags)
                assert history.to_text() == expected.to_text()


def test_taking_in_reads_only_what_is_new(path):
    with Store.open(path, 0, shared=True) as one, Store.open(path, shared=True) as other:
        for number in range(1, 40):
            one.commit(number)
        other.refresh()
        before = other.history._tree
        one.commit(40, coalesce=1)
        one.commit(41, coalesce=1)
        one.tag("early", 3)
        other.refresh()
        after = other.history._tree
        assert [id for id in range(41) if after.find(id) is not before.find(id)] == [3, 39, 40]


def test_sharers_go_on_after_one_has_upgraded_the_file_by_compacting(path):
    shutil.copy(pinned.FOLDER / "format-1.history", path)
    with (
        Store.open(path, types=pinned.TYPES, shared=True) as one,
        Store.open(path, types=pinned.TYPES, shared=True) as other,
    ):
        one.compact()
        other.commit("new")
        one.refresh()
        assert (one.state, one.undo()["text"]) == ("new", "help")


def test_sharers_and_sole_writers_keep_each_other_out(path):
    with Store.open(path, 0), pytest.raises(HistoryLockedError, match="shared=True"):
        Store.open(path, shared=True)
    with Store.open(path, shared=True), pytest.raises(HistoryLockedError):
        Store.open(path)


def test_an_update_gives_up_after_its_timeout(path):
    with (
        Store.open(path, 0, shared=True) as one,
        Store.open(path, shared=True, timeout=0.05) as other,
    ):
        with one.transaction():
            one.commit(1)
            with pytest.raises(HistoryLockedError, match="timeout"):
                other.commit(5)
        assert other.update(lambda number: number + 1) == 2


def test_a_shared_file_that_is_replaced_takes_no_commit(path, tmp_path):
    with Store.open(path, 0, shared=True) as store:
        store.backup(tmp_path / "copy")
        store.commit(1)
        os.replace(tmp_path / "copy", path)
        with pytest.raises(HistoryFileError, match="replaced"):
            store.commit(2)
    assert read_history(path).state == 0


WORKER = """
import os, sys
from persist import Store
path, name, goal = sys.argv[1], sys.argv[2], int(sys.argv[3])
with Store.open(path, {"count": 0}, shared=True, timeout=60) as store:
    while store.state.get(name, 0) < goal:
        with store.edit() as state:
            state["count"] += 1
            state[name] = state.get(name, 0) + 1
        os.write(1, b"%d\\n" % store.state["count"])
"""


@pytest.mark.skipif(os.name != "posix", reason="it kills by signal")
def test_no_acknowledged_increment_is_lost_when_workers_are_killed(path, tmp_path):
    goal, rng, kills = int(os.environ.get("PERSIST_INCREMENTS", 150)), random.Random(0), 0
    with open(tmp_path / "acknowledged", "ab") as log:

        def start(name):
            command = [sys.executable, "-c", WORKER, str(path), name, str(goal)]
            return subprocess.Popen(command, stdout=log)

        workers = {name: start(name) for name in "abcd"}
        while running := [name for name, one in workers.items() if one.poll() is None]:
            size = os.fstat(log.fileno()).st_size
            time.sleep(rng.uniform(0.05, 0.3))
            if os.fstat(log.fileno()).st_size > size:
                worker = workers[name := rng.choice(running)]
                worker.kill()
                if worker.wait() == -signal.SIGKILL:
                    workers[name], kills = start(name), kills + 1
    assert [worker.returncode for worker in workers.values()] == [0] * 4
    acknowledged = [int(line) for line in (tmp_path / "acknowledged").read_text().split()]
    history = read_history(path)
    assert history.state == {"count": 4 * goal, **dict.fromkeys("abcd", goal)}
    assert len(history.revisions) == 4 * goal + 1
    # A worker can be killed between its commit and its word of it.
    assert len(set(acknowledged)) == len(acknowledged) >= 4 * goal - kills
    assert kills > 0


@pytest.mark.skipif(os.name != "posix", reason="it forks")
def test_a_forked_worker_can_write_through_a_shared_store(path):
    run_python(
        """
        import os, sys
        from persist import Store
        with Store.open(sys.argv[1], 0, shared=True) as store:
            store.commit(1)
            child = os.fork()
            for _ in range(10):
                store.update(lambda count: count + 1)
            if child:
                assert os.waitpid(child, 0)[1] == 0
        """,
        path,
    )
    assert read_history(path).state == 21


def test_a_writer_that_does_not_share_is_told_of_sharing(tmp_path):
    path = tmp_path / "file"
    with Store.open(path, 0, shared=True), pytest.raises(HistoryLockedError, match="shared=True"):
        Store.open(path)
