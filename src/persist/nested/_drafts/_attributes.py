"""The `__dict__` of a record's draft."""

from collections.abc import MutableMapping
from typing import Any, Self, final

from persist._conventions._arguments import MISSING
from persist._kinds._instances import class_member
from persist.nested._drafts._fields import Fields


@final
class Attributes(dict[str, Any]):
    """The fields as they were when this was made. What is written here is written to the draft."""

    __slots__ = ("_fields",)

    def __init__(self, fields: Fields) -> None:
        super().__init__((name, fields.get(name)) for name in fields.present())
        self._fields = fields

    def _put(self, name: str, item: object) -> None:
        fields = self._fields
        cls, adapter = fields.layout.cls, fields.layout.adapter
        entry, member = adapter.entry_for(fields._original, name), class_member(cls, name)
        if entry is None and adapter.is_open and isinstance(member, property):
            entry = name  # the property keeps its value under its own name
        if entry is None:
            if member is MISSING and not name.startswith("_"):
                raise AttributeError(f"{cls.__name__} has no field {name!r}")
            return  # a cache, which the result can do without
        if item is MISSING and entry in adapter.fields and not adapter.can_unset:
            raise AttributeError(f"cannot delete {name!r} of {cls.__name__}")
        fields._write()
        fields.put(entry, item)

    def __setitem__(self, name: str, item: object) -> None:
        self._put(name, item)
        super().__setitem__(name, item)

    def __delitem__(self, name: str) -> None:
        if name in self:
            self._put(name, MISSING)
        super().__delitem__(name)

    # The methods of `dict` would go round the two above.

    def update(self, items: Any = (), /, **named: Any) -> None:
        MutableMapping.update(self, items, **named)

    def __ior__(self, items: Any) -> Self:  # type: ignore[override, misc]
        self.update(items)
        return self

    def setdefault(self, name: str, default: Any = None, /) -> Any:
        return MutableMapping.setdefault(self, name, default)

    def pop(self, name: str, /, *default: Any) -> Any:
        if name in self:
            self._put(name, MISSING)
        return super().pop(name, *default)

    def popitem(self) -> tuple[str, Any]:
        if self:
            self._put(next(reversed(self)), MISSING)
        return super().popitem()

    def clear(self) -> None:
        while self:
            self.popitem()

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (self.copy(),)
