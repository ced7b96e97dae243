# build: compile
"""What the techniques have in common: a store of nodes, each with a fixed row of fields.

A field holds a pointer to a node or else a value that the technique does not look into. An edit
reaches the technique as one `Batch`, when it has ended well. So a technique never undoes anything,
but it must refuse a batch before it changes what any version can see.

Threads read without a lock, also during a commit. Compiled code can lose the interpreter lock
wherever it allocates; interpreted code, anywhere.
"""

from collections.abc import Iterator
from typing import Final, final

from mypy_extensions import mypyc_attr


@final
class Shape:
    """The class of a node, and the names of its fields."""

    __slots__ = ("cls", "names")

    def __init__(self, cls: type, names: list[str]) -> None:
        self.cls: Final = cls
        self.names: Final = names

    def label(self, field: int) -> str:
        """Name a field in an error."""
        if self.cls is object:  # the holder of a root that is not itself a node
            return "a version"
        return f"{self.cls.__name__}.{self.names[field]}"


@mypyc_attr(allow_interpreted_subclasses=True)
class Node:
    """One node as one version sees it. A technique makes one whenever a pointer is followed."""

    __slots__ = ()

    def shape(self) -> Shape:
        raise NotImplementedError

    def identity(self) -> object:
        """Return a hashable that is equal for, and only for, the same node of this version."""
        raise NotImplementedError

    def read(self, field: int) -> object:
        """Return a `Node` if the field is a pointer, or else its value."""
        raise NotImplementedError

    def follow(self, pin: "Pin") -> "Node":
        """Return the target of a pin that lies inside the value of one of this node's fields."""
        raise NotImplementedError


@final
class Fresh:
    """A node that a batch adds. Each of its values is a `Node`, a `Fresh` or no pointer."""

    __slots__ = ("shape", "values", "made")

    def __init__(self, shape: Shape) -> None:
        self.shape: Final = shape
        self.values: list[object] = []
        self.made: object = None  # for the technique's use


@final
class Write:
    """A new value for a field: a `Node`, a `Fresh` or no pointer."""

    __slots__ = ("node", "field", "value")

    def __init__(self, node: Node, field: int, value: object) -> None:
        self.node: Final = node
        self.field: Final = field
        self.value: Final = value


@final
class Pin:
    """A pointer inside a value, such as an item of a list, where no technique can redirect it.

    The commit replaces `target`, a `Node` or a `Fresh`, with an address from which `Node.follow`
    finds the node in this and any later version. The pin never moves to another node.
    """

    __slots__ = ("target",)

    def __init__(self, target: object) -> None:
        self.target = target


class Bundle:
    """A value that may have pins inside it."""

    __slots__ = ()

    def pins(self) -> Iterator[Pin]:
        raise NotImplementedError


@final
class Batch:
    """All that one edit did.

    A field is written at most once, and a node is always named by the same `Node`, which was
    reached from the transaction's roots. Some of the nodes may have become unreachable.
    """

    __slots__ = ("root", "fresh", "writes", "pins")

    def __init__(self) -> None:
        self.root: object = None  # a `Node` or a `Fresh`
        self.fresh: Final[list[Fresh]] = []
        self.writes: Final[list[Write]] = []
        self.pins: Final[list[Pin]] = []


@mypyc_attr(allow_interpreted_subclasses=True)
class Transaction:
    """An edit in progress. One that is dropped leaves no trace."""

    __slots__ = ()

    def roots(self) -> list[Node]:
        """Return the root of each version that the edit started from."""
        raise NotImplementedError

    def commit(self, batch: Batch) -> "Snapshot":
        raise NotImplementedError


@mypyc_attr(allow_interpreted_subclasses=True)
class Snapshot:
    """One version of the store. A technique's `start(batch, ...)` makes the first."""

    __slots__ = ()

    def root(self) -> Node:
        raise NotImplementedError

    def begin(self, others: "list[Snapshot]") -> Transaction:
        """Start an edit. Only the confluent techniques are ever given `others`."""
        raise NotImplementedError
