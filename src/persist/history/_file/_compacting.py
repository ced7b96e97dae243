"""Rid a file of the states that no revision has."""

import sqlite3

from persist.history._file._archive import Archive
from persist.history._file._codec import Codec
from persist.history._file._queries import Query
from persist.history._file._rows import (
    NO_BASE,
    add_states,
    head_row,
    read_tree,
    state_of_revision,
    state_row,
)
from persist.history._file._sqlite import _database

COLLECT = """
    WITH RECURSIVE needed(id) AS (
        SELECT state FROM revisions UNION SELECT base FROM states JOIN needed USING (id)
    ) DELETE FROM states WHERE id NOT IN needed"""


def drop_forgotten(connection: sqlite3.Connection, path: str) -> None:
    """Restate each state that is a delta from a forgotten one. No class of the user's is needed."""
    query = Query(connection)
    query.check_the_rest()
    rows = query.whole()
    archive = Archive(path, Codec(None), rows.head.schema)
    add_states(archive.rows, rows.states, rows.head.schema)
    # A store may have read only a window, and what a lost revision needs must not be erased.
    read_tree(rows.head, rows.revisions, archive.rows, archive.state, bytes, True)
    kept = set(map(state_of_revision, rows.revisions))
    _database.upgrade(connection)
    _database.put(connection, "head", head_row(rows.head))
    nearest = {NO_BASE: NO_BASE}  # by state, the last kept one on its chain
    for row in rows.states:
        id, base = row[:2]
        nearest[id] = id if id in kept else nearest[base]
        if id in kept and nearest[base] != base:
            data = archive.rewritten(id, nearest[base])
            _database.put(connection, "states", state_row(id, nearest[base], data, row[5] or 0))
    connection.execute(COLLECT)
