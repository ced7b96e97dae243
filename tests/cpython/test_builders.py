"""Builders pass CPython's tests of the built-ins, but for the differences that are listed here."""

import pytest

from persist import (
    Bag,
    Map,
    SetBuilder,
    SortedListBuilder,
    SortedMap,
    SortedSetBuilder,
    VectorBuilder,
)
from persist.strings import Trie
from tests.cpython.suites import (
    HASH_MAPPING,
    LIST,
    MAPPING,
    SET,
    SET_ALGEBRA,
    UNORDERABLE,
    WRONG_INDEX,
    check,
    stand_in,
)

FINAL = "a builder cannot be subclassed"
MADE_ONCE = "a second call of __init__ is ignored"
REPR = "the repr names the builder, and is cut short"
SLOTS = "a builder takes no attributes and no weak references"
SNAPSHOT = "an iterator sees the items as they were when it was made, and cannot be pickled"
ORDERED = "items must have an order among themselves, and are found by it"

LISTS = [
    (FINAL, "addmul mul free_after_iterating getitemoverwriteiter"),
    (MADE_ONCE, "init"),
    (REPR, "repr repr_deep"),
]
VECTOR = [*LISTS, *WRONG_INDEX]
SORTED_LIST = [
    *LISTS,
    *WRONG_INDEX,
    (ORDERED, "constructors contains_fake contains_order index remove"),
    (
        "a sorted list chooses the positions",
        "append clear copy exhausted_iterator extendedslicing getslice insert reverse"
        " reversed set_subscript setitem setslice slice slice_assign_iterator sort",
    ),
    ("there is no + or *; update adds items", "add count extend imul repeat"),
    ("sorted lists have no order among themselves", "cmp"),
]
MAPS = [(FINAL, "fromkeys"), (REPR, "repr repr_deep")]
TRIE = [("keys are strings, bytes or tuples", "clear copy fromkeys items update values")]
BAG = [
    (
        "values are counts, and a count of 0 is not kept",
        "bool pop popitem read setdefault update write",
    ),
    ("as in a Counter, there is no fromkeys", "fromkeys"),
]
SETS = [
    (FINAL, "free_after_iterating subclass_with_custom_hash"),
    (MADE_ONCE, "init"),
    (REPR, "cyclical_repr"),
    (SLOTS, "pickling weakref"),
    (SNAPSHOT, "iterator_pickling changingSizeWhileIterating"),
]
HASHED_SET = [
    *SETS,
    ("the hashes that a dict has stored are out of reach", "do_not_rehash_dict_keys"),
]
SORTED_SET = [*SETS, *UNORDERABLE, ("members need no hash", "uniquification")]


def builder_of(kind):
    return stand_in(dict, lambda items: kind(items).builder())


CASES = [
    *LIST.cases("Vector", VectorBuilder, VECTOR),
    *LIST.cases("SortedList", SortedListBuilder, SORTED_LIST),
    *HASH_MAPPING.cases("Map", builder_of(Map), MAPS),
    *MAPPING.cases("SortedMap", builder_of(SortedMap), MAPS),
    *MAPPING.cases("Trie", builder_of(Trie), TRIE),
    *MAPPING.cases("Bag", builder_of(Bag), BAG),
]
for suite in SET, *SET_ALGEBRA:
    CASES += suite.cases("Set", SetBuilder, HASHED_SET)
    CASES += suite.cases("SortedSet", SortedSetBuilder, SORTED_SET)


@pytest.mark.parametrize(("suite", "tested", "name", "reason"), CASES)
def test_as_the_built_in(suite, tested, name, reason, monkeypatch):
    check(suite, tested, name, reason, monkeypatch)
