"""The rules of the packed sums and of the weight-balanced tree."""

from itertools import accumulate


def check_sums(sums, numbers):
    assert len(numbers) == len(sums.settled) <= 15, "the sums fit one word"
    assert sums.spent <= 7, "recent changes fit their fields"
    found = [sums.before(slot + 1) for slot in range(len(numbers))]
    assert found == list(accumulate(numbers)), "sums match the weights"


def check_list(items):
    root = items._root
    assert root.parent is None, "the root has no parent"
    assert len(root.children) != 1, "the root branches"
    pending = [root]
    while pending:
        node = pending.pop()
        unit = 1 << node.shift
        assert node.weight < 2 * unit, "no node is too heavy"
        assert node is root or node.weight > unit // 2, "no node is too light"
        weights = [child.weight for child in node.children]
        assert node.weight == sum(weights) + len(node.handles), "weights count handles"
        assert bool(weights) == (node.shift > 4), "handles are all at one depth"
        check_sums(node.sums, weights)
        for slot, handle in enumerate(node.handles):
            assert (handle._node, handle._slot) == (node, slot), "handles know their place"
        start = 0
        for slot, child in enumerate(node.children):
            assert (child.parent, child.slot) == (node, slot), "children know their place"
            assert child.shift == node.shift - 2, "units fall level by level"
            for position in start, start + child.weight - 1:
                guess = node.guide >> 4 * (position >> child.shift) & 15
                assert abs(guess - slot) <= 3, "the guide is near"
            start += child.weight
        pending += node.children
