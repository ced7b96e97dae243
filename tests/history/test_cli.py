import ast
import json
import os
import random
import subprocess
import sys
from dataclasses import dataclass
from datetime import date
from importlib import metadata
from xml.etree import ElementTree

import pytest

from persist import COMPILED, Bag, HistoryFileError, Store, Text
from persist.history._inspection import _cli
from persist.history._inspection._cli import main
from tests.history.damage import rewrite

LABEL = "caf\xe9 \x1b[2J\ud800\n"


@pytest.fixture
def path(tmp_path):
    path = str(tmp_path / "doc.history")
    with Store.open(path, {"a": 0}) as store:
        store.commit(store.state.set("a", 1), LABEL)
        store.tag("v1")
        store.tag("7")
        store.undo()
        store.commit(store.state.set("b", 2), "add b")
        store.merge(1)
    return path


@pytest.fixture
def run(capsys):
    def run(*arguments, code=0):
        assert main(arguments) == code
        out, err = capsys.readouterr()
        assert bool(err) == bool(code)
        return out + err

    return run


def saved(tmp_path, *states):
    path = str(tmp_path / "values.history")
    with Store.open(path, states[0]) as store:
        for state in states[1:]:
            store.commit(state)
    return path


def test_log(run, path):
    lines = [line[0] + line[23:] for line in run("log", path).splitlines()]
    assert lines == [
        "@ 3 (merges 1)",
        "  2 add b (from 0)",
        "  1 caf\xe9 \\x1b[2J\\ud800\\n [7] [v1]",
        "  0",
    ]
    rows = json.loads(run("log", path, "--json", "-n", "3"))
    assert [row["parents"] for row in rows] == [[2, 1], [0], [0]]
    assert rows[2]["label"] == LABEL


def test_show(run, path):
    assert run("show", path) == "{'a': 1, 'b': 2}\n"
    for name in "1", "v1", "tag:7":
        assert json.loads(run("show", path, "--json", name)) == {"a": 1}


def test_show_leaves_nothing_out(run, tmp_path):
    state = {"rows": [{"n": n, "t": (n,), "s": {n}} for n in range(500)], (1, 2): LABEL * 99}
    state |= {"big": 1 << 20_000, "empty": [set(), {}, ()]}
    assert ast.literal_eval(run("show", saved(tmp_path, state))) == state


def test_diff(run, path):
    assert run("diff", path) == run("diff", path, "v1") == run("diff", path, "2", "3")
    assert run("diff", path).startswith("replace 0 with 1 at ")
    assert run("diff", path, "1", "1") == ""
    assert json.loads(run("diff", path, "3", "1", "--json")) == [
        {"change": "removed", "path": ["b"], "value": 2}
    ]


def test_values_with_no_json_form(run, tmp_path):
    values = [b"\xff", date(2020, 1, 2), float("nan"), 1 << 20_000]
    path = saved(tmp_path, {}, {(1, 2): values})
    written = [
        {"__type__": "bytes", "value": "ff"},
        {"__type__": "date", "value": "2020-01-02"},
        {"__type__": "float", "value": "nan"},
        {"__type__": "int", "value": hex(1 << 20_000)},
    ]
    assert json.loads(run("show", path, "--json"))["value"] == [[[1, 2], written]]
    assert json.loads(run("diff", path, "--json")) == [
        {"change": "added", "path": [[1, 2]], "value": written}
    ]


def test_deep_state(run, tmp_path):
    state = "x" * 200
    for _ in range(195):
        state = {1: state}
    path = saved(tmp_path, state)
    assert "x" * 200 in run("show", path)
    assert "x" * 200 in run("show", path, "--json")


def test_graph(run, path):
    assert run("graph", path).endswith("@ 3 (merges 1)\n")
    assert len(ElementTree.fromstring(run("graph", path, "--svg")).findall(".//{*}circle")) == 4
    assert "2 more revisions" in run("graph", path, "--svg", "--rows", "2")


def test_check(run, path):
    assert run("check", path) == f"{path}: ok, 4 revisions, head at 3\n"
    assert json.loads(run("check", path, "--json")) == {"ok": True, "revisions": 4, "head": 3}
    os.truncate(path, os.path.getsize(path) // 2)
    assert json.loads(run("check", path, "--json", code=1).splitlines()[0])["ok"] is False


@pytest.mark.parametrize("command", ["log", "show", "diff", "graph", "check", "compact"])
def test_bad_files(run, tmp_path, command):
    (tmp_path / "notes").write_text("not a history")
    for path in tmp_path / "notes", tmp_path / "missing", tmp_path:
        assert path.name in run(command, str(path), code=1)
    assert os.listdir(tmp_path) == ["notes"]


def test_bad_revisions(run, path):
    assert "no revision 7" in run("show", path, "7", code=2)
    assert "tagged 'v2'" in run("diff", path, "0", "v2", code=2)
    assert "no parent" in run("diff", path, "0", code=2)


@pytest.mark.parametrize(
    ("arguments", "code"), [(["--help"], 0), (["diff", "-h"], 0), ([], 2), (["log", "f", "-n0"], 2)]
)
def test_usage(capsys, arguments, code):
    with pytest.raises(SystemExit) as exit:
        main(arguments)
    assert exit.value.code == code
    assert "usage: python -m persist" in "".join(capsys.readouterr())


def test_ascii_terminal(path):
    command = [sys.executable, "-m", "persist", "log", path]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert b"caf\\xe9" in subprocess.check_output(command, env=environment)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_closed_pipe(path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "persist", "log", path]
    result = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


def test_records_need_no_classes(run, tmp_path):
    @dataclass(frozen=True)
    class Point:
        x: int

    path = str(tmp_path / "points.history")
    with Store.open(path, Point(1), types=[Point]) as store:
        store.commit(Point(2))
        state = json.loads(run("show", path, "--json"))
    assert state["x"] == 2
    assert state["__type__"].endswith("Point")
    assert run("diff", path).startswith("replace 1 with 2 at ")


def test_only_check_decodes_every_state(run, path, monkeypatch):
    def refuse(*_):
        raise HistoryFileError("a state cannot be decoded")

    monkeypatch.setattr("persist.history._file._archive.Archive.state", refuse)
    for command in ["log"], ["log", "--json"], ["graph"], ["graph", "--svg"]:
        assert "add b" in run(*command, path)
    assert "cannot be decoded" in run("check", path, code=1)


def test_head_is_taken_wherever_a_revision_is(run, path):
    with Store.open(path) as store:
        store.undo()  # the head is not the newest
    assert run("show", path, "HEAD") == "{'a': 0, 'b': 2}\n"
    assert run("diff", path, "HEAD") == run("diff", path, "0", "2") != ""
    assert run("diff", path, "HEAD", "v1") == run("diff", path, "2", "1") != ""
    assert run("diff", path, "v1", "HEAD") == run("diff", path, "1", "2") != ""
    assert "tagged 'HEAD'" in run("show", path, "tag:HEAD", code=2)


def test_a_tag_named_head_keeps_its_meaning(run, path):
    with Store.open(path) as store:
        store.tag("HEAD", 0)
    assert run("show", path, "HEAD") == run("show", path, "tag:HEAD") == "{'a': 0}\n"
    assert run("show", path) == "{'a': 1, 'b': 2}\n"


@pytest.mark.parametrize("is_installed", [True, False])
def test_version(capsys, monkeypatch, is_installed):
    def version(name):
        if is_installed and name == "persist-structures":
            return "1.2.3"
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", version)
    with pytest.raises(SystemExit) as exit:
        main(["--version"])
    assert exit.value.code == 0
    number = "1.2.3" if is_installed else "of unknown version"
    build = "compiled" if COMPILED else "interpreted"
    assert capsys.readouterr() == (f"persist {number} ({build})\n", "")


def test_ordinary_text_is_printed_as_it_is(run, tmp_path):
    text = "\u0645\u06cc\u200c\u0631\u0648\u0645 \U0001f469\u200d\U0001f4bb 5\xa0km"
    path = str(tmp_path / "text.history")
    with Store.open(path, {}) as store:
        store.commit({text: [text, Text(text), b"\xa0", "\\xa0'\u202e\x9b\n"]}, text)
        store.tag(text)
    for command in "log", "graph":
        assert f"1 {text} [{text}]" in run(command, path)
    for command in "show", "diff":
        printed = run(command, path)
        assert printed.count(f"'{text}'") == 3
        assert r"b'\xa0'" in printed
        assert r'''"\\xa0'\u202e\x9b\n"''' in printed


def test_log_shows_meta(run, tmp_path):
    @dataclass(frozen=True)
    class Cursor:
        line: int

    path = str(tmp_path / "meta.history")
    with Store.open(path, 0, types=[Cursor]) as store:
        store.commit(1, "one", meta={"by": "a\xa0b\x1b", "at": [1, 2], "on": b"\xff"})
        store.commit(2, meta={"cursor": Cursor(7)})
    two, one, zero = (line[24:] for line in run("log", path).splitlines())
    assert one == "1 one  {'by': 'a\xa0b\\x1b', 'at': [1, 2], 'on': b'\\xff'}"
    assert "'line': 7" in two
    assert zero == "0"
    two, one, zero = (row["meta"] for row in json.loads(run("log", path, "--json")))
    assert one == {"by": "a\xa0b\x1b", "at": [1, 2], "on": {"__type__": "bytes", "value": "ff"}}
    assert two["cursor"]["line"] == 7
    assert zero == {}


def test_compact_shrinks_a_file_without_its_classes(run, tmp_path):
    @dataclass(frozen=True)
    class Note:
        text: str

    path = tmp_path / "notes.history"
    forgotten = random.Random(0).randbytes(200_000).hex()  # too varied to compress well
    with Store.open(path, Note(forgotten), types=[Note], limit=1) as store:
        store.commit(Note("kept"), "one")
        store.commit(Note("kept too"), "two")
        store.tag("last")
    log, before = run("log", str(path), "--json"), path.stat().st_size
    printed, after = run("compact", str(path)), path.stat().st_size
    assert printed == f"{path}: compacted from {before:,} to {after:,} bytes\n"
    assert after < before / 4
    assert run("log", str(path), "--json") == log
    report = json.loads(run("compact", str(path), "--json"))
    assert report == {"ok": True, "bytes_before": after, "bytes_after": path.stat().st_size}
    with Store.open(path, types=[Note]) as store:
        assert [r.state for r in store.history.revisions.values()] == [
            Note("kept"),
            Note("kept too"),
        ]


def test_compact_refuses_a_file_in_use(run, path):
    with Store.open(path) as store:
        assert json.loads(run("compact", path, "--json", code=1).splitlines()[0])["ok"] is False
        store.commit({"a": 5})
    assert run("show", path) == "{'a': 5}\n"


def test_states_of_any_schema_are_shown_as_they_were_stored(run, tmp_path):
    path = saved(tmp_path, {"cm": 100})
    with Store.open(path, schema=2, migrate=lambda state, _: {"m": state["cm"] // 100}) as store:
        store.commit({"m": 2})
    for command in "check", "compact":
        run(command, path)
        assert run("show", path, "0") == "{'cm': 100}\n"
        assert run("show", path, "HEAD") == "{'m': 2}\n"


def test_rows_are_only_for_svg(run, path):
    assert run("graph", path, "--rows", "2", code=2) == "persist: --rows needs --svg\n"


def test_a_new_order_of_keys_is_shown_as_json(run, tmp_path):
    path = saved(tmp_path, {"a": 1, "b": 2}, {"b": 2, "a": 1})
    assert json.loads(run("diff", path, "--json")) == [
        {"change": "reordered", "path": [], "old": ["a", "b"], "new": ["b", "a"]}
    ]


def test_a_bag_is_shown_by_its_counts(run, tmp_path):
    path = saved(tmp_path, Bag("aab"), Bag("aabbc"))
    assert json.loads(run("show", path, "--json")) == {"a": 2, "b": 2, "c": 1}


def test_a_time_that_no_calendar_has_is_shown_as_a_number(run, path):
    rewrite(path, "revisions", 3, time=1e300)
    assert run("log", path, "-n", "1") == "@ 1e+300  3 (merges 1)\n"


def test_damage_that_is_met_while_printing_is_blamed_on_the_file(capsys, path):
    rewrite(path, "revisions", 2, meta=b"\x12\x05")
    assert main(["log", path]) == 1
    out, err = capsys.readouterr()
    assert out.endswith("3 (merges 1)\n")
    assert err.startswith(f"persist: {os.path.realpath(path)} has a revision whose meta cannot")


def test_ctrl_c_ends_a_command_quietly(capsys, path, monkeypatch):
    def interrupted(path):
        raise KeyboardInterrupt

    monkeypatch.setattr(_cli, "read_history", interrupted)
    assert (main(["log", path]), *capsys.readouterr()) == (130, "", "")


def test_output_that_cannot_be_written_is_reported(path):
    with open(path, "rb") as unwritable:
        command = [sys.executable, "-m", "persist", "show", path]
        result = subprocess.run(command, stdout=unwritable, stderr=subprocess.PIPE, check=False)
    assert result.returncode == 1
    assert result.stderr.startswith(b"persist: cannot write the output: ")
