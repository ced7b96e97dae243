"""Memory follows what is reachable."""

import copy
import gc
import sys
import weakref

import pytest

from tests.conformance.rules import check_rule, each_value, keys, quick_collections
from tests.support.users import Key


@pytest.fixture(autouse=True, scope="module")
def _quick_collections():
    with quick_collections():
        yield


def survivors(references):
    gc.collect()
    return sum(reference() is not None for reference in references)


def versions_of(sample, elements):
    """Make versions in every way, and fill their caches."""
    versions = [sample.make(elements)]
    if sample.update:
        versions.append(sample.update(sample.make(elements[:-1]), elements[-1]))
    if sample.revert:
        versions.append(sample.revert(versions[0], elements[-1]))
    for version in versions:
        sample.read(version), hash(version), repr(version), version == versions[0]
    return [*versions, copy.copy(versions[0])]


@each_value(lambda sample: sample.holds_objects)
@pytest.mark.parametrize("size", [4, 70])
def test_cycles_through_a_value_are_collected(sample, size):
    elements = keys(size)
    elements[-1].versions = versions_of(sample, elements)
    references = list(map(weakref.ref, elements))
    del elements
    assert survivors(references) == 0


def clear_caches():
    sys._clear_internal_caches() if sys.version_info >= (3, 13) else sys._clear_type_cache()


@each_value()
def test_dropping_every_version_returns_its_memory(sample):
    def blocks_after(rounds):
        for _ in range(rounds):
            versions_of(sample, sample.elements(5))
        gc.collect()
        clear_caches()  # They hold the names of attributes that were looked up.
        return sys.getallocatedblocks()

    # A leak shows in every batch, and a cache that is filling only in the first few.
    rounds, blocks = 10, blocks_after(1)
    for _ in range(5):
        before, blocks = blocks, blocks_after(rounds)
        if blocks - before < rounds:
            return
    pytest.fail(f"{blocks - before} blocks leaked in {rounds} rounds")


def check_release(sample, step):
    """Keep only what `step(value, element)` returns, which does not contain the element."""
    value, references = sample.make(keys(4)), []
    for number in range(4, 54):
        element = Key(number)
        references.append(weakref.ref(element))
        value = step(value, element)
    del element
    assert sample.read(value) == sample.read(sample.make(keys(4)))
    check_rule(sample, "release", survivors(references) == 0)


@each_value(lambda sample: sample.holds_objects and sample.update)
def test_an_old_version_does_not_hold_dropped_later_ones(sample):
    def branch(value, element):
        sample.read(sample.update(value, element))
        return value

    check_release(sample, branch)


@each_value(lambda sample: sample.holds_objects and sample.revert)
def test_a_new_version_does_not_hold_dropped_earlier_ones(sample):
    check_release(sample, lambda value, x: sample.revert(sample.update(value, x), x))
