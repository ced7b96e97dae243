"""A pool of versions and open builders beside plain models."""

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from persist import Set
from tests.containers.set_rules import check_set
from tests.support.users import Key

# Hashes that are equal, that part at the first, a middle or the last level, and of both signs.
HASHES = [
    low + middle + high
    for low in (0, 1, 31)
    for middle in (0, 1 << 5, 1 << 30)
    for high in (0, 1 << 60, -(1 << 63))
]
keys = st.builds(lambda h, n: Key((h, n), h), st.sampled_from(HASHES), st.integers(0, 2))
batches = st.lists(keys, max_size=40)
picks = st.integers(0, 1000)
kinds = st.sampled_from([Set, Set.builder, frozenset, list])
ALGEBRA = ["union", "intersection", "difference", "symmetric_difference"]
UPDATES = ["update", *(f"{name}_update" for name in ALGEBRA[1:])]


class Versions(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.pool = [(Set(), frozenset())]
        self.builder, self.builder_model = Set().builder(), set()

    def version(self, pick):
        return self.pool[-1 - pick % len(self.pool)]

    def keep(self, value, model):
        check_set(value, model)
        self.pool.append((value, frozenset(model)))

    @rule(items=batches)
    def create(self, items):
        self.keep(Set(items), set(items))

    @rule(pick=picks, key=keys)
    def toggle(self, pick, key):
        value, model = self.version(pick)
        assert (key in value) is (key in model)
        self.keep(value.remove(key) if key in model else value.add(key), model ^ {key})

    @rule(pick=picks)
    def pop(self, pick):
        value, model = self.version(pick)
        if model:
            item, rest = value.pop()
            assert item in model
            self.keep(rest, model - {item})

    @rule(left=picks, right=picks, kind=kinds, kept=st.sampled_from(ALGEBRA))
    def combine(self, left, right, kind, kept):
        (value, model), (other, other_model) = self.version(left), self.version(right)
        for name in ALGEBRA:
            result, expected = getattr(value, name)(kind(other)), getattr(model, name)(other_model)
            (self.keep if name == kept else check_set)(result, expected)
            assert (result is value) is (expected == model)
            assert result == Set(expected)
            assert (result <= value, result >= other) == (
                expected <= model,
                expected >= other_model,
            )
        for name in "issubset", "issuperset", "isdisjoint":
            assert getattr(value, name)(kind(other)) is getattr(model, name)(other_model)
        assert (value == other) is (model == other_model)

    @rule(pick=picks)
    def open_builder(self, pick):
        value, model = self.version(pick)
        self.builder, self.builder_model = value.builder(), set(model)

    @rule(key=keys, name=st.sampled_from(["add", "discard"]))
    def edit_builder(self, key, name):
        getattr(self.builder, name)(key)
        getattr(self.builder_model, name)(key)

    @rule(pick=picks, kind=kinds, name=st.sampled_from(UPDATES))
    def update_builder(self, pick, kind, name):
        value, model = self.version(pick)
        getattr(self.builder, name)(kind(value))
        getattr(self.builder_model, name)(model)

    @rule()
    def build(self):
        self.keep(self.builder.build(), self.builder_model)

    @invariant()
    def no_version_moved(self):
        assert len(self.builder) == len(self.builder_model)
        for value, model in self.pool:
            assert set(value) == model


TestVersions = Versions.TestCase
