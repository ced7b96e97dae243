"""The compiler's traps: both builds must behave alike, and neither may crash."""

import collections.abc
import inspect
import json
import signal
from pathlib import Path

import pytest

import persist
from persist import History, Map, Set, Text, Vector
from tests.support.api import docstrings
from tests.support.process import run_python
from tests.support.users import Index, Key

ROOT = Path(__file__).parent.parent


@pytest.mark.skipif(not persist.COMPILED, reason="compares the compiled build with its source")
def test_help_shows_the_same_text_in_both_builds():
    code = """
        import json, persist
        from tests.support.api import docstrings
        assert not persist.COMPILED
        print(json.dumps(docstrings()))
    """
    source = json.loads(run_python(code, PYTHONPATH=str(ROOT / "src")))
    # attrs rewrites the text of a method that all its classes share.
    written = {path: text for path, text in source.items() if text and "by attrs" not in text}
    compiled = docstrings()
    assert len(written) > 100
    assert {path: compiled.get(path) for path in written} == written


def test_public_methods_have_docstrings_and_signatures():
    assert [path for path, text in docstrings().items() if not text and "__" not in path] == []
    names = list(inspect.signature(History.commit).parameters)
    assert names[1:] == ["state", "label", "coalesce", "meta"]
    assert list(inspect.signature(History).parameters) == ["state", "limit"]


@pytest.mark.parametrize("wrap", ["Vector([x])", "Map(a=x)", "Set([(x,)])", "History(x)"])
def test_deep_nesting_never_crashes(wrap):
    output = run_python(
        f"""
        import copy, pickle
        from persist import *
        def nest():
            x = 0
            for _ in range(100_000):
                x = {wrap}
            return x
        a, b = nest(), nest()
        for action in hash, repr, b.__eq__, freeze, thaw, pickle.dumps, copy.deepcopy:
            try:
                action(a)
            except (RecursionError, ValueError):
                pass
        del a, b, action
        print("survived")
        """
    )
    assert output == "survived\n"


@pytest.mark.parametrize(
    "wrap",
    ["Map({0.5: x})", "Set([Key(x, 0)])", "Deque([x])", "SortedMap(a=x)", "Vector([x] * 33)"],
)
def test_freeing_deep_nesting_never_crashes(wrap):
    code = f"""
        from persist import *
        from tests.support.users import Key
        x = 0
        for _ in range(100_000):
            x = {wrap}
        del x
        print("survived")
    """
    assert run_python(code) == "survived\n"


def test_indices_are_anything_with_an_index_method():
    assert Vector("abc")[Index(1)] == Text("abc")[Index(1)] == Vector("abc")[True] == "b"
    assert Vector("abc").insert(Index(1), "x") == list("axbc")
    assert Text("abc").splice(Index(0), Index(1), "x") == "xbc"


def test_users_values_keep_their_type():
    values = [Vector().append(True)[0], Map().set(0, True)[0], *Set().add(True), *Map({True: 0})]
    assert all(value is True for value in [*values, History(0).commit(True).state])


@pytest.mark.parametrize(
    ("action", "error"),
    [
        (lambda: Vector([1])["0"], TypeError),
        (lambda: Vector([1])[2**64], IndexError),
        (lambda: Vector([1]).set(-(2**64), 0), IndexError),
        (lambda: Text("a").insert(0, b"b"), TypeError),
        (lambda: Text(1), TypeError),
        (lambda: Map().set([], 1), TypeError),
        (lambda: 3 + Vector(), TypeError),
        (lambda: Set() | 3, TypeError),
        (lambda: Vector(items=[1]), TypeError),
        (lambda: Vector().append(item=1), TypeError),
        (lambda: Map().get(key=1, default=2), TypeError),
        (lambda: Map.fromkeys(keys=[1]), TypeError),
    ],
)
def test_bad_arguments_raise_the_same_error(action, error):
    with pytest.raises(error):
        action()


@pytest.mark.parametrize("hashed", [2**63 - 1, -(2**63), 2**200, -1, -113])
def test_hashes_of_any_width(hashed):
    key = Key("k", hashed)
    assert Map({key: 1})[key] == 1
    assert hash(Set([key])) == hash(frozenset([key]))
    assert hash(Vector([key, key])) == hash(Vector([key]).append(key))
    assert hash(Map({key: key})) == hash(Map().set(key, key))


def test_checking_for_our_class_leaves_its_abstract_base_alone():
    class Registered:
        pass

    collections.abc.Sequence.register(Registered)
    assert not isinstance(Registered(), Vector)
    assert isinstance(Registered(), collections.abc.Sequence)
    assert not isinstance(Registered(), Vector)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
@pytest.mark.parametrize(
    "build",
    ["Map(pairs)", "Set(numbers)", "Vector(numbers)", "freeze(pairs)", "thaw(frozen)"],
)
def test_long_builds_let_signals_through(build):
    """A handler that ran only after the build would run once, however often the timer fired."""
    output = run_python(
        f"""
        import signal
        from persist import *
        numbers = range(3_000_000 if COMPILED and {"Vector" in build} else 300_000)
        pairs = [(n, n) for n in numbers[:300_000]]
        frozen = Vector(pairs)
        handled = []
        signal.signal(signal.SIGALRM, lambda *_: handled.append(1))
        signal.setitimer(signal.ITIMER_REAL, 0.0005, 0.0005)
        value = {build}
        signal.setitimer(signal.ITIMER_REAL, 0)
        print(len(handled))
        """
    )
    assert int(output) > 5


@pytest.mark.parametrize("order", ["sorted(names)", "sorted(names, reverse=True)"])
def test_modules_know_where_they_are_from(order):
    """A compiled module is first imported either by importlib or by another of its library."""
    output = run_python(
        f"""
        import importlib, pathlib, sys
        from importlib.machinery import PathFinder
        import persist

        def check(name):
            module = importlib.import_module(name)
            package = name.rpartition(".")[0]
            true = PathFinder.find_spec(name, sys.modules[package].__path__)
            assert module.__loader__ is module.__spec__.loader, name
            assert module.__spec__ == true and module.__file__ == true.origin, name
            assert module.__package__ == package, name

        root = pathlib.Path(persist.__file__).parent
        names = [
            ".".join(path.relative_to(root.parent).with_suffix("").parts)
            for path in root.glob("*/**/*.py")
            if path.read_text("utf-8").startswith("# build: compile")
        ]
        for name in {order}:
            check(name)
        del sys.modules["persist._runtime._bits"]
        check("persist._runtime._bits")
        print(len(names))
        """
    )
    assert int(output) > 50
