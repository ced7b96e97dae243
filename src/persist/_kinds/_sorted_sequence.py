# build: compile
"""What the adapter of a sequence that keeps itself sorted can be asked."""

from typing import Final, TypeVar

from mypy_extensions import mypyc_attr

from persist._kinds._sequence import SequenceAdapter, Splice

V = TypeVar("V")

OTHER_ORDER: Final = (
    "was stored in another order than its key function gives now: restore that function, or"
    " convert the file with migrate= and a higher schema="
)


@mypyc_attr(allow_interpreted_subclasses=True)
class SortedSequenceAdapter(SequenceAdapter[V]):
    """An update may move an item, so edits that count positions must be made all at once.

    `option` gives the key function, and `rebuilt` sorts.
    """

    def placed(self, value: V, splices: list[Splice]) -> tuple[V, bool]:
        """Make the splices, and say whether every new item fitted where it was put.

        An item that does not fit goes to its place in the order, behind its ties.
        """
        raise NotImplementedError

    def ties(self, value: V, item: object) -> tuple[int, int]:
        """Give the range of the items whose sort key ties with that of `item`."""
        raise NotImplementedError

    def with_splices(self, value: V, splices: list[Splice]) -> V:
        return self.placed(value, splices)[0]
