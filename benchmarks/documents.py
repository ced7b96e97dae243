"""Nested documents that several benchmarks work on."""

from typing import Any


def shapes_document(count: int) -> dict[str, Any]:
    """Make a drawing of `count` shapes, out of plain dicts and lists."""
    shapes = [{"id": id, "pos": {"x": 0, "y": 0}, "tags": ["a"]} for id in range(count)]
    return {"title": "Untitled", "shapes": shapes}
