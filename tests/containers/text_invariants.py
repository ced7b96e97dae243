"""The rules that a `Text` keeps, and ways to make small texts with deep ropes."""

from persist.containers._text import _rope, _text
from tests.support.nodes import tiny_nodes


def tiny_ropes():
    return tiny_nodes(
        "persist.containers._text",
        MIN_CHUNK=2,
        MAX_CHUNK=4,
        MAX_FOCUS=3,
        FIRST_WINDOW=1,
        LAST_WINDOW=4,
    )


def check_rope(root):
    seen, stack = set(), [root]
    while stack:
        node = stack.pop()
        if id(node) in seen:
            continue
        seen.add(id(node))
        left, right = node.left, node.right
        if left is None:
            assert (right, node.height) == (None, 0), "a leaf has no children and height 0"
            assert type(node.chunk) is str, "a chunk is a plain string"
            assert node.size == len(node.chunk), "a leaf knows its size"
            assert node.newlines == node.chunk.count("\n"), "a leaf knows its newlines"
            assert node.size <= _rope.MAX_CHUNK, "no chunk is too long"
            assert node.size >= _rope.MIN_CHUNK or node is root, "only a sole chunk is short"
        else:
            assert node.chunk == "", "a branch has no chunk"
            assert abs(left.height - right.height) <= 1, "a branch is balanced"
            assert node.height == max(left.height, right.height) + 1, "a branch knows its height"
            assert node.size == left.size + right.size, "a branch knows its size"
            assert node.newlines == left.newlines + right.newlines, "a branch knows its newlines"
            stack += [left, right]


def check_text(text):
    hidden = text._stop - text._start
    assert 0 <= text._start <= text._stop <= text._base.size, "the focus is inside the rope"
    assert max(hidden, len(text._typed)) <= _text.MAX_FOCUS, "the focus is small"
    assert type(text._typed) is str, "the focus is a plain string"
    assert len(text) == text._base.size - hidden + len(text._typed), "a text knows its size"
    assert len(text) or text._base is _rope.EMPTY, "an empty text holds nothing"
    check_rope(text._base)
    check_rope(_text.rope_of(text))
    assert _text.rope_of(text).size == len(text), "the applied rope has the text's size"
