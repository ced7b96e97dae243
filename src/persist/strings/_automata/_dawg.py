"""The directed acyclic word graph, built online in persistent containers.

A state stands for the substrings that end at one same set of positions. Suffix links form a tree,
and a state's end positions are the lengths of the prefixes of the text in its subtree.
"""

from collections.abc import Iterator
from functools import partial
from typing import final

from persist._conventions._repr import show
from persist.containers import Text
from persist.strings._automata._codes import codes_of, reported
from persist.strings._automata._growing import GrowingIndex
from persist.strings._automata._states import Edges, State, no_edges_for, table_of
from persist.strings._automata._table_builder import Cells, builder_of
from persist.strings._lazy_index import as_code_points, as_text
from persist.strings._letters import Progress, letters_of, pattern_for
from persist.versioning._shared import Table, TableMethod, checked_method

START = 0
NO_STATE = -1


def _set_edge(states: Cells[State], source: int, letter: int, target: int) -> int:
    """Return the suffix link of `source`."""
    length, first_end, link, edges, children = states[source]
    states[source] = State(length, first_end, link, edges.set(letter, target), children)
    return link


def _set_link(states: Cells[State], text: str | Text, child: int, parent: int) -> None:
    """Link `child` to `parent`, in place of any child whose strings extend it by that letter."""
    length, child_end, _, edges, children = states[child]
    states[child] = State(length, child_end, parent, edges, children)
    length, first_end, link, edges, children = states[parent]
    letter = ord(text[child_end - length - 1])
    states[parent] = State(length, first_end, link, edges, children.set(letter, child))


def _split(
    states: Cells[State], text: str | Text, source: int, letter: int, no_edges: Edges
) -> int:
    """Add and return a state whose longest string is that of `source` plus `letter`."""
    length, _, _, edges, _ = states[source]
    target, part = edges.get(letter, NO_STATE), len(states)
    whole = states[target]
    states.append(State(length + 1, whole.first_end, NO_STATE, whole.edges, no_edges))
    _set_link(states, text, part, whole.link)
    _set_link(states, text, target, part)
    while source != NO_STATE and states[source].edges.get(letter, NO_STATE) == target:
        source = _set_edge(states, source, letter, part)
    return part


def _add_letter(states: Cells[State], text: str | Text, letter: int, end: int) -> None:
    """Extend the graph by `letter`, which ends at `end`. The last state is always the sink."""
    new = len(states)
    source, lacking = new - 1, []
    link, must_split = START, False
    no_edges = states[source].edges
    while source != NO_STATE:
        length, _, shorter, edges, _ = states[source]
        if letter in edges:
            link = edges.get(letter, NO_STATE)
            must_split = states[link].length > length + 1
            break
        lacking.append(source)
        source = shorter
    new += must_split
    for state in lacking:
        _set_edge(states, state, letter, new)
    if must_split:
        link = _split(states, text, source, letter, no_edges)
    states.append(State(end, end, NO_STATE, no_edges, no_edges))
    _set_link(states, text, new, link)


def _add_letters(
    states: Cells[State], text: str | Text, added: str | bytes, progress: Progress | None
) -> None:
    """Extend the graph by `added`, with which `text` ends."""
    end = len(text) - len(added)
    for letter in reported(codes_of(added), len(added), progress):
        end += 1
        _add_letter(states, text, letter, end)


@final
class Dawg(GrowingIndex):
    """An immutable substring index that you can append to, also known as a suffix automaton.

    The name stands for "directed acyclic word graph".

    >>> from persist.strings import Dawg
    >>> old = Dawg("aab")
    >>> "abc" in old.append("c"), "abc" in old
    (True, False)

    In the costs, the text has n letters, and the pattern has p letters and k matches. Each lookup
    or write is on a `Map` or `Vector`, and takes O(log n).

    If you always append to the newest version, a letter takes O(1) writes, amortised. **This does
    not hold if you append to the same version many times.** One letter can cost Θ(n) writes and as
    much memory each time, as `"b"` does after `"a" * n`. `PositionHeap` does not have this problem.

    A version that comes from a history file, a patch or a merge builds its index when you first
    search it.

    With `method="dietz"`, the graph is stored in a `PersistentArray`. A write then takes O(1)
    space, but no version is freed until all of them can be. The method makes no difference to
    equality.
    """

    __slots__ = ("_method", "_states")
    _TABLES = ("_states",)
    _method: TableMethod
    _states: Table[State]

    def __init__(
        self,
        text: str | bytes | Text = "",
        *,
        method: TableMethod = "path-copying",
        progress: Progress | None = None,
    ) -> None:
        """Index `text`, in O(n) writes at worst. `progress` is called with the fraction done."""
        letters = letters_of(text)
        self._text, self._binary = as_text(text, letters), isinstance(letters, bytes)
        self._method = checked_method(method)
        no_edges = no_edges_for(self._method)
        states = [State(0, 0, NO_STATE, no_edges, no_edges)]
        _add_letters(states, as_code_points(letters), letters, progress)
        self._states = table_of(self._method, states)
        self._mark_built()
        if progress is not None:
            progress(1.0)

    def append(self, text: str | bytes | Text, *, progress: Progress | None = None) -> "Dawg":
        """Return the index of this text followed by `text`.

        Each letter takes O(1) writes, amortised, if you always append to the newest version. If you
        reuse an old version, m letters can cost O(n + m) writes every time.
        """
        return self._appended(text, progress)

    def _grow(self, base: "Dawg", added: str | bytes, progress: Progress | None) -> None:
        states = builder_of(base._states)
        _add_letters(states, self._text, added, progress)
        self._states, self._method = states.build(), base._method

    def _rebuilt(self) -> "Dawg":
        return Dawg(self.text, method=self._method)

    def _with_text(self, text: Text) -> "Dawg":
        dawg = super()._with_text(text)
        dawg._method = self._method
        return dawg

    def __repr__(self) -> str:
        method = ", method='dietz'" if self._method == "dietz" else ""
        return f"Dawg({show(self.text)}{method})"

    def __reduce__(self) -> tuple[object, ...]:
        return partial(Dawg, method="dietz") if self._method == "dietz" else Dawg, (self.text,)

    @property
    def method(self) -> TableMethod:
        """How versions are kept: `"path-copying"` or `"dietz"`. O(1) worst case."""
        return self._method

    @property
    def state_count(self) -> int:
        """The number of states, at most 2n + 1. O(1) worst case."""
        self._ensure_built()
        return len(self._states)

    @property
    def edge_count(self) -> int:
        """The number of edges, at most 3n. O(n) worst case."""
        self._ensure_built()
        return sum(len(state.edges) for state in self._states)

    def __contains__(self, pattern: object, /) -> bool:
        """Tell whether `pattern` occurs. O(p) lookups, worst case."""
        return self._state_of(pattern_for(self._no_letters(), pattern)) != NO_STATE

    def count(self, pattern: str | bytes | Text) -> int:
        """Count the matches, including overlapping ones. O(p + k) lookups, worst case.

        This visits every match, because stored totals would be too costly to update. Appending
        `"a"` to `"a" * n` would change all of them. `CompactDawg` and `TextIndex` count without
        visiting the matches.
        """
        return sum(1 for _ in self._starts(pattern_for(self._no_letters(), pattern)))

    def find_all(self, pattern: str | bytes | Text) -> list[int]:
        """Return the starts of all matches, ascending. As `count`, and a sort of the k starts."""
        return sorted(self._starts(pattern_for(self._no_letters(), pattern)))

    def _state_of(self, pattern: str | bytes) -> int:
        self._ensure_built()
        state = START
        for letter in codes_of(pattern):
            state = self._states[state].edges.get(letter, NO_STATE)
            if state == NO_STATE:
                break
        return state

    def _starts(self, pattern: str | bytes) -> Iterator[int]:
        top = self._state_of(pattern)
        pending = [] if top == NO_STATE else [top]
        # A state that holds no prefix has two children or more, so this visits under 2k states.
        while pending:
            state = self._states[pending.pop()]
            if state.length == state.first_end:
                yield state.length - len(pattern)
            pending.extend(state.children.values())
