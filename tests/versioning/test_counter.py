import pickle
import random
from itertools import zip_longest

import pytest

from persist.versioning import RedundantCounter
from tests.support.memory import new_objects


def is_regular(digits):
    colours = "".join("g" if digit == 2 else "r" for digit in digits if digit % 2 == 0)
    return set(digits) <= set(range(5)) and "rr" not in "r" + colours and digits[-1:] != (0,)


def checked_step(counter, number, change):
    stepped = counter.increment() if change > 0 else counter.decrement()
    assert int(stepped) == number + change
    assert is_regular(stepped.digits)
    assert sum(a != b for a, b in zip_longest(counter.digits, stepped.digits, fillvalue=0)) <= 3
    assert len(new_objects(stepped, counter)) <= 6
    return stepped, number + change


def test_the_checker_rejects_irregular_digits():
    assert not any(map(is_regular, [(4, 2), (2, 4, 1, 4), (2, 0), (5,)]))


def test_counting_up_and_back_down():
    version = RedundantCounter(), 0
    for change in [1] * 1100 + [-1] * 1100:
        version = checked_step(*version, change)
    assert version[0].digits == ()


@pytest.mark.parametrize("start", [0, 2**60 - 1, 2**60, 2**200 - 2])
def test_any_old_version_takes_any_step(start):
    rng = random.Random(start)
    pool = [(RedundantCounter(start), start)]
    for _ in range(60):
        version, change = rng.choice(pool), rng.choice([1, -1])
        for _ in range(rng.randrange(40)):
            version = checked_step(*version, change if version[1] else 1)
        pool.append(version)
    assert all(counter == RedundantCounter(number) for counter, number in pool)


def test_it_is_a_value_of_any_size():
    counter = RedundantCounter(2**20_000 - 1).increment()
    assert pickle.loads(pickle.dumps(counter)) == counter != counter.increment()
    assert hash(counter) == hash(RedundantCounter(2**20_000))
    assert repr(RedundantCounter(3)) == "RedundantCounter(3)"


def test_it_is_never_negative():
    with pytest.raises(ValueError, match="below zero"):
        RedundantCounter().decrement()
    with pytest.raises(ValueError, match="negative"):
        RedundantCounter(-1)
