"""`register_value`: users' types that are taken whole."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, final

from persist._conventions._repr import show
from persist._kinds._adapter import Adapter
from persist._kinds._mutable import MutableAdapter
from persist._kinds._registry import adapter_of_class, register
from persist._kinds._state import same_state

V = TypeVar("V")
Stored = TypeVar("Stored")


@final
class _Registered(MutableAdapter[Any]):
    """`known` is the adapter that the class had. If it copies and compares, it goes on doing so."""

    def __init__(
        self,
        known: Adapter[Any],
        encode: Callable[[Any], object],
        decode: Callable[[Any], object],
        copy: Callable[[Any], object] | None,
    ) -> None:
        super().__init__()
        self.known = known
        self._encode, self._decode, self._copy = encode, decode, copy
        self.is_mutable = copy is not None or known.is_mutable
        self.compares_by_parts = not known.is_mutable

    def private_copy(self, value: Any) -> Any:
        return self.known.private_copy(value) if self._copy is None else self._copy(value)

    def kept_copy(self, value: Any) -> Any:
        if isinstance(self.known, MutableAdapter):
            return self.known.kept_copy(value if self._copy is None else self._copy(value))
        return self.private_copy(value)

    def agree(self, old: Any, new: Any) -> bool:
        if self.known.is_mutable:
            return self.known.agree(old, new)
        return same_state(self._encode(old), self._encode(new))

    def to_json(self, value: Any) -> object:
        return self.parts(value)["value"]

    def parts(self, value: Any) -> Mapping[str, object]:
        encoded = self._encode(value)
        if type(encoded) is type(value):
            name = type(value).__name__
            raise TypeError(f"the encode function of {name} must not return a {name}")
        return {"value": encoded}

    def from_contents(self, contents: Mapping[object, object], like: object) -> Any:
        value = self._decode(contents["value"])
        return self.kept_copy(value) if self.known.is_mutable else value


def register_value(
    cls: type[V],
    encode: Callable[[V], Stored],
    decode: Callable[[Stored], V],
    *,
    copy: Callable[[V], V] | None = None,
) -> None:
    """Say how to save instances of `cls` in a history file. O(1).

    `encode` converts an instance to values that a file can hold, and `decode` converts them back.
    List the class in `types` when you open the file. The registration does not apply to subclasses.

    Paths, `diff` and `merge` treat an instance as a whole. Replacing one with another that encodes
    the same is no change. JSON output shows the encoded value.

    Pass `copy` if instances can be changed in place. A store then keeps its own copy, and a draft
    gives you another copy to work on.

    >>> from ipaddress import IPv4Address
    >>> from persist import register_value, to_plain
    >>> register_value(IPv4Address, str, IPv4Address)
    >>> to_plain([IPv4Address("10.0.0.1")])
    ['10.0.0.1']
    """
    if not isinstance(cls, type):
        raise TypeError(f"register_value takes a class, not {show(cls)}")
    for name, function in ("encode", encode), ("decode", decode), ("copy", copy):
        if not callable(function) and not (name == "copy" and function is None):
            raise TypeError(f"{name} must be callable, not {type(function).__name__}")
    known: Adapter[Any] = adapter_of_class(cls)
    is_scalar = cls in (str, int, bool, float, bytes, type(None))
    if is_scalar or known.is_persistent or cls in (dict, list, tuple, set, frozenset):
        raise TypeError(f"{cls.__name__} already has a stored form, which cannot be changed")
    if isinstance(known, _Registered):
        known = known.known
    register(cls, _Registered(known, encode, decode, copy))
