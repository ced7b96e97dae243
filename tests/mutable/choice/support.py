"""The invariant checker, and dictionaries on memory that a test chooses."""

from array import array
from unittest.mock import patch

from persist.mutable import ChoiceDictionary
from persist.mutable._choice import _cells


def on_memory(n, words):
    with patch.object(_cells, "allocate", return_value=words) as allocate:
        chosen = ChoiceDictionary(n)
    allocate.assert_called_once_with(8 * len(words))
    return chosen


def on_words(n, words):
    return on_memory(n, memoryview(array("Q", words)))


def check(chosen):
    """Decode the words without the code under test, and return the members."""
    words, barrier, count = chosen._cells.words, chosen._cells.barrier, chosen._cells.count
    assert 0 <= barrier <= count, "the barrier is within the cells"
    members = set()
    for right in range(barrier, count):
        lower, upper = words[2 * right], words[2 * right + 1]
        if upper < barrier and words[2 * upper + 1] == right:
            cell, value = upper, lower << 64 | words[2 * upper]
        else:
            cell, value = right, upper << 64 | lower
        assert value, "a cell marked as non-zero holds a member"
        members.update(128 * cell + bit for bit in range(128) if value >> bit & 1)
    assert all(key in chosen.universe for key in members), "members are in the universe"
    assert len(members) == len(chosen), "the length counts the members"
    return members
