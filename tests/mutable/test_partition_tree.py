import pickle

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from persist.mutable import PartitionTree
from tests.conftest import EFFORT
from tests.support.steps import lines_run

NAMES = range(3)


class Family(RuleBasedStateMachine):
    @initialize(size=st.integers(1, 7))
    def start(self, size):
        self.size, self.model = size, {name: set() for name in NAMES}
        self.tree = PartitionTree(range(size), self.model)

    @rule(name=st.sampled_from(NAMES), element=st.integers(0, 6), adds=st.booleans())
    def update(self, name, element, adds):
        element %= self.size
        (self.tree.add if adds else self.tree.discard)(name, element)
        (self.model[name].add if adds else self.model[name].discard)(element)
        assert self.tree.contains(name, element) == adds

    @invariant()
    def matches_plain_sets(self):
        for a in NAMES:
            assert self.tree.members(a) == self.model[a]
            for b in NAMES:
                assert self.tree.equal(a, b) == (self.model[a] == self.model[b])

    @invariant()
    def keeps_only_classes_in_use(self):
        rows = self.tree._rows.values()
        used = {number for row in rows for node, number in row.items() if node < self.size}
        assert set(self.tree._classes.values()) == used


TestFamily = Family.TestCase
TestFamily.settings = settings(max_examples=20 * EFFORT, stateful_step_count=30)


def test_updates_are_logarithmic_and_equality_is_constant():
    def costs(size):
        tree = PartitionTree(range(size), {"a": range(size), "b": range(size)})
        return lines_run(lambda: tree.remove("a", 0)), lines_run(lambda: tree.equal("a", "b"))

    small, large = costs(32), costs(1024)
    assert 0 < large[0] <= 2 * small[0]  # the height doubles
    assert large[1] == small[1]


def test_an_interrupted_update_happens_or_does_not():
    def make():
        return PartitionTree(range(5), {"a": [1], "b": [], "c": [1]})

    for line in range(1, lines_run(lambda tree=make(): tree.remove("a", 1))):  # noqa: B008
        tree = make()
        with pytest.raises(KeyboardInterrupt):
            lines_run(lambda tree=tree: tree.remove("a", 1), interrupt_at=line)
        assert tree.equal("a", "c") == tree.contains("a", 1) != tree.equal("a", "b")
        tree.add("a", 1)
        assert tree.equal("a", "c")


def test_bad_arguments_change_nothing():
    tree = PartitionTree("ab", {"x": "a"})
    with pytest.raises(ValueError, match="not in the universe"):
        tree.add("x", "z")
    with pytest.raises(ValueError, match="already"):
        tree.create("x")
    with pytest.raises(KeyError):
        tree.remove("x", "b")
    with pytest.raises(KeyError):
        tree.equal("x", "y")
    assert tree == eval(repr(tree)) == pickle.loads(pickle.dumps(tree)) == tree.copy()
    assert tree == PartitionTree("ba", {"x": "a"}) != PartitionTree("ab", {"x": "b"})
