"""The errors of histories."""


class NothingToUndoError(IndexError):
    """`undo` was called at the oldest revision that is kept."""


class NothingToRedoError(IndexError):
    """`redo` was called at a revision from which nothing was committed."""


class HistoryFileError(OSError, ValueError):
    """A history file cannot be read or written. The message names the file and the cause."""


class HistoryLockedError(HistoryFileError):
    """Another store, in this process or another, has the file open for writing."""
