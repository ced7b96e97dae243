"""A damaged history is refused with our error and left as it is, or else it works.

Unless the checksums were made right again, all that is read is also what was written.
"""

import io
import os
import pickle
import shutil
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

import pytest

from persist import History, HistoryFileError, Map, Store
from persist.history._file._history_file import FEW_REVISIONS
from persist.history._inspection._cli import main
from tests.history.damage import damage_payload, damage_rows, damaged_bytes, repeatable, rewrite
from tests.history.test_fuzz_values import CHANGES, TYPES
from tests.history.tree_rules import check_history
from tests.support.mutation import bounded, outcomes

COMMANDS = "log", "log --json", "show", "show --json", "diff", "diff --json", "graph", "graph --svg"
TIME = 1e9 + 0.25
LEVELS = "bytes", "rows", "resealed rows", "payloads"


class Sample(NamedTuple):
    path: Path
    content: bytes
    history: History
    """As its writer had it in memory."""
    earlier: bytes = b""
    """The same file, some updates before."""


def opened(path, **options):
    def migrate(state, _):
        return state | {"migrated": True}

    return Store.open(path, types=TYPES, schema=1, migrate=migrate, **options)


def short_file(path):
    """It has two schemas, `meta`, edits, references, a branch, a tag, a merge and a lost root."""
    changes = CHANGES[:5] + CHANGES[8:10] + CHANGES[12:15]
    with Store.open(path, Map(enumerate(old for old, _ in changes)), types=TYPES) as store:
        for key in range(4):
            store.commit(store.state.set(key, changes[key][1]), f"step {key}", meta={"by": key})
    with opened(path, limit=8) as store:
        for key in range(4, len(changes)):
            store.commit(store.state.set(key, changes[key][1]), f"step {key}")
            if key == 7:
                store.tag("side")
                store.undo()
        store.merge("side")
        store.undo()
    return Sample(path, repeatable(path, TIME), store.history)


def long_file(path, head, limit=None):
    """It is read through a window."""
    store = Store(Map(n=0), limit)
    for number in range(1, FEW_REVISIONS + 12):
        store.commit(Map(n=number), meta={"by": number} if number % 4 == 0 else None)
        if number == head + 2:
            store.tag("side")
            store.undo()
    store.goto(head)
    store.backup(path, schema=1)
    return Sample(path, repeatable(path, TIME), store.history)


def growing_file(path, limit):
    """Its later updates are of every kind that `refresh` takes in."""
    with opened(path, initial=Map(n=0), limit=limit) as store:
        for number in range(1, 7):
            store.commit(Map(n=number), meta={"by": number})
        store.tag("moves", 2)
        store.tag("stays", 4)
        store.commit(Map(n="dragged"), coalesce="drag")
        earlier = shutil.copy(path, path.with_name("earlier"))
        store.cancel()
        store.commit(Map(n="amended"), record=False)
        store.tag("moves", 5)
        store.goto(3)
        for number in range(7, 12):
            store.commit(Map(n=3, m=number), meta={"by": number})
        store.merge("moves")
        store.undo()
    return Sample(path, repeatable(path, TIME), store.history, repeatable(earlier, TIME))


MAKERS = {
    "short": short_file,
    "long": lambda path: long_file(path, 490),
    "long, near its root": lambda path: long_file(path, 8, FEW_REVISIONS + 5),
    "growing": lambda path: growing_file(path, None),
    "growing, with a limit": lambda path: growing_file(path, 7),
}


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    return {
        name: make(tmp_path_factory.mktemp("fuzz") / "a.history") for name, make in MAKERS.items()
    }


def restore(sample):
    for name in os.listdir(sample.path.parent):
        os.unlink(sample.path.parent / name)
    sample.path.write_bytes(sample.content)
    return sample.path


def damage(rng, sample, level):
    path, near = restore(sample), sample.history.head.id
    if level == "bytes":
        path.write_bytes(damaged_bytes(rng, sample.content))
    elif level == "payloads":
        damage_payload(rng, path, near)
    else:
        damage_rows(rng, path, near, reseals=level == "resealed rows")


def run(path, command):
    name, *options = command.split()
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as errors:
        code = main([name, str(path), *options])
    assert code != 1 or path.name in errors.getvalue()
    return code


@contextmanager
def unchanged_if_refused(path, writes=False):
    """A writer marks the change counter in SQLite's header before it knows the outcome."""

    def content():
        data = path.read_bytes()
        return data[:24] + data[28:92] + data[96:] if writes else data

    before = content()
    try:
        yield
    except HistoryFileError:
        assert content() == before
        raise


def outline(history):
    """Read all of a history."""
    fields = attrgetter("id", "parents", "label", "state", "meta", "tags")
    revisions = list(map(fields, history.revisions.values()))
    redos = [node.redo for node in history._tree.kept()]
    return revisions, history.head.id, redos


def check(history, expected):
    found = outline(history)
    if len(history._tree.nodes) < 200:
        check_history(history)
    if expected is not None:
        assert found == outline(expected)
        assert {revision.time for revision in history.revisions.values()} == {TIME}


def use_whole(rng, sample, expected):
    path = sample.path
    with unchanged_if_refused(path), opened(path, **rng.choice([{}, {"readonly": True}])) as store:
        check(store.history, expected)
    with opened(path, limit=rng.choice([None, 2])) as store:
        for update in store.goto, store.commit:
            with unchanged_if_refused(path, writes=True):
                update(rng.choice(list(store.history.revisions)))
        if rng.random() < 0.3:
            with unchanged_if_refused(path, writes=True):
                store.compact()
    return store.history


def use_commands(rng, sample, expected):
    path, content = sample.path, sample.path.read_bytes()
    assert run(path, rng.choice(["check", *COMMANDS])) in (0, 1, 2)
    assert path.read_bytes() == content
    with unchanged_if_refused(path, writes=True):
        if run(path, "compact"):
            raise HistoryFileError(path)
    with opened(path, readonly=True) as store:
        check(store.history, expected)


def use_window(rng, sample, expected):
    path, model = sample.path, expected
    with unchanged_if_refused(path):
        store = opened(path)
    with store:
        for move in [rng.choice(["undo", "redo"])] * rng.choice([1, 4, 18]):
            if model is not None:
                for name in "state", "can_undo", "can_redo":
                    assert getattr(store, name) == getattr(model, name)
            if getattr(store, f"can_{move}"):
                with unchanged_if_refused(path, writes=True):
                    getattr(store, move)()
                model = model and getattr(model, move)()
        if rng.random() < 0.2:
            with unchanged_if_refused(path, writes=True):
                store.compact()
            assert store.history.revisions
        with unchanged_if_refused(path):
            check(store.history, model)
        with unchanged_if_refused(path, writes=True):
            store.commit("new")
    return store.history


def use_refresh(rng, sample, expected):
    path, damaged, is_shared = sample.path, sample.path.read_bytes(), rng.random() < 0.5
    path.write_bytes(sample.earlier)
    with opened(path, shared=is_shared, readonly=not is_shared) as store:
        before = store.history
        path.write_bytes(damaged)
        with unchanged_if_refused(path):
            try:
                store.refresh()
            except HistoryFileError:
                assert store.history == before
                path.write_bytes(sample.content)
                if expected is not None:  # the store goes on once the file is mended
                    assert store.refresh()
                    check(store.history, expected)
                path.write_bytes(damaged)
                raise
            check(store.history, expected)
        if is_shared:
            for update in store.goto, store.commit:
                with unchanged_if_refused(path, writes=True):
                    update(rng.choice(list(store.history.revisions)))


USES = [
    ("short", use_whole),
    ("short", use_commands),
    ("long", use_window),
    ("long, near its root", use_window),
    ("growing", use_refresh),
    ("growing, with a limit", use_refresh),
]


def damaged_file(rng, sample, use, level):
    damage(rng, sample, level)
    with bounded():
        try:
            written = use(rng, sample, sample.history if level in ("bytes", "rows") else None)
        except HistoryFileError as error:
            if sample.path.name not in str(error):
                raise
            return "refused"
        if written is not None:  # an update that returned is kept
            with opened(sample.path, readonly=True) as store:
                assert store.state == written.state
                assert list(store.history.revisions) == list(written.revisions)
    return "read"


@pytest.mark.parametrize(("name", "use"), USES)
def test_sound_files_pass(samples, name, use):
    def trial(rng):
        restore(samples[name])
        use(rng, samples[name], samples[name].history)
        return "read"

    assert outcomes(trial, 1) == {"read"}


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(("name", "use"), USES)
def test_damaged_files(samples, name, use, level):
    assert "refused" in outcomes(damaged_file, 10, samples[name], use, level)


@pytest.mark.parametrize(
    ("table", "key", "columns", "cause"),
    [
        ("head", 0, {"only": -1}, "out of range"),
        ("head", 0, {"generation": 2**63 - 1}, "out of range"),
        ("head", 0, {"next_revision": 2**63 - 1}, "out of range"),
        ("head", 0, {"revisions": b""}, "checksum"),
        ("revisions", 7, {"time": None}, "checksum"),
        ("revisions", 7, {"names": b'["", "a", "a"]'}, "repeats a tag"),
        ("revisions", 9, {"names": b'["", "side"]'}, "repeats a tag"),
        ("revisions", 11, {"merged": 10}, "its own parent"),
        ("revisions", 10, {"redo": -1}, "no redo"),
        ("states", 11, {"id": 2**63 - 1}, "out of range"),
        ("states", 11, {"size": 2**40}, "out of range"),
    ],
)
def test_rows_that_no_writer_makes(samples, table, key, columns, cause):
    path = restore(samples["short"])
    rewrite(path, table, key, **columns)
    with pytest.raises(HistoryFileError, match=cause):
        opened(path)


def test_gaps_between_ids_cost_nothing(samples):
    path, far = restore(samples["short"]), 2**50
    rewrite(path, "revisions", 11, id=far)
    rewrite(path, "revisions", 10, redo=far)
    rewrite(path, "head", 0, next_revision=2 * far)
    assert {run(path, command) for command in ["check", *COMMANDS]} == {0}
    with opened(path, limit=1) as store:
        store.redo()
        store.commit("new")
    with opened(path) as again:
        assert list(reversed(again.history.revisions)) == [2 * far, far]
        assert pickle.loads(pickle.dumps(store.history)) == store.history
