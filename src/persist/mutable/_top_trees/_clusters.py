"""A top tree over a partition: the edges inside each node make a cluster, in two merges at most.

Exposing and searching build clusters of their own, from the O(log n) that hang off a root path.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any, Generic, TypeVar, final

import attrs

from persist._conventions._repr import show
from persist.mutable._top_trees._partition import Node, Partition, Piece, Vertex, ancestors

V = TypeVar("V", bound=Hashable, covariant=True)
T = TypeVar("T", covariant=True)


@final
@attrs.frozen(weakref_slot=False)
class TopCluster(Generic[V, T]):
    """A connected set of edges of a `TopTree`, as passed to its callbacks.

    `value` is the cluster's summary. The cluster touches the rest of its tree only at the vertices
    in `boundary`, of which there are at most two. The boundary of a single edge is always its two
    vertices, in the order they were linked.
    """

    boundary: tuple[V, ...]
    value: T


def labels(vertices: Iterable[Vertex]) -> tuple[Any, ...]:
    return tuple(vertex.label for vertex in vertices)


def view(piece: Piece) -> TopCluster[Any, Any]:
    return TopCluster(labels(piece.boundary), piece.value)


@final
class Clusters:
    __slots__ = ("merge", "partition", "split")

    def __init__(
        self, partition: Partition, merge: Callable[..., Any], split: Callable[..., Any] | None
    ) -> None:
        self.partition = partition
        self.merge = merge
        self.split = split

    def joined(self, left: Piece, right: Piece, boundary: Iterable[Vertex]) -> Piece:
        ends = tuple(dict.fromkeys(boundary))
        return Piece(ends, self.merge(view(left), view(right), labels(ends)), (left, right))

    def push_down(self, piece: Piece) -> None:
        if self.split is None:
            return
        values = self.split(view(piece), *map(view, piece.children))
        if not isinstance(values, tuple) or len(values) != 2:
            raise TypeError(f"split must return a tuple of two values, not {show(values)}")
        for child, value in zip(piece.children, values, strict=True):
            self.partition.write(child, "value", value)

    def open(self, nodes: Iterable[Node]) -> list[Piece]:
        """Split the pieces that `nodes` made, parents first, and return them in that order."""
        downward = sorted(dict.fromkeys(nodes), key=lambda node: -node.level)
        pieces = [piece for node in downward for piece in reversed(node.made)]
        for piece in pieces:
            self.push_down(piece)
        return pieces

    def follow_partition(self) -> None:
        self.open(self.partition.removed)
        for node in self.partition.created:
            if len(node.children) == 1:
                node.piece = node.children[0].piece
                continue
            first, second = node.children
            bridge = node.bridge()
            parts = [part for part in (first.piece, bridge.edge, second.piece) if part]
            if len(parts) == 3:
                ports = [port.twin if port is bridge else port for port in first.near]
                parts[:2] = node.made = (
                    self.joined(parts[0], parts[1], (p.vertex for p in ports)),
                )
            if len(parts) == 2:
                parts = [self.joined(parts[0], parts[1], (port.vertex for port in node.near))]
                node.made += (parts[0],)
            node.piece = parts[0] if parts else None

    def expose(self, root: Piece, u: Vertex, v: Vertex) -> tuple[Piece, list[Piece], list[Piece]]:
        """Return a root bounded by `u` and `v`, the pieces split for it, and the pieces made."""
        opened = self.open([*ancestors(u.leaf), *ancestors(v.leaf)])
        is_open = set(opened)
        touching = defaultdict(list)
        for piece in [root, *(child for parent in opened for child in parent.children)]:
            if piece not in is_open:
                for vertex in piece.boundary:
                    touching[vertex].append(piece)
        outward = [(u, piece) for piece in touching[u]]
        for near, piece in outward:
            for far in piece.boundary:
                if far is not near:
                    outward += [(far, other) for other in touching[far] if other is not piece]

        made = []
        below: dict[Vertex, Piece] = {}
        for near, piece in reversed(outward):
            for end in sorted(piece.boundary, key=lambda end: end is near):
                if end in below:
                    other = below.pop(end)
                    holds_v = v in piece.boundary + other.boundary
                    piece = self.joined(piece, other, (near, v) if holds_v else (near,))
                    made.append(piece)
            below[near] = piece
        return below[u], opened, made

    def update_path(self, root: Piece, u: Vertex, v: Vertex, change: Callable[..., Any]) -> None:
        root, opened, made = self.expose(root, u, v)
        self.partition.write(root, "value", change(view(root)))
        for piece in reversed(made):
            self.push_down(piece)
        for piece in reversed(opened):
            value = self.merge(*map(view, piece.children), labels(piece.boundary))
            self.partition.write(piece, "value", value)

    def search(self, piece: Piece, select: Callable[..., object]) -> Piece:
        """Descend to an edge, keeping all that lies beyond each boundary vertex as one piece."""
        beyond: dict[Vertex, Piece] = {}
        while piece.children:
            self.push_down(piece)
            first, second = piece.children
            joint = next(end for end in first.boundary if end in second.boundary)
            middle = beyond.pop(joint, None)
            left, right = first, second
            for end, outer in beyond.items():
                if end in first.boundary:
                    left = self.joined(left, outer, (joint,))
                else:
                    right = self.joined(right, outer, (joint,))
            if middle:
                left = self.joined(left, middle, (joint,))
            if select(view(left), view(right), joint.label):
                piece, rest = first, self.joined(right, middle, (joint,)) if middle else right
            else:
                piece, rest = second, left
            beyond = {end: outer for end, outer in beyond.items() if end in piece.boundary}
            beyond[joint] = rest
        return piece
