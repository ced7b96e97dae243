"""`Text` as a value, and its errors."""

import copy
import operator
import pickle
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import pytest

from persist import Text
from tests.containers.text_invariants import check_text
from tests.support.process import run_python
from tests.support.users import Fuse, Index, InjectedError


def test_an_update_that_changes_nothing_returns_self():
    text = Text("hello" * 200).insert(3, "!")
    same = [text.insert(2, ""), text.delete(4, 2), text.append(Text()), text + "", "" + text]
    same += [text[:], text.splice(2, 5, "l!l"), text.splice(0, 999, text[:999])]
    assert all(result is text for result in same)


def test_delete_without_a_stop_removes_one_code_point():
    text = Text("a\U0001f600c")
    assert [text.delete(1), text.delete(-1), text.delete(1, 99)] == ["ac", "a\U0001f600", "a"]


def test_surrogates_that_meet_stay_two_code_points():
    text = Text("\ud83d") + "\ude00"
    assert len(text) == 2
    assert text != "\U0001f600"


def test_only_a_newline_ends_a_line():
    assert list(Text("a\r\nb\u2028c\n").lines()) == ["a\r", "b\u2028c", ""]
    assert (Text().line_count, Text().line(0), Text().line_column(0)) == (1, "", (0, 0))


def test_positions_may_be_any_integer():
    text = Text("ab\ncd")
    assert text.splice(Index(1), Index(10**30), "x") == "ax"
    assert text.insert(-(10**30), "x") == "xab\ncd"
    assert text[Index(-1)] == text[Index(4) : 10**30] == "d"
    assert text[:: 10**30] + text[:: -(10**30)] == "ad"
    assert text.index("c", Index(1), 10**30) == text.position(True, Index(0)) == 3
    assert text.find("", 10**30) == -1


@pytest.mark.parametrize(
    ("use", "error", "message"),
    [
        (lambda t: t[5], IndexError, "Text index out of range"),
        (lambda t: t[-(10**30)], IndexError, "Text index out of range"),
        (lambda t: t.delete(5), IndexError, "Text index out of range"),
        (lambda t: t.line(2), IndexError, "Text line index out of range"),
        (lambda t: t.line_column(6), IndexError, "position 6 is not between 0 and 5"),
        (lambda t: t.line_column(-1), IndexError, "position -1 is not between 0 and 5"),
        (lambda t: t.position(2, 0), IndexError, "line 2 is not between 0 and 1"),
        (lambda t: t.position(0, 3), IndexError, "column 3 is not between 0 and 2"),
        (lambda t: t.index("x"), ValueError, "substring not found"),
        (lambda t: t[::0], ValueError, "step cannot be zero"),
        (lambda t: t["a"], TypeError, "cannot be interpreted as an integer"),
        (lambda t: t.insert(1.0, "a"), TypeError, "cannot be interpreted as an integer"),
        (lambda t: Text(b"a"), TypeError, "expected str or Text, not bytes"),
        (lambda t: t.splice(0, 0, None), TypeError, "expected str or Text, not NoneType"),
        (lambda t: t.append(["a"]), TypeError, "expected str or Text, not list"),
        (lambda t: t.find(1, 99), TypeError, "expected str or Text, not int"),
        (lambda t: t.startswith(["a"]), TypeError, "expected str or Text, not list"),
        (lambda t: 1 in t, TypeError, "expected str or Text, not int"),
        (lambda t: t + 1, TypeError, "unsupported operand"),
        (lambda t: 1 + t, TypeError, "unsupported operand"),
        (lambda t: t < 1, TypeError, "not supported between"),
        (lambda t: setattr(t, "name", 1), AttributeError, "name"),
        (lambda t: type("Sub", (Text,), {}), TypeError, "cannot be subclassed"),
    ],
)
def test_bad_input_is_named(use, error, message):
    text = Text("ab\nc").append("d")
    with pytest.raises(error, match=message):
        use(text)
    assert text == "ab\ncd"


def test_an_index_may_raise_or_call_back():
    text = Text("abc" * 400).insert(1, "x")

    class Position:
        def __index__(self):
            fuse.tick()
            return 2

    fuse = Fuse(after=2)
    with pytest.raises(InjectedError):
        text.splice(Position(), Position(), "y")
    fuse = Fuse(callback=lambda: text.insert(900, "z"))
    assert text.splice(Position(), Position(), "y") == "axybc" + "abc" * 399
    assert text == "axbc" + "abc" * 399


def test_a_subclass_of_str_gives_its_code_points_alone():
    class Odd(str):
        __len__ = __getitem__ = __str__ = __add__ = __radd__ = __iter__ = count = None

    text = Text(Odd("ab")).append(Odd("c")).splice(0, 1, Odd("A"))
    check_text(text)
    assert str(text) == "Abc"
    assert text == Odd("Abc")
    assert text.find(Odd("c")) == 2


def test_affixes_may_be_a_tuple():
    assert Text("abc").startswith(("x", Text("ab")))
    assert Text("abc").endswith(("x", "b"), 0, 2)
    assert not Text("abc").endswith(())


def test_it_stands_in_for_its_string():
    text = Text("ab").append("c")
    assert {"abc": 1}[text] == {text: 1}["abc"] == 1
    assert f"{text}|{text:>5}|{text:.1}" == "abc|  abc|a"
    assert text != ["a", "b", "c"]
    assert (bool(text), bool(Text())) == (True, False)
    assert isinstance(text, Sequence)
    match text:
        case [first, *rest]:
            assert (first, rest) == ("a", ["b", "c"])
        case _:
            pytest.fail("a Text matches a sequence pattern")


def test_repr_is_short_and_evaluates_when_small():
    assert repr(Text("it's\n")) == 'Text("it\'s\\n")'
    assert eval(repr(Text("\ud800é"))) == "\ud800é"
    assert repr(Text("a" * 10_000)) == f"Text('{'a' * 200}'...)"


def test_copies_and_pickles_hold_the_contents():
    text = Text("é\ud800\n" * 5000).insert(7, "x")
    assert copy.copy(text) is copy.deepcopy(text) is text
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        data = pickle.dumps(text, protocol)
        assert b"_text" not in data
        assert type(pickle.loads(data)) is Text
        assert pickle.loads(data) == text


def test_a_pickle_opens_under_another_hash_seed():
    code = """
        import pickle, sys
        print(pickle.loads(bytes.fromhex(sys.argv[1]))["key"])
    """
    assert run_python(code, pickle.dumps({Text("key"): 7}).hex(), PYTHONHASHSEED="123") == "7\n"


def test_threads_branch_from_the_same_versions():
    versions = [Text("abc\n" * 500)]
    for i in range(300):
        versions.append(versions[-1].insert(i, "x"))

    def branch(mark):
        return [str(text.append(mark)) for text in versions]

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(branch, "1234"))
    finally:
        sys.setswitchinterval(interval)
    assert results == [["x" * i + "abc\n" * 500 + mark for i in range(301)] for mark in "1234"]


@pytest.mark.parametrize("compare", [operator.lt, operator.le, operator.gt, operator.ge])
def test_only_text_is_ordered_with_text(compare):
    with pytest.raises(TypeError, match="not supported between"):
        compare(Text("a"), b"a")
