"""The File and Edit menus, case by case. `test_menu_model` tries them together."""

import logging
from dataclasses import dataclass

import pytest

from persist import HistoryFileError, SortedMap, Store, Text, set_in
from persist.history._tree import _baseline
from tests.history.test_store import add, labels, store  # noqa: F401 (a fixture)

# ruff: noqa: F811


@dataclass(frozen=True, eq=False)
class Point:
    x: float


@pytest.mark.parametrize(
    ("first", "other"),
    [
        (1, True),
        (0.0, -0.0),
        (float("nan"), 1.0),
        (Point(1), Point(2)),
        ({"a": 1, "b": 2}, {"b": 2, "a": 1}),
        (Text("ab"), Text("ba")),
        ({1}, {2}),
        ([1, [2]], [1, [2, 3]]),
    ],
)
def test_going_back_is_judged_by_contents_types_and_order(first, other):
    store = Store({"value": first})
    store.commit({"value": other}, coalesce="drag")
    assert (store.is_modified, store.can_undo) == (True, True)
    store.commit({"value": Point(1) if isinstance(first, Point) else first}, coalesce="drag")
    assert (store.is_modified, store.can_undo) == (False, False)


def test_a_long_run_is_not_compared_whole_at_each_step(monkeypatch):
    comparisons, compare = [], _baseline.delta_between
    monkeypatch.setattr(
        _baseline, "delta_between", lambda *pair: comparisons.append(1) or compare(*pair)
    )
    store = Store({"cells": [0] * 300})
    for at in range(300):
        store.commit(set_in(store.state, ["cells", at], 1), coalesce="paint")
        assert store.is_modified
    assert len(comparisons) <= 2


def test_cancel_in_a_long_file_restores_redo(tmp_path):
    long = Store(0)
    for n in range(1, 700):
        long.commit(n, f"to {n}")
    long.undo()
    long.backup(tmp_path / "h")
    with Store.open(tmp_path / "h") as store:
        store.commit(-1, "drag", coalesce="drag")
        store.commit(-2, coalesce="drag")
        assert (store.cancel(), store.undo_label, store.redo_label) == (698, "to 698", "to 699")
        store.commit(-1, coalesce="drag")
        assert len(store.history.revisions) == 701
        store.commit(698, coalesce="drag")
    with Store.open(tmp_path / "h") as store:
        assert (store.redo(), list(store.history.revisions)) == (699, list(range(700)))


@pytest.mark.parametrize(
    "name", ["cancel", "mark_saved", "clear_history", "compact", "refresh", "save_as", "backup"]
)
def test_menu_calls_are_refused_in_a_transaction_and_after_close(store, tmp_path, name):
    arguments = [tmp_path / "copy"] * (name in ("save_as", "backup"))
    with store.transaction(), pytest.raises(RuntimeError, match=f"{name} is not possible"):
        getattr(store, name)(*arguments)
    store.close()
    with pytest.raises(ValueError, match="closed"):
        getattr(store, name)(*arguments)
    assert not (tmp_path / "copy").exists()


def test_save_as_goes_on_in_the_new_file_and_backup_does_not(store, tmp_path):
    store.update(add, "one")
    store.backup(tmp_path / "backup")
    assert store.is_modified
    shown = []
    store.watch(lambda seen: shown.append(seen.is_modified))
    store.save_as(tmp_path / "new", types=[Point])
    store.commit({"n": Point(2)}, "two")
    assert shown == [False, True]
    store.close()
    with Store.open(tmp_path / "new", types=[Point]) as new, Store.open(tmp_path / "backup") as old:
        assert (labels(new), labels(old)) == (["", "one", "two"], ["", "one"])
        assert (new.generation, old.generation) == (2, 1)


def test_save_as_frees_the_old_file_and_works_from_a_reader(tmp_path):
    with Store.open(tmp_path / "a", 0) as store:
        store.save_as(tmp_path / "b")
        store.commit(1)
        with Store.open(tmp_path / "a") as old:
            assert old.state == 0
        with Store.open(tmp_path / "b", readonly=True) as reader:
            reader.save_as(tmp_path / "c")
            assert (reader.commit(2), reader.undo(), store.state) == (2, 1, 1)


@pytest.mark.parametrize("name", ["save_as", "backup"])
def test_a_save_that_fails_changes_nothing(store, tmp_path, name):
    save, path, shown = getattr(store, name), tmp_path / "taken", []
    store.update(add)
    store.watch(shown.append)
    path.write_text("mine")
    with pytest.raises(FileExistsError):
        save(path)
    with pytest.raises(FileNotFoundError):
        save(tmp_path / "no" / "folder")
    assert (path.read_text(), shown, store.is_modified) == ("mine", [], True)
    save(path, overwrite=True)
    assert Store.open(path, readonly=True).state == store.state


def test_clear_history_leaves_no_forgotten_text(tmp_path):
    path = tmp_path / "h"
    with Store.open(path, {"text": "first secret"}) as store:
        store.commit({"text": "kept"}, record=False)
        store.clear_history()
        assert b"secret" not in path.read_bytes()
        store.commit({"text": "second secret"}, "secret label", meta={"by": "secret author"})
        store.commit({"text": "last"}, coalesce="typing")
        store.clear_history()
        assert b"secret" not in path.read_bytes()
        assert (store.cancel(), store.can_undo) == ({"text": "last"}, False)


def test_a_reader_can_mark_but_not_clear(tmp_path):
    with Store.open(tmp_path / "h", 0) as writer:
        reader, shown = Store.open(tmp_path / "h", readonly=True), []
        reader.watch(lambda seen: shown.append(seen.is_modified))
        writer.commit(1)
        reader.refresh()
        reader.mark_saved()
        with pytest.raises(HistoryFileError, match="read-only"):
            reader.clear_history()
        assert (shown, reader.can_undo) == ([True, False], True)


def test_a_watcher_may_update_raise_and_stop(store, caplog):
    shown = []
    store.watch(lambda _: 1 / 0)
    store.watch(Store.mark_saved)
    stop = store.watch(lambda seen: shown.append((seen is store, seen.is_modified)))
    with caplog.at_level(logging.ERROR, "persist"), store.transaction():
        store.update(add)
        assert (store.is_modified, shown) == (True, [])
    assert shown == [(True, False)] * 2
    assert "a watcher of a Store raised" in caplog.text
    stop()
    store.undo()
    assert len(shown) == 2


def test_a_watcher_cannot_be_async(store):
    async def watcher(store):
        pass

    with pytest.raises(TypeError, match="a watcher must do its work"):
        store.watch(watcher)


@pytest.mark.parametrize(
    ("option", "value", "error"),
    [
        ("schema", -1, ValueError),
        ("schema", "2", TypeError),
        ("migrate", 2, TypeError),
        ("timeout", -1, ValueError),
        ("timeout", float("nan"), ValueError),
        ("timeout", "1", TypeError),
    ],
)
def test_a_bad_option_makes_no_file(tmp_path, option, value, error):
    with pytest.raises(error):
        Store.open(tmp_path / "h", 0, **{option: value})
    assert list(tmp_path.iterdir()) == []


def test_cancel_with_a_key_spares_the_drag_before():
    store = Store(0)
    store.commit(1, "first", coalesce=("drag", 1))
    generation = store.generation
    assert (store.cancel(("drag", 2)), store.generation) == (1, generation)
    store.commit(2, coalesce=("drag", 1))  # the first drag can still go on
    store.commit(3, "second", coalesce=("drag", 2))
    assert store.cancel(("drag", 1)) == 3
    assert (store.cancel(("drag", 2)), store.undo_label, store.undo()) == (2, "first", 0)


def test_mark_saved_restores_the_mark_of_an_earlier_revision(tmp_path):
    with Store.open(tmp_path / "h", 0) as store:
        store.commit(1)
        store.tag("saved")
        store.commit(2)
    with Store.open(tmp_path / "h") as store:
        seen = []
        store.watch(lambda store: seen.append(store.is_modified))
        store.mark_saved("saved")
        assert (store.state, seen) == (2, [True])
        with pytest.raises(KeyError, match="no revision"):
            store.mark_saved("missing")
        store.undo()
        store.mark_saved(0)
        store.mark_saved()
        assert seen == [True, False, True, False]


def test_path_follows_save_as_and_not_backup(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Store(0) as store:
        store.backup("copy")
        assert store.path is None
        store.save_as("first")
        assert store.path == str(tmp_path.resolve() / "first")
    with Store.open("copy", readonly=True) as store:
        assert store.path == str(tmp_path.resolve() / "copy")


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("content", ["junk", "nothing", "an older copy"])
def test_saving_to_a_file_that_was_overwritten_in_place_is_no_success(tmp_path, content, shared):
    path = tmp_path / "h"
    with Store.open(path, 0, shared=shared) as store:
        contents = {"junk": b"junk" * 3000, "nothing": b"", "an older copy": path.read_bytes()}
        store.commit(1)
        path.write_bytes(contents[content])
        with pytest.raises(HistoryFileError):
            store.save_as(path, overwrite=True)
        assert (store.state, store.is_modified) == (1, True)


@pytest.mark.parametrize("later", [{2: "a"}, {"1": "a"}], ids=["another key", "another type"])
def test_a_state_that_lacks_the_place_of_the_last_change_is_still_compared(later):
    store = Store(SortedMap({1: "a"}))
    for state, is_modified in ({1: "b"}, True), (later, True), ({1: "a"}, False):
        store.commit(SortedMap(state))
        assert store.is_modified is is_modified


def test_a_saved_history_keeps_a_merge_that_changed_nothing(tmp_path):
    store = Store({"n": 0})
    store.commit({"n": 1})
    store.undo()
    store.commit({"n": 1})
    store.merge(1)
    store.backup(tmp_path / "h")
    with Store.open(tmp_path / "h") as saved:
        assert (saved.history, saved.history.head.parents) == (store.history, (2, 1))


def test_a_folder_is_not_overwritten(store, tmp_path):
    (tmp_path / "folder").mkdir()
    with pytest.raises(HistoryFileError, match="cannot be overwritten: it is no regular file"):
        store.save_as(tmp_path / "folder", overwrite=True)
    assert (tmp_path / "folder").is_dir()
