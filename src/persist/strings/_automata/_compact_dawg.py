"""The compact directed acyclic word graph: a word graph whose unbranched paths are single edges."""

from array import array
from typing import NamedTuple, final

from persist.containers import Text
from persist.strings._automata._codes import codes_of, reported
from persist.strings._automata._dawg import NO_STATE, START
from persist.strings._letters import Progress, letters_of, pattern_for
from persist.strings._text_value import TextValue


class _WordGraph(NamedTuple):
    """The graph of `Dawg` in plain lists: it is thrown away, so it need not keep versions."""

    edges: list[dict[int, int]]
    lengths: list[int]
    first_ends: list[int]
    suffix_states: set[int]


def _word_graph(text: str | bytes, progress: Progress | None) -> _WordGraph:
    edges: list[dict[int, int]] = [{}]
    lengths, first_ends, links, sink = [0], [0], [NO_STATE], START

    def add_state(out: dict[int, int], length: int, first_end: int, link: int) -> int:
        edges.append(out)
        lengths.append(length)
        first_ends.append(first_end)
        links.append(link)
        return len(links) - 1

    for end, letter in enumerate(reported(codes_of(text), len(text), progress, 0, 0.5), 1):
        source, sink = sink, add_state({}, end, end, START)
        while source != NO_STATE and letter not in edges[source]:
            edges[source][letter] = sink
            source = links[source]
        if source == NO_STATE:
            continue
        whole = links[sink] = edges[source][letter]
        if lengths[whole] > lengths[source] + 1:
            part = add_state(
                dict(edges[whole]), lengths[source] + 1, first_ends[whole], links[whole]
            )
            links[whole] = links[sink] = part
            while source != NO_STATE and edges[source][letter] == whole:
                edges[source][letter] = part
                source = links[source]
    suffix_states = set()
    while sink != NO_STATE:
        suffix_states.add(sink)
        sink = links[sink]
    return _WordGraph(edges, lengths, first_ends, suffix_states)


def _longest_first(lengths: list[int]) -> list[int]:
    """Bucket-sort the states, so that each comes after all that its edges lead to."""
    heads, following = [NO_STATE] * (max(lengths) + 1), []
    for state, length in enumerate(lengths):
        following.append(heads[length])
        heads[length] = state
    order = []
    for state in reversed(heads):
        while state != NO_STATE:
            order.append(state)
            state = following[state]
    return order


@final
class CompactDawg(TextValue):
    """A substring index for a fixed text, which counts matches without visiting them.

    It is the compact directed acyclic word graph of the text, which is a suffix tree with its equal
    subtrees merged. That makes it small for repetitive text.

    >>> from persist.strings import CompactDawg
    >>> index = CompactDawg("aabcabcaac")
    >>> index.count("c"), index.find_all("abc")
    (3, [1, 4])

    In the costs, the text has n letters, and the pattern has p letters and k matches. The costs
    assume well-spread hashes.
    """

    # An edge is (target, length). Its label is the text just before the first end of its target.
    __slots__ = ("_counts", "_edges", "_first_ends", "_is_suffix", "_text")

    def __init__(self, text: str | bytes | Text = "", *, progress: Progress | None = None) -> None:
        """Index `text` in O(n). `progress` is called with the fraction done."""
        self._text = letters_of(text)
        self._counts, self._first_ends = array("q"), array("q")
        self._edges: list[dict[int, tuple[int, int]]] = []
        self._is_suffix = bytearray()
        self._compact(_word_graph(self._text, progress), progress)
        if progress is not None:
            progress(1.0)

    def _compact(self, graph: _WordGraph, progress: Progress | None) -> None:
        """Keep the states that branch or hold a suffix. The start state comes last."""
        size = len(graph.lengths)
        edge_into = [(NO_STATE, 0)] * size  # what an edge into each state of `graph` becomes
        for state in reported(_longest_first(graph.lengths), size, progress, 0.5, 1):
            out, is_suffix = graph.edges[state], state in graph.suffix_states
            if len(out) == 1 and not is_suffix:
                (only,) = out.values()
                target, length = edge_into[only]
                edge_into[state] = target, length + 1
                continue
            edge_into[state] = len(self._edges), 1
            edges = {letter: edge_into[target] for letter, target in out.items()}
            self._edges.append(edges)
            self._counts.append(is_suffix + sum(self._counts[to] for to, _ in edges.values()))
            self._first_ends.append(graph.first_ends[state])
            self._is_suffix.append(is_suffix)

    @property
    def text(self) -> str | bytes:
        """The text, as `str` or `bytes`. O(1) worst case."""
        return self._text

    @property
    def state_count(self) -> int:
        """The number of states, at most n + 1. O(1) worst case."""
        return len(self._edges)

    @property
    def edge_count(self) -> int:
        """The number of edges, at most 2n. O(n) worst case."""
        return sum(map(len, self._edges))

    def __len__(self) -> int:
        """Return the number of letters. O(1) worst case."""
        return len(self._text)

    def __contains__(self, pattern: object, /) -> bool:
        """Tell whether `pattern` occurs. O(p)."""
        return self._follow(pattern) is not None

    def count(self, pattern: str | bytes | Text) -> int:
        """Count the matches, overlapping ones too. O(p), however many there are."""
        reached = self._follow(pattern)
        return 0 if reached is None else self._counts[reached[0]]

    def find_all(self, pattern: str | bytes | Text) -> list[int]:
        """Return the starts of all matches, ascending. O(p + k), and a sort of the k starts."""
        reached = self._follow(pattern)
        pending = [] if reached is None else [reached]
        starts = []
        while pending:
            state, spelt = pending.pop()
            if self._is_suffix[state]:
                starts.append(len(self._text) - spelt)
            pending.extend((to, spelt + length) for to, length in self._edges[state].values())
        return sorted(starts)

    def _follow(self, pattern: object) -> tuple[int, int] | None:
        """Return the first state at or after the end of `pattern`, and the length of the path."""
        letters = pattern_for(self._text, pattern)
        state, spelt = len(self._edges) - 1, 0
        while spelt < len(letters):
            edge = self._edges[state].get(ord(letters[spelt : spelt + 1]))
            if edge is None:
                return None
            state, length = edge
            piece, start = letters[spelt : spelt + length], self._first_ends[state] - length
            if self._text[start : start + len(piece)] != piece:
                return None
            spelt += length
        return state, spelt
