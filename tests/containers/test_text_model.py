"""`Text` beside `str`, on a pool of versions."""

import operator
import random

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from persist import Text
from persist.containers._text import _rope
from tests.containers.text_invariants import check_rope, check_text, tiny_ropes

ALPHABET = "aab\né\ud83d\ude00\U0001f600"
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]

picks = st.integers(0, 1000)
words = st.lists(st.sampled_from(ALPHABET), max_size=6).map("".join)
strings = words | st.builds(operator.mul, words, st.sampled_from([21, 32, 64, 129, 256]))
positions = st.integers(-8, 8) | st.integers(-1500, 1500)
bounds = st.none() | positions


def spliced(model, start, stop, new):
    start, stop, _ = slice(start, stop).indices(len(model))
    return model[:start] + new + model[max(start, stop) :]


def check_searches(text, model, needle, start, stop):
    for name in ["find", "rfind", "count", "startswith", "endswith"]:
        expected = getattr(model, name)(str(needle), start, stop)
        assert getattr(text, name)(needle, start, stop) == expected, name
    assert (needle in text) == (str(needle) in model)


def check_lines(text, model, position):
    lines = model.split("\n")
    assert list(text.lines()) == lines
    assert text.line_count == len(lines)
    line, column = model.count("\n", 0, position), position - model.rfind("\n", 0, position) - 1
    assert text.line_column(position) == (line, column)
    assert text.position(line, column) == position
    assert text.line(line) == text.line(line - len(lines)) == lines[line]


class Versions(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        start = ALPHABET * (_rope.MAX_CHUNK // 8 + 10)
        self.pool = [(Text(), ""), (Text(start), start)]

    def pick(self, number):
        return self.pool[-1 - number % len(self.pool)]

    def keep(self, text, model):
        check_text(text)
        assert str(text) == model
        if len(model) < 8 * _rope.MAX_CHUNK + 300:
            self.pool.append((text, model))

    @rule(number=picks, start=positions, stop=positions, new=strings)
    def splice(self, number, start, stop, new):
        text, model = self.pick(number)
        result, expected = text.splice(start, stop, new), spliced(model, start, stop, new)
        assert (result is text) == (expected == model)
        self.keep(result, expected)

    @rule(number=picks, other=picks, start=positions, stop=positions)
    def splice_text(self, number, other, start, stop):
        (text, model), (new, new_model) = self.pick(number), self.pick(other)
        self.keep(text.splice(start, stop, new), spliced(model, start, stop, new_model))

    @rule(number=picks, other=picks, position=positions, new=strings)
    def grow(self, number, other, position, new):
        (text, model), (second, second_model) = self.pick(number), self.pick(other)
        self.keep(text.insert(position, new), spliced(model, position, position, new))
        self.keep(new + text.append(new) + second, new + model + new + second_model)

    @rule(number=picks, start=bounds, stop=bounds, step=st.sampled_from([1, 1, 1, -1, 2, -7, 900]))
    def cut(self, number, start, stop, step):
        text, model = self.pick(number)
        self.keep(text[start:stop:step], model[start:stop:step])

    @rule(number=picks, needle=strings, start=bounds, stop=bounds)
    def search(self, number, needle, start, stop):
        check_searches(*self.pick(number), needle, start, stop)
        check_searches(*self.pick(number), Text(needle), start, stop)

    @rule(number=picks, position=picks)
    def read(self, number, position):
        text, model = self.pick(number)
        check_lines(text, model, position % (len(model) + 1))
        assert list(text) == [text[i] for i in range(len(model))] == list(model)
        assert list(reversed(text)) == list(reversed(model))
        assert "".join(text.chunks()) == model
        assert all(text.chunks())
        assert hash(text) == hash(model)

    @rule(number=picks, other=picks)
    def compare(self, number, other):
        (a, a_model), (b, b_model) = self.pick(number), self.pick(other)
        for test in COMPARISONS:
            assert test(a, b) is test(a, b_model) is test(a_model, b) is test(a_model, b_model)

    @invariant()
    def no_version_moved(self):
        for text, model in self.pool:
            assert str(text) == model


@pytest.fixture(params=["tiny nodes", "real nodes"])
def node_sizes(request):
    if request.param == "real nodes":
        yield
    else:
        with tiny_ropes():
            yield


@pytest.mark.usefixtures("node_sizes")
def test_any_version_behaves_as_its_string():
    run_state_machine_as_test(Versions)


@pytest.mark.usefixtures("node_sizes")
def test_edits_around_a_wandering_cursor():
    rng = random.Random(1)
    model = "".join(rng.choices(ALPHABET, k=_rope.MAX_CHUNK * 12))
    pool = [(Text(model), model, 0)]
    for _ in range(4000):
        text, model, cursor = pool[-1] if rng.random() < 0.95 else rng.choice(pool)
        cursor += rng.choice([0, 0, 0, -1, -1, 1, -3, 4, rng.randint(-70, 70)])
        cursor %= len(model) + 1
        stop = cursor + rng.choice([0, 0, 1, 1, 2, 5])
        new = "".join(rng.choices(ALPHABET, k=rng.choice([0, 1, 1, 1, 2, 5])))
        text, model = text.splice(cursor, stop, new), spliced(model, cursor, stop, new)
        check_text(text)
        nearby = range(max(0, cursor - 6), min(len(model), cursor + 9))
        assert [text[i] for i in nearby] == [model[i] for i in nearby]
        pool.append((text, model, cursor + len(new)))
    assert all(str(text) == model for text, model, _ in pool)


@pytest.mark.usefixtures("node_sizes")
def test_searches_across_the_borders_of_chunks_and_windows():
    rng = random.Random(2)
    size = _rope.MAX_CHUNK * 20
    for weights in [(1, 1, 1), (30, 1, 0), (1, 0, 0)]:
        model = "".join(rng.choices("ab\n", weights, k=size))
        text = Text(model)
        for _ in range(300):
            at = rng.randrange(size)
            needle = model[at : at + rng.choice([0, 1, 2, 3, 7, 40, size // 9])]
            start, stop = (rng.choice([None, rng.randint(-size - 2, size + 2)]) for _ in "ab")
            check_searches(text, model, needle, start, stop)


def test_a_short_chunk_is_merged_when_long_text_arrives_at_either_end():
    long = "x" * _rope.MAX_CHUNK
    for text in [Text("a") + long, long + Text("a"), Text("a") + Text(long)]:
        check_text(text)


def test_a_lone_match_is_found_at_every_distance():
    for distance in range(1100):
        text = Text("." * distance + "abc" + "." * distance)
        assert (text.find("abc"), text.rfind("abc"), text.count("abc")) == (distance, distance, 1)


def test_the_checker_names_the_broken_rule():
    leaf, short = _rope.build("a" * _rope.MAX_CHUNK), _rope.build("a")
    tall = _rope.build("a" * _rope.MAX_CHUNK * 4)
    broken = {
        "is balanced": _rope.Node(tall, leaf, "", tall.size + leaf.size, 0, 3),
        "sole chunk is short": _rope.Node(leaf, short, "", leaf.size + 1, 0, 1),
        "knows its newlines": _rope.Node(None, None, "\n", 1, 0, 0),
    }
    for message, root in broken.items():
        with pytest.raises(AssertionError, match=message):
            check_rope(root)
    text = Text("abc")
    text._typed = "d"
    with pytest.raises(AssertionError, match="a text knows its size"):
        check_text(text)
