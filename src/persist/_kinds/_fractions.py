"""`fractions.Fraction`."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from operator import index
from typing import Any, final

from persist._kinds._adapter import Adapter, Pair
from persist._kinds._registry import register
from persist._kinds._wholes import Whole


@final
class _Fraction(Whole):
    def to_json(self, value: Fraction) -> object:
        return str(value)

    def contents(self, value: Fraction) -> Iterable[Pair]:
        return [("numerator", value.numerator), ("denominator", value.denominator)]

    def from_contents(self, contents: Mapping[Any, Any], like: object) -> Fraction:
        return Fraction(index(contents["numerator"]), index(contents["denominator"]))


_FRACTION = _Fraction("kinds.fractions.Fraction")
register(Fraction, _FRACTION)


def adapter_for(cls: type) -> Adapter[object] | None:
    if cls is Fraction:
        return _FRACTION
    return _Fraction() if issubclass(cls, Fraction) else None
