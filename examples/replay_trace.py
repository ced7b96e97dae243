"""Replay an editing trace into a History, keeping every version of the text.

A trace is JSON, gzipped or not, with `startContent`, `endContent` and `txns`. Each of `txns` has
`patches`, and a patch is `[position, characters deleted, inserted text]`, in code points.
"""

import argparse
import gzip
import json
import sys
import time
import zlib
from pathlib import Path
from typing import NamedTuple

from persist import COMPILED, History, Text

JUMPS = 5


class Trace(NamedTuple):
    start: str
    end: str
    patches: list[tuple[int, int, str]]


class TraceError(ValueError):
    """The file is no editing trace, or contradicts itself."""


def read_trace(path: Path) -> Trace:
    content = path.read_bytes()
    try:
        document = json.loads(gzip.decompress(content) if content[:2] == b"\x1f\x8b" else content)
    except (EOFError, OSError, RecursionError, ValueError, zlib.error) as error:
        raise TraceError(f"not JSON or gzipped JSON: {error}") from error
    match document:
        case {"startContent": str(start), "endContent": str(end), "txns": list(transactions)}:
            return Trace(start, end, [p for txn in transactions for p in patches_of(txn)])
    raise TraceError("expected an object with the texts startContent and endContent, and txns")


def patches_of(transaction: object) -> list[tuple[int, int, str]]:
    if not isinstance(transaction, dict) or not isinstance(transaction.get("patches"), list):
        raise TraceError(f"expected a transaction with patches, not {transaction!r:.80}")
    patches = []
    for patch in transaction["patches"]:
        match patch:
            case [int(position), int(deleted), str(inserted), *_] if min(position, deleted) >= 0:
                patches.append((position, deleted, inserted))
            case _:
                raise TraceError(f"expected [position, deleted, text], not {patch!r:.80}")
    return patches


def replay(trace: Trace) -> History[Text]:
    text = Text(trace.start)
    history = History(text)
    for position, deleted, inserted in trace.patches:
        if position + deleted > len(text):
            raise TraceError(f"a patch reaches position {position + deleted} of {len(text)}")
        text = text.splice(position, position + deleted, inserted)
        history = history.commit(text)
    return history


def check_old_versions(trace: Trace, history: History[Text]) -> None:
    """Jump to some old revisions, and compare each with what plain strings give."""
    wanted = {history.head.id * step // JUMPS for step in range(JUMPS)}
    text, id = trace.start, 0
    for position, deleted, inserted in [(0, 0, ""), *trace.patches]:
        id += text[position : position + deleted] != inserted  # no change makes no revision
        text = text[:position] + inserted + text[position + deleted :]
        if id in wanted:
            wanted.remove(id)
            started = time.perf_counter()
            old = history.goto(id).state
            elapsed = time.perf_counter() - started
            if old != text:
                raise AssertionError(f"revision {id} is not what it was")
            print(f"  revision {id:>7,}: {len(old):>7,} characters, in {elapsed * 1e6:.0f} us")


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def report(trace: Trace) -> History[Text]:
    """Replay, check, jump and branch, and print what happened."""
    started = time.perf_counter()
    history = replay(trace)
    elapsed = time.perf_counter() - started
    if history.state != trace.end:
        raise TraceError("the patches do not lead to endContent")
    build = "compiled" if COMPILED else "interpreted"
    print(f"Replayed {len(trace.patches):,} patches in {elapsed * 1e3:,.2f} ms ({build}).")
    print(f"The final text matches: {len(history.state):,} characters.")
    print(f"Versions kept: {len(history.revisions):,}. Jumping to some:")
    check_old_versions(trace, history)

    middle = history.tag("final").goto(history.head.id // 2)
    history = middle.commit(middle.state.insert(0, "DRAFT: "), "mark as a draft")
    print(f"Branched from revision {middle.head.id:,}: {str(history.state[:40])!a}")
    print(f"The final text is still there: {history.goto('final').state == trace.end}")
    print(f"Peak memory of the process, with the trace itself: {peak_megabytes():.0f} MB")
    return history


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="the trace")
    path = parser.parse_args().file
    try:
        report(read_trace(path))
    except OSError as error:
        sys.exit(f"{path}: {error.strerror}")
    except TraceError as error:
        sys.exit(f"{path}: {error}")


if __name__ == "__main__":
    main()
