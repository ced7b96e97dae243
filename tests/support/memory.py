"""Count what values hold and share, by following the references that the collector sees."""

import gc
import sys
import tracemalloc
from types import BuiltinFunctionType, FunctionType, ModuleType

NOT_DATA = (type, ModuleType, FunctionType, BuiltinFunctionType)


def reachable(*roots, skip=()):
    """Map id to object for everything that `roots` hold, stopping at the ids in `skip`."""
    found, stack = {}, list(roots)
    while stack:
        value = stack.pop()
        if id(value) not in found and id(value) not in skip and not isinstance(value, NOT_DATA):
            found[id(value)] = value
            stack.extend(gc.get_referents(value))
    return found


def new_objects(after, *before):
    """List what `after` holds and `before` does not. Ints are left out, as builds differ there."""
    fresh = reachable(after, skip=reachable(*before))
    return [value for value in fresh.values() if type(value) is not int]


def new_bytes(after, *before):
    return sum(map(sys.getsizeof, new_objects(after, *before)))


def bytes_freed_with(make):
    """Count what dropping the result of `make` frees. What caches or other threads keep is not."""
    sizes = []
    for _ in range(3):  # the test runner's own thread can allocate or free at any time
        tracemalloc.start()
        try:
            value = make()
            gc.collect()
            held = tracemalloc.get_traced_memory()[0]
            del value
            gc.collect()
            sizes.append(held - tracemalloc.get_traced_memory()[0])
        finally:
            tracemalloc.stop()
    return sorted(sizes)[1]
