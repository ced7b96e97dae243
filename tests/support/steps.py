"""Count the work of interpreted code by the lines that it runs."""

import sys

import pytest

import persist

interpreted_only = pytest.mark.skipif(persist.COMPILED, reason="compiled lines cannot be traced")


def lines_run(work, interrupt_at=None):
    """Count the lines of `persist` that `work` runs. Raise `KeyboardInterrupt` at one of them."""
    count = 0

    def trace(frame, event, _):
        nonlocal count
        if not frame.f_globals.get("__name__", "").startswith("persist."):
            return None
        count += event == "line"
        if event == "line" and count == interrupt_at:
            raise KeyboardInterrupt
        return trace

    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(None)
    return count
