from collections.abc import MutableSet
from typing import assert_type

from persist.mutable import ChoiceDictionary

chosen = ChoiceDictionary(10, [1])
chosen |= {2}
assert_type(chosen.choice(), int)
assert_type(chosen.copy(), ChoiceDictionary)
assert_type(list(chosen), list[int])
members: MutableSet[int] = chosen
chosen.add("1")  # type: ignore[arg-type]
