"""A drawing and its file: what Open, Save and Discard mean. There is no Qt here.

Once a drawing has a file, every edit is on disk as soon as it is made. So Save writes no drawing:
it tags the revision that the user wants to keep, and Discard goes back to that revision. After a
crash, the file opens at the last edit, and the star shows that this is not the saved revision.
"""

from contextlib import suppress
from pathlib import Path
from typing import Self

from persist import HistoryFileError, Store

from .drawing import SCHEMA, TYPES, Drawing
from .migration import migrate

SAVED = "saved"  # the tag


class Document:
    """Every method that touches the file raises `OSError` if it fails."""

    def __init__(self, store: Store[Drawing]) -> None:
        self.store = store
        # `history` reads and checks every revision, so damage shows now and not in mid-drag.
        self._saved_id = store.history.tags.get(SAVED, store.history.head.id)
        store.mark_saved(self._saved_id)

    @classmethod
    def untitled(cls) -> Self:
        return cls(Store(Drawing()))

    @classmethod
    def open(cls, path: Path) -> Self:
        store = _open_store(path)
        try:
            if not isinstance(store.state, Drawing):  # the history of another program
                raise HistoryFileError(f"{path} is not a drawing")
            return cls(store)
        except OSError:
            store.close()
            raise

    @property
    def path(self) -> Path | None:
        return None if self.store.path is None else Path(self.store.path)

    @property
    def name(self) -> str:
        return "Untitled" if self.path is None else self.path.name

    @property
    def has_file(self) -> bool:
        """False for an untitled drawing, and for one whose file was deleted or moved."""
        return self.path is not None and self.path.exists()

    @property
    def has_unsaved_work(self) -> bool:
        if self.has_file:
            return self.store.is_modified
        # With no file, even steps that have been undone would be lost.
        return self.store.can_undo or self.store.can_redo

    def save(self) -> None:
        self.store.tag(SAVED)
        self.store.mark_saved()
        self._saved_id = self.store.history.head.id

    def save_as(self, path: Path) -> None:
        """Go on in `path`, with the whole history. The caller has asked whether to replace it."""
        old_path, old_saved_id = self.path, self._saved_id
        self.store.save_as(path, TYPES, overwrite=True, schema=SCHEMA)
        self._saved_id = self.store.history.head.id
        if old_path not in (None, self.path) and old_saved_id != self._saved_id:
            # Users expect the old file to stay as they last saved it. If it cannot be written,
            # nothing is lost: it opens at the last edit, as it does after a crash.
            with suppress(OSError), _open_store(old_path) as old:
                if old.history.head.time == self.store.history.head.time:  # it was not replaced
                    old.goto(old_saved_id)
        self.save()

    def discard(self) -> None:
        """Make the file open at the saved revision. The later steps stay in its history."""
        if self.has_file:
            self.store.goto(self._saved_id)


def _open_store(path: Path) -> Store[Drawing]:
    return Store.open(path, types=TYPES, schema=SCHEMA, migrate=migrate)
