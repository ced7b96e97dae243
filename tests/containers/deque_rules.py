"""The invariants of the catenable deque and of its buffers."""

from itertools import pairwise

from persist.containers._deque._buffer import END, GREEN, ORANGE, RED, YELLOW, Buffer, Stored, Twin
from persist.containers._deque._paths import LEFT, LONE, ONLY, RIGHT, Pair, chain_weight, child_of
from persist.containers._deque._walks import part_weight, parts_of
from tests.support.rules import require

FLOORS = {GREEN: 8, YELLOW: 7, ORANGE: 6, RED: 5}
RUN_SIZES = {GREEN: range(2, 4), YELLOW: range(1, 5), RED: range(6), END: range(6)}


def triples(chain):
    return [] if chain is None else [chain.left, chain.right] if type(chain) is Pair else [chain]


def check_deque(deque, seen=None):
    """`seen` holds the parts already checked, which makes doubled deques affordable."""
    seen = {} if seen is None else seen
    require(all(path.tail.colour == GREEN for path in triples(deque._root)), "top paths are green")
    require(deque.maxlen is None or deque.size <= deque.maxlen, "maxlen")
    pending = [(check_chain, deque._root, 0)]
    while pending:
        check, part, level = pending.pop()
        if (id(part), level) not in seen:
            seen[id(part), level] = part
            pending += check(part, level)
            if parts := parts_of(part):
                require(part_weight(part) == sum(map(part_weight, parts)), "weight")


def check_chain(chain, level):
    kinds = [path.top().kind for path in triples(chain)]
    require(kinds in ([], [LONE], [ONLY], [LEFT, RIGHT]), "kinds")
    for path in triples(chain):
        node, child = path.top(), child_of(path)
        require(path.tail.colour in (GREEN, RED), "a path ends green or red")
        require(path.body is None or node.colour in (YELLOW, ORANGE), "body colours")
        require(child or (node.colour == GREEN and node.kind != ONLY), "childless triples")
        floor = FLOORS[node.colour] if child else 5
        prefix, suffix = node.prefix.size, node.suffix.size
        fits = {
            LONE: prefix >= 1 and suffix == 0 and child is None,
            ONLY: min(prefix, suffix) >= floor,
            LEFT: prefix >= floor and suffix == 2,
            RIGHT: prefix == 2 and suffix >= floor,
        }
        require(fits[node.kind], "buffer sizes of a triple")
        bound = {RED: triples(child), ORANGE: triples(child)[:-1]}.get(node.colour, [])
        require(all(below.tail.colour == GREEN for below in bound), "semi-regularity")
        require(path.weight == node.prefix.weight + chain_weight(child) + node.suffix.weight, "sum")
        yield from [(check_buffer, node.prefix, level), (check_buffer, node.suffix, level)]
        yield check_chain, child, level + 1


def check_buffer(buffer, level):
    levels, head = [], buffer
    while head:
        levels.append(head)
        while levels[-1].yellow:
            levels.append(levels[-1].yellow)
            require(levels[-1].colour == YELLOW, "a substack is yellow")
        head = head.next
        require(not head or head.colour != YELLOW, "a lower substack starts green or red")
    digits = [RED] + [one.colour for one in levels if one.colour != YELLOW]
    require((RED, RED) not in pairwise(digits), "the counter is regular")
    require([one.colour for one in levels].index(END) == len(levels) - 1, "the end is last")
    size = 0
    for depth, one in enumerate(levels):
        require({len(one.prefix), len(one.suffix)} <= set(RUN_SIZES[one.colour]), "run sizes")
        size += len(one.prefix + one.suffix) << depth
        yield from ((check_item, item, (level, depth)) for item in one.prefix + one.suffix)
    require(size == buffer.size, "size")


def check_item(item, place):
    level, depth = place
    require((type(item) is Twin) == (depth > 0), "twins by depth")
    if depth:
        return [(check_item, half, (level, depth - 1)) for half in (item.first, item.second)]
    require((type(item) in (Buffer, Stored)) == (level > 0), "stored triples by level")
    if not level:
        return []
    buffers = [item] if type(item) is Buffer else [item.prefix, item.suffix]
    require(all(buffer.size >= 3 for buffer in buffers), "stored buffers have three items")
    below = [] if type(item) is Buffer else [(check_chain, item.child, level)]
    return below + [(check_buffer, buffer, level - 1) for buffer in buffers]
