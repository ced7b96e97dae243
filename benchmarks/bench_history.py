"""Every patch of the automerge-paper trace is one commit to a `History[Text]`.

The peer edits a `str` by slicing and keeps no version. Memory is what the result holds.
"""

from collections.abc import Iterator

from benchmarks.harness import Row, bytes_kept, compare, data_file
from benchmarks.traces import read_trace
from persist import History, Text


def rows() -> Iterator[Row]:
    path = data_file("editing-traces/automerge-paper.json.gz")
    if path is None:
        return
    start, _, patches = read_trace(path)

    def ours() -> History[Text]:
        history = History(Text(start))
        for position, deleted, inserted in patches:
            history = history.commit(history.state.splice(position, position + deleted, inserted))
        return history

    def slicing() -> str:
        text = start
        for position, deleted, inserted in patches:
            text = text[:position] + inserted + text[position + deleted :]
        return text

    size = len(patches)
    yield compare("replay", size, ours, "`str` slicing", slicing, 1.5, size)
    yield Row("memory", size, "the budget", bytes_kept(ours), 250e6, 1, "B")
