"""Run a suite of the installed `test` package with one of our types in the built-in's place."""

import unittest
from importlib import import_module

import pytest


class AnyOfItsKind(type):
    """The metaclass of a stand-in for a built-in class, which makes and recognises our objects."""

    def __call__(cls, /, *arguments, **named):
        return cls.make(cls.plain(*arguments, **named))

    def __init__(cls, name, bases, members):
        if bases:
            raise TypeError("none of our types can be subclassed")

    def __instancecheck__(cls, instance):
        return isinstance(instance, (cls.plain, type(cls())))

    def __eq__(cls, other):
        """A copy of a draft may be the built-in itself."""
        return other is cls or (
            isinstance(other, type) and issubclass(other, (cls.plain, type(cls())))
        )

    __hash__ = type.__hash__

    def __getattr__(cls, name):
        return getattr(type(cls()), name)


def stand_in(plain, make):
    """Return a class that takes the arguments of `plain`, and gives `make` of the result."""
    return AnyOfItsKind(plain.__name__, (), {"plain": plain, "make": staticmethod(make)})


class Suite:
    """The tests of one class. `attribute` names the class under test, in it or in its module."""

    def __init__(self, module, name, attribute):
        self.attribute = attribute
        try:
            self.module = import_module(f"test.{module}")
        except ImportError:  # some distributions leave the package out
            self.case = None
        else:
            self.case = getattr(self.module, name)

    def cases(self, subject, tested, differences):
        """List the parameters of `check`.

        `differences` pairs each reason with the names of the tests that fail for it, less `test_`.
        A name that is in several classes can be given as `Class.name`. One that this version of
        Python lacks is passed over.
        """
        if self.case is None:
            absent = pytest.mark.skip(reason="this Python has no test package")
            return [pytest.param(self, tested, None, None, id=subject, marks=absent)]
        own = f"{self.case.__name__}."
        reasons = {
            f"test_{name.removeprefix(own)}": why
            for why, names in differences
            for name in names.split()
        }
        return [
            pytest.param(
                self, tested, name, reasons.get(name), id=f"{subject}-{self.case.__name__}-{name}"
            )
            for name in dir(self.case)
            if name.startswith("test")
        ]

    def run(self, tested, name, monkeypatch):
        bases, members = (self.case,), {}
        if not issubclass(self.case, unittest.TestCase):
            bases += (unittest.TestCase,)
        if hasattr(self.case, self.attribute):
            members = {self.attribute: tested, "basetype": tested}
        else:
            monkeypatch.setattr(self.module, self.attribute, tested, raising=False)
        type(self.case.__name__, bases, members)(name).debug()


def check(suite, tested, name, reason, monkeypatch):
    """Run one test. A listed difference must fail, so that the lists stay true."""
    if isinstance(reason, NotRun):
        pytest.skip(reason)
    try:
        suite.run(tested, name, monkeypatch)
    except unittest.SkipTest as skip:
        pytest.skip(str(skip))
    except Exception:
        if reason is None:
            raise
    else:
        assert reason is None, f"this passes, but is listed as a difference: {reason}"


class NotRun(str):
    """The reason for a test that would not end, or whose outcome says nothing of our type."""


MAPPING = Suite("mapping_tests", "TestMappingProtocol", "type2test")
HASH_MAPPING = Suite("mapping_tests", "TestHashMappingProtocol", "type2test")
LIST = Suite("list_tests", "CommonTest", "type2test")
SET = Suite("test_set", "TestSet", "thetype")
DEQUE = Suite("test_deque", "TestBasic", "deque")
DEQUE_ARGUMENTS = Suite("test_deque", "TestVariousIteratorArgs", "deque")
# These spell out `set`, so the name is replaced in their module.
_CLASSES = """
    BinaryOps UpdateOps Mutate Identities VariousIteratorArgs ExceptionPropagation
    OnlySetsNumeric OnlySetsDict OnlySetsTuple OnlySetsString OnlySetsGenerator
"""
SET_ALGEBRA = [Suite("test_set", f"Test{name}", "set") for name in _CLASSES.split()]
WRONG_INDEX = [
    ("an index of the wrong type gets a TypeError in other words", "setitem"),
    (NotRun("older Pythons run it on a plain list"), "getitem_error setitem_error"),
]
# How any sorted set differs from a `set`.
UNORDERABLE = [
    (
        "members must have an order among themselves, and are found by it",
        "cyclical_repr badcmp deepcopy setOfFrozensets TestVariousIteratorArgs.constructor"
        " inline_methods inplace_methods hash_collision_remove_add"
        " TestOnlySetsString.sym_difference TestOnlySetsString.sym_difference_update"
        " TestOnlySetsString.union TestOnlySetsString.update",
    ),
    (
        "members need no hash",
        "contains TestSet.difference TestSet.difference_update discard TestSet.intersection_update"
        " remove",
    ),
]
