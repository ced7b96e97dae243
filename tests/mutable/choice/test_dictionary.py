import copy
import itertools
import os
import pickle
import random
from collections.abc import MutableSet
from pathlib import Path

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from persist.mutable import ChoiceDictionary
from tests.mutable.choice.support import check, on_memory, on_words
from tests.support.users import Index

# As data, the bits 64 to 66 of a cell look like the number of another cell.
OFFSETS = [0, 63, 64, 65, 66, 127]
KEYS = st.builds(lambda cell, bit: 128 * cell + bit, st.integers(0, 5), st.sampled_from(OFFSETS))
GARBAGE = st.lists(st.integers(0, 6) | st.integers(0, 2**64 - 1), min_size=12, max_size=12)


class Machine(RuleBasedStateMachine):
    @initialize(garbage=GARBAGE)
    def start(self, garbage):
        self.chosen, self.model = on_words(768, garbage), set()

    @rule(key=KEYS, verb=st.sampled_from(["add", "discard"]))
    def update(self, key, verb):
        getattr(self.chosen, verb)(key)
        getattr(self.model, verb)(key)

    @rule()
    def pop(self):
        if self.model:
            expected = self.chosen.choice()
            assert self.chosen.pop() == expected
            self.model.remove(expected)

    @rule(keys=st.sets(KEYS), verb=st.sampled_from(["__ior__", "__iand__", "__isub__", "__ixor__"]))
    def combine(self, keys, verb):
        assert getattr(self.chosen, verb)(keys) is self.chosen
        getattr(self.model, verb)(keys)

    @rule()
    def clear(self):
        self.chosen.clear()
        self.model.clear()

    @invariant()
    def agrees(self):
        assert check(self.chosen) == self.model
        assert sorted(self.chosen) == sorted(self.model)


TestMachine = Machine.TestCase


def test_every_pattern_of_false_pointers_on_four_cells():
    rng = random.Random(1)
    keys = [128 * cell + bit for cell in range(4) for bit in (0, 64, 65)]
    for uppers in itertools.product(range(5), repeat=4):
        chosen = on_words(512, [word for upper in uppers for word in (2**64 - 1, upper)])
        model = set()
        for _ in range(40):
            toggled = {rng.choice(sorted(model) if model and rng.random() < 0.3 else keys)}
            chosen ^= toggled
            model ^= toggled
            assert check(chosen) == model == {key for key in keys if key in chosen}


@pytest.mark.parametrize("n", [0, 1, 63, 64, 65, 127, 128, 129, 1000])
def test_fill_and_drain_on_all_ones(n):
    chosen = on_words(n, [2**64 - 1] * (2 * -(-n // 128)))
    assert not any(key in chosen for key in range(-1, n + 1))
    for key in random.Random(n).sample(range(n), n):
        chosen.add(key)
    assert check(chosen) == set(range(n)) == chosen
    assert sorted(chosen.pop() for _ in range(n)) == list(range(n))
    for action in chosen.choice, chosen.pop:
        with pytest.raises(KeyError, match="empty ChoiceDictionary"):
            action()


class CountedWords:
    """Garbage of any length, which counts reads and writes."""

    def __init__(self, length):
        self.length, self.written, self.accesses = length, {}, 0

    def __len__(self):
        return self.length

    def __getitem__(self, index):
        assert 0 <= index < self.length
        self.accesses += 1
        return self.written.get(index, (self.length - index) // 2)

    def __setitem__(self, index, word):
        assert 0 <= index < self.length
        self.accesses += 1
        self.written[index] = word

    def cost(self, action, *arguments):
        before = self.accesses
        action(*arguments)
        return self.accesses - before


@pytest.mark.parametrize("n", [2**10, 2**17, 2**60])
def test_word_accesses_do_not_grow(n):
    words = CountedWords(n // 64)
    chosen = on_memory(n, words)
    assert words.accesses == 0
    keys = random.Random(n).sample(range(n), 1000)
    for key in keys:
        assert 0 < words.cost(chosen.add, key) <= 20
        assert words.cost(chosen.__contains__, key) <= 3
        assert words.cost(chosen.choice) <= 4
    members = iter(chosen)
    assert max(words.cost(next, members) for _ in keys) <= 4
    assert max(words.cost(chosen.discard, key) for key in keys[:-1]) <= 12
    assert list(chosen) == keys[-1:]
    assert words.cost(len, chosen) == words.cost(chosen.clear) == words.cost(list, chosen) == 0


@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="reads the resident size")
def test_creation_touches_no_pages():
    def resident():
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")

    before = resident()
    chosen = ChoiceDictionary(10**9)
    assert resident() - before < chosen.nbytes // 20
    assert chosen.nbytes == 10**9 // 8


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_has_its_own_bits():
    chosen = ChoiceDictionary(10**6, [5])
    child = os.fork()
    if not child:
        try:
            chosen.add(6)
        finally:
            os._exit(6 not in chosen)
    assert os.waitpid(child, 0)[1] == 0
    assert check(chosen) == {5}


@pytest.mark.parametrize(
    ("word", "broken"), [(0, "holds a member"), (3, "counts the members"), (2**20, "universe")]
)
def test_the_checker_rejects_corruption(word, broken):
    chosen = ChoiceDictionary(10, [0])
    chosen._cells.words[0] = word
    with pytest.raises(AssertionError, match=broken):
        check(chosen)


@pytest.mark.parametrize("bad", [-1, 10, 2**70, "1", 1.5, None])
def test_bad_keys_change_nothing(bad):
    chosen = ChoiceDictionary(10, [Index(1), 2])
    error, cause = (ValueError, r"range\(10\)") if isinstance(bad, int) else (TypeError, "integer")
    for action in chosen.add, chosen.discard, chosen.remove:
        with pytest.raises(error, match=cause):
            action(bad)
    for action in chosen.__ior__, chosen.__isub__, chosen.__ixor__:
        with pytest.raises(error, match=cause):
            action([1, 3, bad])
    assert bad not in chosen
    assert check(chosen) == {1, 2}


@pytest.mark.parametrize(
    ("n", "error"), [(-1, ValueError), (2**63, ValueError), (1.0, TypeError), (2**62, MemoryError)]
)
def test_bad_sizes(n, error):
    with pytest.raises(error):
        ChoiceDictionary(n)


def test_behaves_as_a_set():
    chosen = ChoiceDictionary(10, [1, 2, 3])
    assert isinstance(chosen, MutableSet)
    assert (chosen | {99}, chosen & {1, 99}, {1, 99} - chosen) == ({1, 2, 3, 99}, {1}, {99})
    chosen.remove(2)
    with pytest.raises(KeyError):
        chosen.remove(2)
    with pytest.raises(TypeError, match="unhashable"):
        hash(chosen)
    assert repr(chosen) == "ChoiceDictionary(10, [1, 3])"
    assert len(repr(ChoiceDictionary(5000, range(5000)))) < 700
    chosen ^= chosen
    assert repr(chosen) == "ChoiceDictionary(10)"


@pytest.mark.parametrize("steps", [0, 1, 2])
def test_a_change_stops_iteration(steps):
    chosen = ChoiceDictionary(1000, [1, 500])
    members = iter(chosen)
    chosen.add(1)
    assert len(list(itertools.islice(members, steps))) == steps
    chosen ^= {1, 2}
    with pytest.raises(RuntimeError, match="changed during iteration"):
        next(members)


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]
)
def test_copies_are_independent(duplicate):
    chosen = ChoiceDictionary(10**7, [0, 10**7 - 1])
    other = duplicate(chosen)
    assert (other, other.universe) == (chosen, range(10**7))
    other.discard(0)
    assert check(chosen) == {0, 10**7 - 1}
    assert b"_choice" not in pickle.dumps(chosen)
