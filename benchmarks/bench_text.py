"""A recorded editing session is replayed, keeping every `Text` version in a list; `str` slicing
keeps none. Times are per edit, and memory is what the list holds at the end."""

from collections.abc import Iterator

from benchmarks.harness import Row, bytes_kept, compare, data_file
from benchmarks.traces import Patch, read_trace
from persist import Text

MEMORY_BUDGET = 150e6


def replay_text(start: str, patches: list[Patch]) -> list[Text]:
    text = Text(start)
    versions = [text]
    for position, deleted, inserted in patches:
        text = text.splice(position, position + deleted, inserted)
        versions.append(text)
    return versions


def replay_str(text: str, patches: list[Patch]) -> str:
    for position, deleted, inserted in patches:
        text = text[:position] + inserted + text[position + deleted :]
    return text


def rows() -> Iterator[Row]:
    path = data_file("editing-traces/automerge-paper.json.gz")
    if path is None:
        return
    start, end, patches = read_trace(path)
    if replay_text(start, patches)[-1] != end:
        raise AssertionError("the replay does not end in the recorded text")
    work, edits = "automerge-paper, all versions kept", len(patches)
    yield compare(
        work,
        edits,
        lambda: replay_text(start, patches),
        "str slicing, none kept",
        lambda: replay_str(start, patches),
        target=0.5,
        operations=edits,
    )
    kept = bytes_kept(lambda: replay_text(start, patches))
    yield Row(f"{work}: memory", edits, "budget", kept, MEMORY_BUDGET, target=1, unit="B")
