"""Draw what versions share, in Graphviz's DOT language."""

from collections import Counter, deque
from itertools import islice

from persist._conventions._drawing import quoted
from persist._kinds._adapter import WHOLE
from persist._kinds._registry import kind_of
from persist.history._inspection._sharing import Sharing, describe, is_node, sharing_of

SMALL = 40
MAX_OPENED = 80
MAX_OPENED_SIBLINGS = 4
MAX_GROUPS = 160
SHARED_BY_ALL, SHARED_BY_SOME = "#d0d7de", "#f6f8fa"
OWN_COLOURS = ["#b6e3ff", "#ffd8b5", "#aceebb", "#ecd8ff", "#fae17d", "#ffd3eb"]


def to_dot(*versions: object) -> str:
    """Draw the memory that some versions share, and return it as DOT text for Graphviz.

    The versions can be containers, records or histories. Each box is a *node*, one of the internal
    objects that a container is made of. A node that belongs to only one version has that version's
    colour, and shared nodes are grey. In a large value, only the nodes that lead to shared parts
    are drawn one by one, and the rest are drawn as stacks. The picture has at most 240 boxes, plus
    the names of the versions.

    It takes time in proportion to the number of distinct nodes, in the worst case. It reads every
    state of a `History`.

    >>> from persist import Vector, to_dot
    >>> old = Vector(range(1000))
    >>> to_dot(old, old.set(0, -1)).splitlines()[0]
    'digraph versions {'
    """
    for version in versions:
        if not is_node(version) and kind_of(version) == WHOLE:
            kind = type(version).__name__
            raise TypeError(f"to_dot draws containers, records and histories, not {kind}")
    graph = sharing_of(versions)
    everyone = (1 << len(versions)) - 1
    opened = _opened(graph, [id(version) for version in versions], everyone)
    boxes = [[node] for node in opened] + _closed_groups(graph, opened, versions)
    drawn = boxes[: len(opened) + MAX_GROUPS]
    names = {node: f"n{number}" for number, box in enumerate(drawn) for node in box}
    legend = "grey: shared by all versions; pale: by some; coloured: in one alone"
    if len(boxes) > len(drawn):
        legend += f"; {len(boxes) - len(drawn):,} more boxes are left out"
    lines = [
        f'graph [rankdir=LR, nodesep=0.12, fontname=Helvetica, fontsize=10, label="{legend}"]',
        "node [shape=box, style=filled, fontname=Helvetica, fontsize=11, height=0.3]",
        'edge [color="#656d76", arrowsize=0.6]',
    ]
    for number, version in enumerate(versions):
        colour = OWN_COLOURS[number % len(OWN_COLOURS)]
        lines.append(f'v{number} [label="version {number}", shape=oval, fillcolor="{colour}"]')
        if id(version) in names:
            lines.append(f"v{number} -> {names[id(version)]}")
    for box in drawn:
        first = box[0]
        label = describe(graph.nodes[first]) if len(box) == 1 else f"{len(box):,} nodes"
        is_stack = len(box) > 1 or (first not in opened and graph.children[first])
        lines.append(
            f"{names[first]} [label={quoted(label)}, shape={'box3d' if is_stack else 'box'},"
            f' fillcolor="{_colour(graph.owners[first], everyone)}"]'
        )
    for node in opened:
        targets = dict.fromkeys(names[child] for child in graph.children[node] if child in names)
        lines += [f"{names[node]} -> {target}" for target in targets]
    return "digraph versions {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _opened(graph: Sharing, roots: list[int], everyone: int) -> dict[int, None]:
    """Choose the nodes to draw with their children, nearest to the versions first."""
    parents = Counter(child for children in graph.children.values() for child in children)
    parents.update(roots)
    leads_to_sharing: set[int] = set()
    for node in graph.bottom_up:
        is_common = len(roots) > 1 and graph.owners[node] == everyone
        if not is_common and any(
            parents[child] > 1 or child in leads_to_sharing for child in graph.children[node]
        ):
            leads_to_sharing.add(node)
    opened = dict.fromkeys(islice(roots, MAX_OPENED))
    pending = deque(opened)
    while pending:
        wanted = [child for child in graph.children[pending.popleft()] if child not in opened]
        if len(graph.nodes) > SMALL:
            # A wide node must not use up the boxes before any path gets to what is shared.
            wanted = [child for child in wanted if child in leads_to_sharing][:MAX_OPENED_SIBLINGS]
        for child in wanted[: MAX_OPENED - len(opened)]:
            opened[child] = None
            pending.append(child)
    return opened


def _closed_groups(
    graph: Sharing, opened: dict[int, None], versions: tuple[object, ...]
) -> list[list[int]]:
    """Group the next nodes down, so that those of a group have the same parents and owners."""
    parents: dict[int, list[int]] = {id(v): [id(v)] for v in versions if id(v) not in opened}
    for node in opened:
        for child in graph.children[node]:
            if child not in opened:
                parents.setdefault(child, []).append(node)
    groups: dict[tuple[int, ...], list[int]] = {}
    for child, above in parents.items():
        groups.setdefault((graph.owners[child], *above), []).append(child)
    return list(groups.values())


def _colour(owners: int, everyone: int) -> str:
    if owners.bit_count() == 1:
        return OWN_COLOURS[(owners.bit_length() - 1) % len(OWN_COLOURS)]
    return SHARED_BY_ALL if owners == everyone else SHARED_BY_SOME
