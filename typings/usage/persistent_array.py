from typing import assert_type

from persist.mutable import OrderList, OrderListHandle
from persist.versioning import PersistentArray

zeros = PersistentArray.filled(3, 0)
assert_type(zeros.set(0, "a"), PersistentArray[int | str])
assert_type(zeros.update({0: 1})[0], int)
steps = OrderList(["mix"])
assert_type(steps.append("bake"), OrderListHandle[str])

zeros[0] = 1  # type: ignore[index]
steps.append(1)  # type: ignore[arg-type]
