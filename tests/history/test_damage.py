"""Kinds of damage that need a check of their own, one case of each."""

import codecs
import pickle
import zlib
from fractions import Fraction

import pytest

from persist import Focus, History, HistoryFileError, Map, Store, Vector, diff
from persist.geometry import KdTree
from persist.graphs import Graph, PQTree
from persist.history._file._codec import Codec
from persist.history._file._queries import Query
from persist.sets import IntersectionIndex, PartitionFamily, SplitFind, UnionFind
from persist.strings import Trie
from persist.versioning import PersistentArray, versioned
from tests.history.damage import connected, parsed, rewrite, written
from tests.history.test_fuzz import (
    MAKERS,
    check,
    opened,
    restore,
    run,
    samples,  # noqa: F401 (a fixture)
    unchanged_if_refused,
)
from tests.history.test_fuzz_values import decoded
from tests.support.mutation import bounded

HUGE = range(2**62)


@pytest.fixture
def sample(samples, request):  # noqa: F811
    restore(samples[request.param])
    return samples[request.param]


def using(name):
    assert name in MAKERS
    return pytest.mark.parametrize("sample", [name], indirect=True)


def execute(path, statement):
    with connected(path) as connection:
        return connection.execute(statement).fetchall()


def behind(sample, **options):
    """Open a store that has yet to see the later updates of a file."""
    content = sample.path.read_bytes()
    sample.path.write_bytes(sample.earlier)
    store = opened(sample.path, **options or {"readonly": True})
    sample.path.write_bytes(content)
    return store


@using("growing")
def test_refresh_notices_each_lost_row_of_changes(sample):
    generations = execute(sample.path, "SELECT generation FROM changes WHERE generation > 9")
    assert len(generations) > 3
    for (generation,) in generations:
        execute(restore(sample), f"DELETE FROM changes WHERE generation = {generation}")
        with behind(sample) as store:
            assert store.refresh()
            check(store.history, sample.history)


@using("growing")
@pytest.mark.parametrize("damage", ["DELETE FROM changes", "UPDATE changes SET checksum = 0", None])
def test_refresh_reads_only_the_news_once_a_write_has_mended_the_tally(sample, damage, monkeypatch):
    if damage:
        execute(sample.path, f"{damage} WHERE generation = {2**60}")
    with opened(sample.path, shared=True) as one, opened(sample.path, shared=True) as other:
        one.commit("mends")
        other.refresh()
        monkeypatch.delattr(Query, "whole")
        for number, store in enumerate([one, other, other, one]):
            store.tag(f"tag {number}", number)
        other.refresh()
        assert other.history == one.history


@using("growing")
@pytest.mark.parametrize(
    ("table", "key", "columns", "cause"),
    [
        ("head", 0, {"next_revision": 3}, "out of range"),
        ("head", 0, {"next_revision": 12}, "out of range"),
        ("revisions", 9, {"state": -1}, "state of revision 9 is missing"),
        ("revisions", 9, {"parent": 50}, "parent of revision 9 is missing"),
        ("head", 0, {"revisions": 5}, "does not fit its revisions"),
        ("revisions", 9, {"redo": 2}, "not its child"),
        ("revisions", 3, {"redo": 50}, "not its child"),
        ("revisions", 9, {"names": b'["", "stays"]'}, "repeats a tag"),
    ],
)
def test_refresh_checks_what_opening_does(sample, table, key, columns, cause):
    rewrite(sample.path, table, key, **columns)
    with behind(sample) as store:
        before = store.history
        with pytest.raises(HistoryFileError, match=cause):
            store.refresh()
        assert store.history == before


@using("long, near its root")
def test_a_window_does_not_take_a_lost_root_for_a_dropped_one(sample):
    with opened(sample.path) as store:
        assert store.state == sample.history.state
    execute(sample.path, "DELETE FROM revisions WHERE id = (SELECT min(id) FROM revisions)")
    with pytest.raises(HistoryFileError, match="is missing"):
        opened(sample.path)


@using("long")
def test_a_window_refuses_a_cycle(sample):
    rewrite(sample.path, "revisions", 490, parent=490, redo=490)
    with pytest.raises(HistoryFileError, match="do not form a line"):
        opened(sample.path)


@using("long")
def test_compacting_through_a_window_keeps_the_state_of_a_lost_revision(sample):
    execute(sample.path, "DELETE FROM revisions WHERE id = 100")
    with (
        opened(sample.path) as store,
        pytest.raises(HistoryFileError, match="is damaged"),
        unchanged_if_refused(sample.path, writes=True),
    ):
        store.compact()


@using("growing")
@pytest.mark.parametrize("command", ["check", "compact"])
@pytest.mark.parametrize("part", ["page", "row"])
def test_checking_and_compacting_find_damage_that_reading_does_not_meet(sample, command, part):
    path = sample.path
    if part == "row":
        execute(path, "UPDATE changes SET checksum = 0 WHERE generation < 20")
    else:
        [(page,)] = execute(path, "SELECT rootpage FROM sqlite_master WHERE name = 'changes'")
        at = (page - 1) * 1024
        path.write_bytes(sample.content[:at] + bytes(1024) + sample.content[at + 1024 :])
    pages = path.read_bytes()[100:]
    assert (run(path, "log"), run(path, command)) == (0, 1)
    assert path.read_bytes()[100:] == pages


@pytest.mark.parametrize("sample", ["growing", "long"], indirect=True)
@pytest.mark.parametrize("shared", [False, True])
def test_a_page_that_calls_its_rows_free_space_is_read_but_not_written(sample, shared):
    [(page,)] = execute(sample.path, "SELECT rootpage FROM sqlite_master WHERE name = 'head'")
    at = (page - 1) * 1024 + 5  # where its rows start
    sample.path.write_bytes(sample.content[:at] + (1024).to_bytes(2) + sample.content[at + 2 :])
    with pytest.raises(HistoryFileError, match="damaged"), unchanged_if_refused(sample.path):
        opened(sample.path, shared=shared)
    with opened(sample.path, readonly=True) as store:
        check(store.history, sample.history)


@using("growing")
@pytest.mark.parametrize("column", ["generation", "next_state"])
def test_no_write_counts_past_what_can_be_read(sample, column):
    rewrite(sample.path, "head", 0, **{column: 2**60 - 1})
    with opened(sample.path) as store, pytest.raises(HistoryFileError, match="no room"):
        store.commit("new")
    with opened(sample.path) as store:
        check(store.history, sample.history)


@using("short")
@pytest.mark.parametrize(
    "saved",
    [
        lambda data: codecs.BOM_UTF8 + data,
        lambda data: data + b"\n",
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\0", b" "),
        lambda data: data.decode("latin-1").encode(),
        lambda data: data.decode("latin-1").encode("utf-16"),
    ],
)
def test_a_file_that_was_saved_as_text_is_refused(sample, saved):
    sample.path.write_bytes(saved(sample.content))
    with pytest.raises(HistoryFileError, match=r"is damaged|is not a history file"):
        opened(sample.path)
    assert sample.path.read_bytes() == saved(sample.content)


def named(name, **parts):
    """Encode a named type with any parts."""
    [(_, body)] = parsed(Codec(()).encode_value((name, *[x for p in parts.items() for x in p])))
    return written([(0x3D, body)])


@pytest.mark.parametrize(
    "data",
    [
        named("sets.SplitFind", elements=HUGE, cuts=()),
        named("sets.UnionFind", groups=(HUGE,), method="path-copying"),
        named("strings.SuffixTree", arguments=HUGE),
        named("search.VebLayoutTree", arguments=(HUGE,)),
        named("versioning.PersistentArray", items=HUGE),
        named("kinds.wholes.bytearray", data=HUGE),
    ],
    ids=range(6),
)
def test_a_range_in_the_place_of_items_fills_no_memory(data):
    with bounded(), pytest.raises(HistoryFileError, match="range in the place"):
        decoded(None, data, ())


def test_nor_does_a_change_that_puts_it_there():
    codec = Codec(())
    [key, huge] = parsed(codec.encode_value("data") + codec.encode_value(HUGE))
    change = written([(0x60, [key, (0x50, None), huge])])
    with bounded(), pytest.raises(HistoryFileError, match="range in the place"):
        decoded(codec.encode_value(bytearray(b"ab")), change, ())


@pytest.mark.parametrize(
    "make",
    [
        lambda item: SplitFind([item, 1]),
        lambda item: UnionFind.from_groups([[item, 1]]),
        lambda item: PartitionFamily([item, 1]).add([[item], [1]]),
        lambda item: IntersectionIndex({item: [item]}),
        lambda item: PersistentArray([item]),
        lambda item: PersistentArray.filled(900, item),
        lambda item: PQTree([item, 1, 2]),
        lambda item: Graph([(item, 1)]),
        lambda item: Trie(a=item),
        lambda item: Focus(Map(a=item), ["a"]),
        lambda item: diff(Vector([1]), Vector([item])),
        lambda item: History(item).commit(1),
        lambda item: versioned([item]),
    ],
)
def test_a_long_range_can_be_held(make):
    data = Codec(()).encode_value(make(HUGE))
    with bounded():
        again = Codec(()).encode_value(decoded(None, data, ()))
    assert len(again) == len(data)
    assert Codec(()).encode_value(HUGE) in again


def test_an_array_can_hold_a_long_range():
    cells = pytest.importorskip("numpy").empty(1, object)
    cells[0] = HUGE
    assert decoded(None, Codec(()).encode_value(cells), ())[0] == HUGE


def test_a_fraction_is_not_parsed_from_text():
    assert decoded(None, Codec(()).encode_value(Fraction(1, 3)), ()) == Fraction(1, 3)
    with pytest.raises(HistoryFileError, match="damaged"):
        decoded(None, named("kinds.fractions.Fraction", numerator="1e9", denominator=None), ())


def test_a_change_adds_many_copies_of_a_point_at_once():
    codec = Codec(())
    [point, count] = parsed(codec.encode_value((1, 2)) + codec.encode_value(2**40))
    change = written([(0x60, [point, (0x51, None), count])])
    with bounded():
        tree = decoded(codec.encode_value(KdTree([(0, 0)])), change, ())
    assert (len(tree), tree.query(x_max=0)) == (2**40 + 1, [(0, 0)])


def test_a_migration_does_not_visit_every_cell_of_a_sparse_array(tmp_path):
    path, cells = tmp_path / "a.history", PersistentArray.filled(2**40, 0).set(3, 1)
    Store.open(path, {"cells": cells}).close()
    with bounded(), opened(path) as store:
        assert (len(store.state["cells"]), store.state["cells"][3]) == (2**40, 1)


@pytest.mark.parametrize(
    ("part", "at", "entry"),
    [
        ("revisions", 0, (0, (), "", 0.0, (), 0)),
        ("revisions", 1, (7, (0,), "", 0.0, (), -1)),
        ("states", 1, ("remove", None)),
    ],
)
def test_a_stored_history_that_contradicts_itself_is_refused(part, at, entry):
    _, arguments, (contents, key) = History(0).commit(1).__reduce_ex__(pickle.HIGHEST_PROTOCOL)[:3]
    contents[part][at] = entry
    data = named("history.History", arguments=arguments, state=(contents, key))
    with bounded(), pytest.raises(HistoryFileError, match="damaged"):
        decoded(None, data, ())


@using("growing")
@pytest.mark.parametrize(
    ("table", "key", "columns", "cause"),
    [
        ("states", 0, {"schema": 2}, "schema of state 0 is out of range"),
        ("states", 0, {"size": 300}, "state 0 does not decompress"),
        ("states", 0, {"size": 300, "data": zlib.compress(bytes(299))}, "the wrong size"),
        ("revisions", 2, {"names": b'["cut'}, "label is malformed"),
        ("revisions", 2, {"names": b"[1]"}, "label is malformed"),
        ("revisions", 2, {"meta": b"\x12\x05"}, "meta cannot be read: a value is cut short"),
        ("revisions", 2, {"meta": b"\x81"}, "meta of a revision is no mapping"),
    ],
)
def test_a_row_with_a_right_checksum_and_wrong_contents(sample, table, key, columns, cause):
    rewrite(sample.path, table, key, **columns)
    with pytest.raises(HistoryFileError, match=cause), opened(sample.path) as store:
        dict(store.history.revisions[2].meta)


@using("growing")
def test_a_change_cannot_lead_from_one_schema_to_another(sample):
    rewrite(sample.path, "states", 1, schema=None)
    with pytest.raises(HistoryFileError, match="state 1 has another schema than its base"):
        opened(sample.path)


@using("long")
@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("revisions WHERE id = 490", "revision 490 is missing"),
        ("states WHERE id = (SELECT state FROM revisions WHERE id = 490)", r"state \d+ is missing"),
    ],
)
def test_a_window_notices_a_lost_head(sample, statement, cause):
    execute(sample.path, f"DELETE FROM {statement}")
    with pytest.raises(HistoryFileError, match=cause):
        opened(sample.path)
