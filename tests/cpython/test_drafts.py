"""Drafts pass CPython's tests of the built-ins, but for the differences that are listed here."""

from collections import deque

import pytest

from persist import COMPILED, Deque, Map, Set, SortedMap, SortedSet, Vector
from persist.nested._shared import Session
from tests.cpython.suites import (
    DEQUE,
    DEQUE_ARGUMENTS,
    HASH_MAPPING,
    LIST,
    MAPPING,
    SET,
    SET_ALGEBRA,
    UNORDERABLE,
    WRONG_INDEX,
    NotRun,
    check,
    stand_in,
)

FINAL = "a draft cannot be subclassed"
MADE_BY_US = "only an edit makes drafts and their iterators, so __init__ is not the built-in's"
NO_PICKLE = "a draft ends with its edit, so neither it nor its iterator can be pickled"
HASHED = "a draft has the hash of its present value, so that it can be a key or a member"

LISTS = [
    (FINAL, "addmul mul free_after_iterating getitemoverwriteiter"),
    (MADE_BY_US, "init"),
    (NO_PICKLE, "pickle"),
    *WRONG_INDEX,
]
DICTS = [(FINAL, "fromkeys"), ("a copy is a plain dict, which outlives the edit", "copy")]
DEQUES = [
    (MADE_BY_US, "basics reversed_new"),
    (NO_PICKLE, "iterator_pickle pickle pickle_recursive"),
    (HASHED, "hash"),
    ("an open edit keeps what it started with", "container_iterator"),
    ("a draft is not laid out as a deque is", "sizeof"),
    (NotRun("it collects garbage 1,000 times, for a fault in CPython"), "gc_doesnt_blowup"),
]
if not COMPILED:
    DEQUES.append(
        (
            NotRun("it takes too long in the interpreted build"),
            "big_queue_popleft big_queue_popright big_stack_left big_stack_right reverse rotate"
            " long_steadystate_queue_popleft long_steadystate_queue_popright",
        )
    )
SETS = [
    (FINAL, "free_after_iterating subclass_with_custom_hash"),
    (MADE_BY_US, "init"),
    (NO_PICKLE, "iterator_pickling pickling"),
    (HASHED, "hash"),
    ("a draft takes no weak references", "weakref"),
]
HASHED_SET = [
    *SETS,
    ("the hashes that a dict has stored are out of reach", "do_not_rehash_dict_keys"),
    ("a deep copy shares the objects that are neither containers nor records", "deepcopy"),
]

OPEN = []


@pytest.fixture(autouse=True)
def end_the_edits():
    yield
    while OPEN:
        OPEN.pop().abandon()


def draft_of(plain, make):
    def draft(contents):
        OPEN.append(Session(make(contents)))
        return OPEN[-1].root

    return stand_in(plain, draft)


CASES = [
    *LIST.cases("Vector", draft_of(list, Vector), LISTS),
    *HASH_MAPPING.cases("Map", draft_of(dict, Map), DICTS),
    *MAPPING.cases("SortedMap", draft_of(dict, SortedMap), DICTS),
]
for suite in DEQUE, DEQUE_ARGUMENTS:
    CASES += suite.cases("Deque", draft_of(deque, lambda q: Deque(q, q.maxlen)), DEQUES)
for suite in SET, *SET_ALGEBRA:
    CASES += suite.cases("Set", draft_of(set, Set), HASHED_SET)
    CASES += suite.cases("SortedSet", draft_of(set, SortedSet), SETS + UNORDERABLE)


@pytest.mark.parametrize(("suite", "tested", "name", "reason"), CASES)
def test_as_the_built_in(suite, tested, name, reason, monkeypatch):
    check(suite, tested, name, reason, monkeypatch)
