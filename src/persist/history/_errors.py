"""The errors of histories."""


class NothingToUndoError(IndexError):
    """`undo` was called at the oldest revision that is kept."""


class NothingToRedoError(IndexError):
    """`redo` was called at a revision from which nothing was committed."""
