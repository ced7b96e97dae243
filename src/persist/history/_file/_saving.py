"""Write a whole history into a new file."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from typing import Any

from persist._conventions._arguments import MISSING
from persist.history._errors import HistoryFileError, HistoryLockedError
from persist.history._file import _history_file
from persist.history._file._codec import Codec
from persist.history._file._history_file import HistoryFile
from persist.history._file._ledger import Decoding, encoded_meta
from persist.history._file._replay_costs import StoredState, stored_snapshot
from persist.history._file._rows import NO_BASE, Head, SqlRow, head_row, revision_row, state_row
from persist.history._file._sqlite import _database, _side_files
from persist.history._file._sqlite._writer import Writer
from persist.history._tree._history import History
from persist.history._tree._tree import UndoTree
from persist.nested._shared import delta_between


def backup(
    path: str,
    types: list[Any],
    overwrite: bool,
    schema: int | None,
    history: History[Any],
    generation: int,
    source: HistoryFile | None,
) -> None:
    """A crash or an error leaves all or nothing at `path`. `types` add to those of `source`."""
    decoding, real = _decoding(types, schema, source), os.path.realpath(path)
    codec = Codec(decoding.types)
    exists = os.path.lexists(real)
    if exists and not overwrite:
        raise _taken(path)
    if not os.path.isdir(os.path.dirname(real)):
        raise _database.not_found(path)
    if exists and not os.path.isfile(real):
        raise HistoryFileError(f"{real} cannot be overwritten: it is no regular file")
    if exists and source is not None and source.is_at(real):
        raise HistoryFileError(f"{real} cannot be overwritten: it is this store's own file")
    rows = _rows_of(history._tree, codec, decoding.schema, generation)
    with closing(Writer(real, real)) as writer:
        try:
            if exists:
                _replace(writer, rows)
            elif not writer.create(rows):
                raise _taken(path)
        except (HistoryFileError, FileExistsError):
            raise
        except _database.FAILURES as error:
            raise _database.explained(real, error, "written") from error


def save_as(
    path: str,
    types: list[Any],
    overwrite: bool,
    schema: int | None,
    history: History[Any],
    generation: int,
    source: HistoryFile | None,
) -> HistoryFile:
    """Do as `backup` does, and open the new file with `history` as its own."""
    backup(path, types, overwrite, schema, history, generation, source)
    decoding = _decoding(types, schema, source)
    return HistoryFile(
        path,
        MISSING,
        decoding.types,
        history.limit,
        False,
        schema=decoding.schema,
        migrate=decoding.migrate,
        shared=source is not None and source.is_shared,
        timeout=_history_file.TIMEOUT if source is None else source.access.timeout,
        saved=(history, generation),
    )


def is_saved_in(file: HistoryFile, path: str, types: list[Any], schema: int | None) -> bool:
    """Say whether saving to `path` would only write the store's own file again as it is."""
    is_same = os.path.exists(path) and file.is_at(path) and os.path.realpath(path) == file.path
    return is_same and file.access.can_write and _decoding(types, schema, file) == file.decoding


def compact_file(path: str | os.PathLike[str]) -> None:
    """Compact a file without the application's classes."""
    with closing(HistoryFile(os.fspath(path), MISSING, None, None, False)) as file:
        file.compact()


def _decoding(types: list[Any], schema: int | None, source: HistoryFile | None) -> Decoding:
    known = Decoding([]) if source is None else source.decoding
    earlier = known.types or []
    added = [one for one in types if one not in earlier]
    return Decoding(earlier + added, known.schema if schema is None else schema, known.migrate)


def _taken(path: str) -> FileExistsError:
    reason = f"{os.strerror(errno.EEXIST)}; overwrite=True replaces it"
    return FileExistsError(errno.EEXIST, reason, path)


def _replace(writer: Writer, rows: Iterable[tuple[str, SqlRow]]) -> None:
    """Be the old file's writer meanwhile, which refuses one in use and takes in its journal."""
    try:
        writer.open(lambda _: None)
    except HistoryLockedError:
        raise
    except (HistoryFileError, *_database.DAMAGE):  # no history, or a damaged one
        _side_files.refuse_foreign(writer.path, None)

    def fill(draft: str) -> None:
        with suppress(FileNotFoundError):
            shutil.copymode(writer.path, draft)
        _database.fill(draft, rows)
        if os.name != "posix":  # Windows replaces no file that is open
            writer.close()

    _database.create_whole(writer.path, fill, replace=True)


def _rows_of(
    tree: UndoTree, codec: Codec, schema: int, generation: int
) -> Iterator[tuple[str, SqlRow]]:
    stored: dict[int, StoredState] = {}
    next_state = since_snapshot = 0
    for node in tree.kept():
        parent = tree.find(node.parent)
        base = None if parent is None else stored[parent.id]
        delta = None if parent is None else delta_between(parent.state, node.state)
        if base is not None and delta is None:
            stored[node.id] = base
        else:
            if base is not None and delta is not None:
                data, base_id = codec.encode_delta(delta), base.row_id
                state = base.after(next_state, len(data))
                since_snapshot += state.cost - base.cost
            if base is None or state.is_due(since_snapshot):
                data, base_id, since_snapshot = codec.encode_value(node.state), NO_BASE, 0
                state = stored_snapshot(next_state, len(data), _history_file.LEAST_BUDGET)
            yield "states", state_row(next_state, base_id, data, schema)
            stored[node.id], next_state = state, next_state + 1
        yield "revisions", revision_row(node, stored[node.id].row_id, encoded_meta(node, codec))
    head = Head(generation, tree.head.id, tree.next_id(), tree.count, schema, next_state)
    yield "head", head_row(head)
