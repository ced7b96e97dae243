"""The errors of nested operations."""


class PatchError(ValueError):
    """A patch does not fit the value that it was applied to, or is malformed.

    Attributes:
        path: The steps to the place where it failed.
    """

    def __init__(self, message: str, path: tuple[object, ...] = ()) -> None:
        super().__init__(message)
        self.path = path


class DraftEndedError(RuntimeError):
    """A draft was used after the recipe or the edit that it belongs to had ended."""
