# build: compile
"""Spare the cycle collector the nodes that cannot be part of a cycle."""

from mypy_extensions import i64


def settle(node: object) -> None:
    """Have the collector watch `node` only if it holds something that could lead back to it.

    CPython does this for tuples of numbers and strings; the build does it here for our classes,
    so that versions of plain data cost a collection nothing. Interpreted, it does nothing.

    A class takes part by ending its `__init__` with `settle(self)`. It must then settle again
    after each change to an attribute that holds an object, and once another settled node holds
    it, make no such change. A missed call leaks the cycles through that node.
    """


def unwatch(holder: object) -> None:
    """Hide an instance of a compiled class from the collector. The caller must break its cycles."""


def may_be_shared(value: object, known: i64) -> bool:
    """Say whether `value` may have references beside the `known` ones, the caller's among them.

    A walk need not remember what has none, as it cannot meet that again. Only the build counts.
    """
    return True


def has_shortcuts() -> bool:
    """Say whether the build replaced these functions, and the other storage functions, with C."""
    return False
