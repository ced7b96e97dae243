"""`ABSENT`: the mark of a side that has no value."""


class _Absent:
    """The type of `ABSENT`, which stands in a `Conflict` for a side that has no value."""

    __slots__ = ()
    __module__ = "persist"

    def __repr__(self) -> str:
        return "ABSENT"

    def __reduce__(self) -> str:
        return "ABSENT"


ABSENT = _Absent()
"""What a `Conflict` holds for a side that has no value at the path."""
