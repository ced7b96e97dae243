"""The errors of histories."""


class NothingToUndoError(IndexError):
    """`undo` was called at the oldest revision that is kept."""


class NothingToRedoError(IndexError):
    """`redo` was called when there was no later step to go to."""


class HistoryFileError(OSError, ValueError):
    """A history file cannot be read or written. The message names the file and the cause."""


class HistoryLockedError(HistoryFileError):
    """Another store, in this process or another, has the file open for writing.

    A store with `shared=True` raises it when it has waited longer than its `timeout` to write.
    """
