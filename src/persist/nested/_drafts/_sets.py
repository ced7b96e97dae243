"""The draft of a set. Members are never drafted: as in a `set`, they cannot change in place."""

import operator
from collections.abc import Callable, Collection, Iterable, Iterator, MutableSet
from collections.abc import Set as AbstractSet
from typing import TYPE_CHECKING, Any, final

from persist._conventions._arguments import is_same
from persist._kinds._keyed import SetAdapter
from persist._kinds._registry import adapter_of
from persist.containers import Set
from persist.nested._drafts._base import Draft, shown_part
from persist.nested._drafts._copies import freeze_as_its_value
from persist.nested._drafts._resolution import Resolution, all_same

if TYPE_CHECKING:
    from persist.nested._drafts._session import Session


def _operator(method: Any) -> Any:
    def apply(self: "SetDraft", other: object) -> Any:
        if not isinstance(other, AbstractSet):
            return NotImplemented
        result = method(self, other)
        return self if result is None else result

    return apply


def _reflected(apply: Callable[[Any, Any], object]) -> Any:
    def method(self: "SetDraft", other: object) -> Any:
        if not isinstance(other, AbstractSet):
            return NotImplemented
        return apply(other if isinstance(other, frozenset) else set(other), set(self))

    return method


class SetDraft(Draft, MutableSet[Any]):
    # `_put_back` has the members of the original that went and came again, maybe as another type.
    __slots__ = ("_members", "_put_back")

    def __init__(self, session: "Session", original: Any, is_new: bool) -> None:
        super().__init__(session, original, is_new)
        self._members: Any = Set(original) if isinstance(original, (set, frozenset)) else original
        self._put_back: list[object] = []

    def __len__(self) -> int:
        self._read()
        return len(self._members)

    def __contains__(self, member: object) -> bool:
        self._read()
        return _sought(member) in self._members

    def __iter__(self) -> Iterator[Any]:
        return self._walk(self._members, len(self))

    def _walk(self, members: Iterable[object], size: int) -> Iterator[Any]:
        for member in members:
            if len(self) != size:
                break
            yield member
        if len(self) != size:
            raise RuntimeError("Set changed size during iteration")

    def add(self, member: object) -> None:
        self._write()
        member = self._session.key(member)
        if member not in self._members:
            self._members = self._members.add(member)
            if type(member) is not str and member in self._original:
                self._put_back.append(member)

    def discard(self, member: object) -> None:
        self._write()
        self._members = self._members.discard(_sought(member))

    def clear(self) -> None:
        self._write()
        members = self._members
        adapter = adapter_of(members)
        if adapter.is_persistent:
            self._members = adapter.made([], adapter.option(members))
        else:
            self._members = members._from_iterable(())

    def update(self, *others: Iterable[object]) -> None:
        self._write()
        for other in others:
            for member in other:
                self.add(member)

    def difference_update(self, *others: Iterable[object]) -> None:
        self._write()
        for other in others:
            for member in list(other) if other is self else other:
                if isinstance(member, set):  # `discard` would take it for a `frozenset`
                    raise TypeError(f"unhashable type: {type(member).__name__!r}")
                self.discard(member)

    def intersection_update(self, *others: Iterable[object]) -> None:
        self._write()
        for other in others:
            members = self._members
            kept = other if isinstance(other, AbstractSet) else list(other)
            if adapter_of(members).is_persistent:
                self._members = members.intersection(kept)
            else:
                self.difference_update(set(members).difference(kept))

    def symmetric_difference_update(self, other: Iterable[object]) -> None:
        self._write()
        for member, is_here in [(member, member in self) for member in other]:
            if is_here:
                self.discard(member)
            else:
                self.add(member)

    def copy(self) -> MutableSet[Any]:
        return self._combined(SetDraft.update, ())

    __copy__ = copy

    def union(self, *others: Iterable[object]) -> MutableSet[Any]:
        return self._combined(SetDraft.update, others)

    def difference(self, *others: Iterable[object]) -> MutableSet[Any]:
        return self._combined(SetDraft.difference_update, others)

    def intersection(self, *others: Iterable[object]) -> MutableSet[Any]:
        return self._combined(SetDraft.intersection_update, others)

    def symmetric_difference(self, other: Iterable[object]) -> MutableSet[Any]:
        return self._combined(SetDraft.symmetric_difference_update, [other])

    def _combined(self, update: Any, others: Iterable[object]) -> MutableSet[Any]:
        """The result outlives the edit. It is a plain `set`, unless freezing that loses a type."""
        self._read()
        result = SetCopy(self._session, self._members, self._is_new)
        update(result, *others)
        return set(result._members) if type(result._members) is Set else result

    def issubset(self, other: Iterable[object]) -> bool:
        return self <= (other if isinstance(other, AbstractSet) else set(other))

    def issuperset(self, other: Iterable[object]) -> bool:
        self._read()
        return all(member in self for member in other)

    __or__ = _operator(union)
    __and__ = _operator(intersection)
    __sub__ = _operator(difference)
    __xor__ = _operator(symmetric_difference)
    __ror__, __rand__ = _reflected(operator.or_), _reflected(operator.and_)
    __rsub__, __rxor__ = _reflected(operator.sub), _reflected(operator.xor)
    __ior__ = _operator(update)
    __iand__ = _operator(intersection_update)
    __isub__ = _operator(difference_update)
    __ixor__ = _operator(symmetric_difference_update)

    def _shown(self) -> str:
        adapter = adapter_of(self._members)
        members: Collection[object] = [as_built_in(member) for member in self]
        if not (isinstance(adapter, SetAdapter) and adapter.has_order):
            members = set(members)
        return f"{{{', '.join(map(shown_part, members))}}}" if members else "set()"

    def _shown_inside_itself(self) -> str:
        return "set(...)"

    def _resolved(self, resolution: Resolution) -> object:
        original, members = self._original, self._members
        if members is original or (members == original and self._kept_its_types()):
            return original
        return type(original)(members) if isinstance(original, (set, frozenset)) else members

    def _kept_its_types(self) -> bool:
        if not self._put_back:
            return True
        adapter = adapter_of(self._original)
        if isinstance(adapter, SetAdapter) and adapter.has_order:
            return all_same(self._original, self._members)
        stored = {member: member for member in self._original}
        return all(is_same(stored[member], member) for member in self._put_back)


@final
class SetCopy(SetDraft):
    __slots__ = ()

    def _read(self) -> None:
        pass

    def _write(self) -> None:
        pass


freeze_as_its_value(SetCopy)


def as_built_in(member: object) -> object:
    """Give a key or a member the form whose `repr` is whole, and is that of the built-in."""
    if type(member) is Set:
        return frozenset(map(as_built_in, member))
    return tuple(map(as_built_in, member)) if type(member) is tuple else member


def _sought(member: object) -> object:
    return frozenset(member) if isinstance(member, set) else member
