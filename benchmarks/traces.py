"""Read the editing traces of the `josephg/editing-traces` collection."""

import gzip
import json
from pathlib import Path

Patch = tuple[int, int, str]
"""A position, the number of code points deleted there, and the text inserted."""


def read_trace(path: str | Path) -> tuple[str, str, list[Patch]]:
    """Return the first text, the last text, and the patches that lead from one to the other."""
    data = Path(path).read_bytes()
    trace = json.loads(gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data)
    patches = [
        (position, deleted, inserted)
        for transaction in trace["txns"]
        for position, deleted, inserted in transaction["patches"]
    ]
    return trace["startContent"], trace["endContent"], patches
