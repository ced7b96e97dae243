"""The commands of `python -m persist`."""

import io
import json
import os
import sys
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from persist._conventions._arguments import to_int
from persist.history._errors import HistoryFileError
from persist.history._file._history_file import read_history
from persist.history._file._saving import compact_file
from persist.history._inspection._display import as_json, as_line, as_lines, change_as_json
from persist.history._inspection._readable import readable, readable_literals
from persist.history._inspection._svg import draw_svg
from persist.history._inspection._text_picture import caption
from persist.history._tree._history import History
from persist.history._tree._tree import Node, UndoTree
from persist.nested import diff

OK, BAD_FILE, BAD_USAGE, INTERRUPTED, CLOSED_PIPE = 0, 1, 2, 130, 141
EXIT_CODES = (
    "Exit codes: 0 success; 1 the file is missing, unreadable, damaged or in use, or the output"
    " failed; 2 wrong arguments, or no such revision; 130 interrupted;"
    " 141 the output pipe was closed."
)
REVISION = "an id, a tag or HEAD; write tag:NAME for a tag that is a number"

Command = Callable[[Namespace], Iterable[str]]


class UsageError(Exception):
    """The arguments ask for something that the history does not have."""


class PrintVersion(Action):
    """Unlike argparse's own action, this looks the version up only when it is asked for."""

    def __call__(self, parser: ArgumentParser, *_: object, **__: object) -> None:
        from importlib import metadata

        try:
            version = metadata.version("persist-structures")
        except metadata.PackageNotFoundError:  # run from a copy of the source
            version = "of unknown version"
        build = "interpreted" if hasattr(to_int, "__code__") else "compiled"
        parser.exit(_write([f"persist {version} ({build})"]))


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parse(arguments)
    try:
        return _write(options.run(options))
    except UsageError as error:
        return _fail(str(error), BAD_USAGE)
    except (HistoryFileError, OSError) as error:
        if options.run in (_check, _compact) and options.json:
            _write([json.dumps({"ok": False, "error": str(error)})])
        return _fail(str(error), BAD_FILE)
    except KeyboardInterrupt:
        return INTERRUPTED


def _write(lines: Iterable[str]) -> int:
    """Print lines; making them may raise `HistoryFileError`, which is left to the caller."""
    try:
        for line in lines:
            print(readable(line))
        print(end="", flush=True)
    except HistoryFileError:
        raise
    except OSError as error:
        # Python flushes again as it exits, and would report the same failure.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return CLOSED_PIPE
        return _fail(f"cannot write the output: {error}", BAD_FILE)
    return OK


def _fail(message: str, code: int) -> int:
    print(f"persist: {readable(message)}", file=sys.stderr)
    return code


def _log(options: Namespace) -> Iterable[str]:
    tree = read_history(options.file)._tree
    nodes = islice(tree.kept(newest_first=True), options.count)
    if options.json:
        return _json_lines([_summary(tree, node) for node in nodes])
    return (_log_line(tree, node) for node in nodes)


def _show(options: Namespace) -> Iterable[str]:
    history = read_history(options.file)
    state = _find(history, options.revision).state
    return _json_lines(as_json(state)) if options.json else as_lines(state)


def _diff(options: Namespace) -> Iterable[str]:
    history = read_history(options.file)
    if options.new is not None:
        old, new = _find(history, options.old), _find(history, options.new)
    else:
        new = _find(history, options.old)
        if new.id == history._tree.root_id:
            raise UsageError(f"revision {new.id} has no parent to compare with; name two revisions")
        old = history._tree.node(new.parent)
    patch = diff(old.state, new.state)
    if options.json:
        return _json_lines(list(map(change_as_json, patch)))
    return (readable_literals(str(change)) for change in patch)


def _graph(options: Namespace) -> Iterable[str]:
    history = read_history(options.file)
    if options.svg:
        return draw_svg(history._tree, options.rows).split("\n")
    if options.rows is not None:
        raise UsageError("--rows needs --svg")
    return history.to_text().split("\n")


def _check(options: Namespace) -> Iterable[str]:
    tree = read_history(options.file, checks_the_rest=True)._tree
    for node in tree.kept():
        _ = node.state, node.metadata  # decoding is the check
    if options.json:
        return [json.dumps({"ok": True, "revisions": tree.count, "head": tree.head.id})]
    revisions = f"{tree.count:,} revision{'s' * (tree.count > 1)}"
    return [f"{options.file}: ok, {revisions}, head at {tree.head.id}"]


def _compact(options: Namespace) -> Iterable[str]:
    before = _size(options.file)
    compact_file(options.file)
    after = _size(options.file)
    if options.json:
        return [json.dumps({"ok": True, "bytes_before": before, "bytes_after": after})]
    return [f"{options.file}: compacted from {before:,} to {after:,} bytes"]


def _size(path: str) -> int:
    """Count SQLite's log too: after a crash, it may hold most of the history."""
    parts = [os.path.realpath(path) + suffix for suffix in ("", "-wal")]
    return sum(os.path.getsize(part) for part in parts if os.path.isfile(part))


def _find(history: History[Any], name: str | None) -> Node:
    # Any name can be a tag, and a tag keeps its meaning.
    if name is None or (name == "HEAD" and name not in history.tags):
        return history._tree.head
    try:
        is_id = name.isascii() and name.isdecimal() and len(name) < 20
        return history._resolve(int(name) if is_id else name.removeprefix("tag:"))
    except KeyError as error:
        raise UsageError(error.args[0]) from None


def _log_line(tree: UndoTree, node: Node) -> str:
    line = f"{'@' if node.id == tree.head.id else ' '} {_time(node)}  {caption(tree, node)}"
    if node.id != tree.root_id and node.parent != node.id - 1:
        line += f" (from {node.parent})"
    meta = node.metadata
    return f"{line}  {as_line(meta)}" if meta else line


def _summary(tree: UndoTree, node: Node) -> dict[str, object]:
    return {
        "id": node.id,
        "parents": tree.parent_ids(node),
        "label": node.label,
        "time": _time(node, "microseconds"),
        "tags": node.tags,
        "head": node.id == tree.head.id,
        "meta": as_json(node.metadata),
    }


def _time(node: Node, precision: str = "seconds") -> str:
    try:
        return datetime.fromtimestamp(node.time, UTC).isoformat(timespec=precision)[:-6] + "Z"
    except (OverflowError, OSError, ValueError):
        return str(node.time)


def _json_lines(value: object) -> list[str]:
    return json.dumps(value, indent=2, allow_nan=False).split("\n")


def _count(text: str) -> int:
    if not text.isdecimal() or len(text) > 18 or int(text) < 1:
        raise ArgumentTypeError(f"expected a whole number of at least 1, not {text!r}")
    return int(text)


def _parse(arguments: Sequence[str] | None) -> Namespace:
    parser = ArgumentParser(
        prog="python -m persist",
        description="Look at a history file. Only compact changes it.",
        epilog=EXIT_CODES,
    )
    parser.add_argument(
        "--version", action=PrintVersion, nargs=0, help="print the version and the build, and exit"
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, run: Command, summary: str) -> ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary, epilog=EXIT_CODES)
        command.set_defaults(run=run)
        command.add_argument("file", metavar="FILE", help="a file that Store.open wrote")
        if run is not _graph:
            command.add_argument("--json", action="store_true", help="write JSON")
        return command

    command = add("log", _log, "list the revisions, newest first, with @ at the head")
    command.add_argument("-n", "--count", type=_count, metavar="N", help="list only the newest N")
    command = add("show", _show, "print the state of a revision, by default the head")
    command.add_argument("revision", nargs="?", metavar="REVISION", help=REVISION)
    command = add("diff", _diff, "list the changes between two revisions, or those that one made")
    command.add_argument(
        "old",
        nargs="?",
        metavar="A",
        help=f"{REVISION}. Alone: against its parent (default: the head)",
    )
    command.add_argument("new", nargs="?", metavar="B", help="list the changes from A to B")
    command = add("graph", _graph, "draw the undo tree, oldest first")
    command.add_argument("--svg", action="store_true", help="write SVG instead of text")
    command.add_argument(
        "--rows", type=_count, metavar="N", help="with --svg, draw only N revisions around the head"
    )
    add("check", _check, "verify the checksums and the tree, and decode every state")
    add("compact", _compact, "shrink the file, and erase what its history no longer holds")
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words and words[0] in commands.choices:
        # Only a parser without subcommands lets an option stand between FILE and a revision.
        return commands.choices[words[0]].parse_intermixed_args(words[1:])
    return parser.parse_args(words)
