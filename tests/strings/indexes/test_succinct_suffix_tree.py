"""What SuccinctSuffixTree promises beyond the other indexes: its shape, size and cost."""

import pytest

from persist import Text
from persist.strings import SuccinctSuffixTree
from tests.strings.indexes.texts import TEXTS, random_text
from tests.support.memory import bytes_freed_with
from tests.support.steps import interpreted_only, lines_run


def binary_trie(words):
    """The parentheses of the compacted trie of strings of bits, none a prefix of another."""
    if len(words) == 1:
        return "10"
    at = next(i for i, column in enumerate(zip(*words, strict=False)) if len(set(column)) > 1)
    zeros, ones = ([word[at + 1 :] for word in words if word[at] == bit] for bit in "01")
    return f"1{binary_trie(zeros)}{binary_trie(ones)}0"


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_the_shape_is_the_binary_trie_of_the_suffixes(text):
    text = text[:60]
    codes = [f"{ord(text[i : i + 1]) + 1:021b}" for i in range(len(text))] + ["0" * 21]
    bits = SuccinctSuffixTree(text)._shape.bits
    shape = "".join(str(bits.get(i)) for i in range(bits.length))
    assert shape == binary_trie(["".join(codes[start:]) for start in range(len(codes))])


def test_size():
    text = random_text(2000, "acgt")
    tree = SuccinctSuffixTree(text)
    kept = bytes_freed_with(lambda: SuccinctSuffixTree(text))
    assert tree.nbytes <= kept <= tree.nbytes + 2500
    assert 8 * tree.nbytes < (11 + 5) * len(text)


def test_progress_rises_through_a_long_build(monkeypatch):
    monkeypatch.setattr("persist.strings._stages._STEPS_BETWEEN_REPORTS", 100)
    fractions = []
    SuccinctSuffixTree(random_text(1000), progress=fractions.append)
    assert fractions == sorted(fractions)
    assert any(0.2 < fraction < 0.8 for fraction in fractions)


def test_trees_are_equal_when_their_texts_are():
    tree = SuccinctSuffixTree("ab")
    assert {tree} == {SuccinctSuffixTree(Text("ab")), eval(repr(tree))}
    assert tree not in (SuccinctSuffixTree(b"ab"), SuccinctSuffixTree("ba"), "ab")


@interpreted_only
def test_counting_visits_neither_the_matches_nor_a_long_edge():
    def steps(size):
        tree = SuccinctSuffixTree("ab" * size)
        return lines_run(lambda: tree.count("bab"))

    assert steps(4000) < 2 * steps(250)
