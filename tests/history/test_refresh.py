"""What `refresh` makes of a file that is no longer the one that the store read."""

import os
import shutil

import pytest

from persist import HistoryFileError, Store

pytestmark = pytest.mark.skipif(os.name != "posix", reason="replaces files that are open")


def write(path, word, commits):
    with Store.open(path, [word]) as store:
        for _ in range(commits):
            store.commit(store.state.append(word))
        return store.history


def test_a_store_that_nobody_else_can_write_to_has_nothing_to_take_in(tmp_path):
    for store in Store(0), Store.open(tmp_path / "h", 0):
        with store:
            store.commit(1)
            assert (store.refresh(), store.state) == (False, 1)


@pytest.mark.parametrize("put", [os.replace, shutil.copyfile])
@pytest.mark.parametrize("commits", [1, 3, 6])
@pytest.mark.parametrize("is_related", [False, True])
def test_a_reader_follows_another_history_that_is_put_in_place(tmp_path, put, commits, is_related):
    path, other = tmp_path / "h", tmp_path / "other"
    write(path, "ours", 0)
    if is_related:
        shutil.copy(path, other)
    ours, theirs = write(path, "ours", 3), write(other, "theirs", commits)
    with Store.open(path, readonly=True) as reader:
        before = reader.history
        put(other, path)
        assert reader.refresh()
        assert (reader.state, reader.history, before) == (theirs.state, theirs, ours)


@pytest.mark.parametrize("commits", [1, 6])
def test_a_sharer_refuses_another_history_that_is_copied_over_its_own(tmp_path, commits):
    path, other = tmp_path / "h", tmp_path / "other"
    ours, _ = write(path, "ours", 3), write(other, "theirs", commits)
    with Store.open(path, shared=True) as store:
        shutil.copyfile(other, path)
        for use in store.refresh, lambda: store.commit("new"):
            with pytest.raises(HistoryFileError, match="replaced by another copy"):
                use()
        assert store.history == ours
    assert path.read_bytes() == other.read_bytes()
