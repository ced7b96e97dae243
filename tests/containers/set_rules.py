from persist import Set
from tests.containers.trie_rules import check_trie


def check_set(value, model):
    """Check the trie's rules and the stored size, and that `value` holds just `model`."""
    assert type(value) is Set
    check_trie(value._root, len(value))
    assert len(value) == len(model)
    assert set(value) == model
