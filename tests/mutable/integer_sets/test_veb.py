import random

import pytest

from persist.mutable._integer_sets._veb import Veb


@pytest.mark.parametrize("bits", [1, 2, 5, 6, 7, 11, 12, 23, 32, 61, 62])
def test_floor_follows_a_set(bits):
    rng = random.Random(bits)
    keys = [0, 2**bits - 1]
    for _ in range(150):
        keys.append(rng.choice(keys) ^ rng.getrandbits(rng.randint(1, bits)))
    tree, model = Veb(bits), set()
    for step in range(4000):
        key = rng.choice(keys)
        if rng.random() < (0.8, 0.05)[step // 500 % 2]:
            tree.add(key)
            model.add(key)
        else:
            tree.discard(key)
            model.discard(key)
        query = rng.choice(keys) - rng.randrange(2)
        assert tree.floor(query) == max((k for k in model if k <= query), default=-1)
    for key in model:
        tree.discard(key)
    assert (tree.least, tree.word, tree.clusters, tree.summary) == (-1, 0, None, None)
