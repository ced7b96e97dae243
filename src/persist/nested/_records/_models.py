# build: compile
"""pydantic's models and dataclasses. This module is imported only after pydantic is."""

from collections.abc import Iterable
from typing import Any, Final, final

from persist._conventions._arguments import MISSING, is_same
from persist._kinds._adapter import Adapter, Pair
from persist._kinds._declared import dataclass_adapter
from persist._kinds._instances import InstanceAdapter, class_member
from persist._kinds._key_order import KeyOrder
from persist._kinds._keyed import KeyChange, SameKey
from persist._kinds._record import is_cache
from persist._kinds._walk import Walk
from persist.nested._records._plain_fields import PlainField, plain_fields
from persist.nested._records._schemas import as_builtins
from persist.nested._records._serializing import accept_frozen_fields
from persist.nested._records._validating import Validator, settled

# The hidden entries. Their names are part of the formats of files and pickles.
PRIVATE: Final = "__private__."
FIELDS_SET: Final = "__fields_set__"
# A field that changes joins `model_fields_set`. A change names the exceptions with these.
SET: Final = "__set__."
UNSET: Final = "__unset__."

_SNAPSHOT_MEMBERS: Final = (
    "model_dump model_dump_json model_copy model_fields_set model_extra dict json copy __eq__ "
    "__repr__ __str__ __pydantic_fields_set__ __pydantic_extra__ __pydantic_private__"
)
_new: Final[Any] = object.__new__
_set: Final[Any] = object.__setattr__


def _constructed(cls: Any, declared: Any, fields: dict[str, object]) -> Any:
    """Validate fields that are given by name, though the class may expect aliases."""
    config = getattr(cls, "model_config", None) or getattr(cls, "__pydantic_config__", {})
    if config.get("validate_by_alias") is False:
        declared = {}
    data: dict[Any, Any] = {}
    for name, part in fields.items():
        alias = getattr(declared.get(name), "validation_alias", None) or name
        alias = getattr(alias, "choices", [alias])[0]
        *steps, last = getattr(alias, "path", [alias])
        level = data
        for step in steps:
            level = level.setdefault(step, {})
        level[last] = as_builtins(part)
    is_root = getattr(cls, "__pydantic_root_model__", False)
    return cls.__pydantic_validator__.validate_python(data["root"] if is_root else data)


@final
class _Model(InstanceAdapter):
    def __init__(self, cls: Any) -> None:
        is_frozen = bool(cls.model_config.get("frozen"))
        super().__init__(cls, tuple(cls.model_fields), True, is_frozen)
        self._declared: dict[str, Any] = cls.model_fields
        self._private: dict[str, object] = cls.__private_attributes__
        self._is_root = bool(cls.__pydantic_root_model__)
        self._validator: Validator | None = None
        self._plain_fields: dict[str, PlainField] | None = None
        self.is_frozen = is_frozen and not self._private  # those can always be assigned
        self.is_open = cls.model_config.get("extra") == "allow"
        self.has_hidden = True
        self.read_from_snapshot = frozenset(
            name
            for name in _SNAPSHOT_MEMBERS.split()
            if not callable(member := class_member(cls, name))
            or getattr(member, "__module__", "").startswith("pydantic.")
        )

    def takes_as_given(self, value: Any, fields: dict[str, object]) -> bool:
        plain_ones = self._plain_fields
        if plain_ones is None:
            plain_ones = self._plain_fields = plain_fields(self.cls)
        for name, new in fields.items():
            plain = plain_ones.get(name)
            if plain is None or not plain.takes(self.field(value, name), new):
                return False
        return True

    def names(self, value: Any) -> tuple[str, ...]:
        return (*self.fields, *(value.__pydantic_extra__ or ())) if self.is_open else self.fields

    def is_hidden(self, name: object) -> bool:
        return isinstance(name, str) and name.startswith((PRIVATE, FIELDS_SET, SET, UNSET))

    def takes(self, name: object) -> bool:
        return super().takes(name) or self.is_hidden(name)

    def annotation(self, name: str) -> object:
        return self._declared[name].annotation if name in self._declared else MISSING

    def entry_for(self, value: Any, attribute: str) -> str | None:
        if attribute in self._declared:
            return attribute
        if attribute.startswith("_"):
            return PRIVATE + attribute if attribute in self._private else None
        return attribute if self.is_open and class_member(self.cls, attribute) is MISSING else None

    def field(self, value: Any, name: str) -> object:
        if name in self._declared:
            attributes: dict[str, object] = value.__dict__
            return attributes.get(name, MISSING)
        if name.startswith(PRIVATE):
            return (value.__pydantic_private__ or {}).get(name.removeprefix(PRIVATE), MISSING)
        return (value.__pydantic_extra__ or {}).get(name, MISSING)

    def entries(self, value: Any) -> dict[object, object]:
        return dict([*self.pairs(value), *self._private_pairs(value)])

    def _private_pairs(self, value: Any) -> list[Pair]:
        return [(PRIVATE + name, part) for name, part in (value.__pydantic_private__ or {}).items()]

    def contents(self, value: Any) -> Iterable[Pair]:
        fields_set = tuple(sorted(value.__pydantic_fields_set__))
        held = value.__pydantic_private__ or {}
        # A deleted attribute is listed, or a reader would take it for a new one with a default.
        deleted = [(PRIVATE + name, MISSING) for name in self._private if name not in held]
        private = [*self._private_pairs(value), *deleted]
        return [*super().contents(value), *private, (FIELDS_SET, fields_set)]

    def check_attributes(self, value: Any) -> None:
        for name in value.__dict__:
            if name not in self._declared and not is_cache(self.cls, name):
                raise TypeError(f"its attribute {name!r} is not a field")

    def changes(
        self, old: Any, new: Any, same_key: SameKey
    ) -> tuple[list[KeyChange], KeyOrder | None]:
        names = self.fields
        if self.is_open:
            names = tuple(dict.fromkeys(self.names(old) + self.names(new)))
        changes: list[KeyChange] = []
        marks: list[KeyChange] = []
        old_set, new_set = old.__pydantic_fields_set__, new.__pydantic_fields_set__
        for name in names:
            before, after = self.field(old, name), self.field(new, name)
            differs = not is_same(before, after)
            if differs:
                changes.append((name, before, after))
            was_set, is_set = name in old_set, name in new_set
            if (was_set and is_set) or after is MISSING:
                continue
            if is_set != (was_set or (differs and not same_key(before, after))):
                marks.append(((SET if is_set else UNSET) + name, MISSING, True))
        for name in self._private:
            before, after = self.field(old, PRIVATE + name), self.field(new, PRIVATE + name)
            if not is_same(before, after):
                changes.append((PRIVATE + name, before, after))
        return changes + marks, None

    def assembled(self, fields: dict[str, object]) -> Any:
        empty = self._made({}, set(), {} if self.is_open else None, {} if self._private else None)
        return self._filled(empty, fields, True)

    def constructed(self, fields: dict[str, object]) -> Any:
        return _constructed(self.cls, self._declared, fields)

    def copied(self, value: Any, fields: dict[str, object]) -> Any:
        if self.is_open or self._private or self.caches or self._is_root:
            return self._filled(self._copy(value), fields, True)
        attributes: dict[str, object] = value.__dict__
        fields_set: set[str] = value.__pydantic_fields_set__
        attributes, fields_set = attributes.copy(), set(fields_set)
        for name, part in fields.items():
            if part is MISSING or name not in self._declared:
                return self._filled(self._copy(value), fields, True)
            attributes[name] = part
            fields_set.add(name)
        return self._made(attributes, fields_set, None, None)

    def converted(self, value: Any, entries: dict[str, object]) -> Any:
        return self._filled(self._copy(value), entries, False)

    def evolved(self, value: Any, fields: dict[str, object], converts: bool) -> Any:
        result = self.copied(value, fields)
        if self.takes_as_given(value, fields):
            return result
        changes = [
            (name, self.field(value, name), fields[name])
            for name in (fields if len(fields) == 1 else self.names(result))
            if fields.get(name, MISSING) is not MISSING
            and (name in self._declared or not self.is_hidden(name))
        ]
        if not changes:
            return result
        given = self._held(result)
        if self._validator is None:
            self._validator = Validator(self.cls)
        self._validator.check(result, changes)
        made = {
            name: settled(given.get(name, MISSING), part)
            for name, part in self._held(result).items()
            if part is not given.get(name, MISSING)
        }
        if made:
            self._filled(result, made, False)
        return result if converts else self._filled(result, fields, True)

    def thawed(self, value: Any, walk: Walk) -> object:
        return self.with_thawed_fields(value, walk)

    def _held(self, value: Any) -> dict[Any, object]:
        if self.is_open or self._private or self.caches:
            return self.entries(value)
        return dict(value.__dict__)

    def _copy(self, value: Any) -> Any:
        attributes = value.__dict__.copy()
        for name in self.caches:
            attributes.pop(name, None)
        extra, private = value.__pydantic_extra__, value.__pydantic_private__
        return self._made(
            attributes,
            set(value.__pydantic_fields_set__),
            None if extra is None else dict(extra),
            None if private is None else dict(private),
        )

    def _made(self, attributes: object, fields_set: object, extra: object, private: object) -> Any:
        model = _new(self.cls)
        _set(model, "__dict__", attributes)
        _set(model, "__pydantic_fields_set__", fields_set)
        if not self._is_root:
            _set(model, "__pydantic_extra__", extra)
        if not self._is_root or private is not None:
            _set(model, "__pydantic_private__", private)
        return model

    def _filled(self, model: Any, entries: dict[str, Any], marks_set: bool) -> Any:
        """Write entries into a model that nobody else has yet."""
        fields_set, marks = model.__pydantic_fields_set__, []
        for name, part in entries.items():
            if name in self._declared:
                table = model.__dict__
            elif name.startswith(PRIVATE):
                if model.__pydantic_private__ is None:
                    raise ValueError(f"there is no private attribute {name[len(PRIVATE) :]!r}")
                _store(model.__pydantic_private__, name.removeprefix(PRIVATE), part)
                continue
            elif self.is_hidden(name):
                marks.append(name)
                continue
            else:
                table = model.__pydantic_extra__
            _store(table, name, part)
            if part is MISSING:
                fields_set.discard(name)
            elif marks_set:
                fields_set.add(name)
        for name in marks:
            if name == FIELDS_SET:
                fields_set.clear()
                fields_set.update(entries[name])
            elif name.startswith(SET):
                fields_set.add(name.removeprefix(SET))
            else:
                fields_set.discard(name.removeprefix(UNSET))
        return model


def _store(table: dict[str, object], name: str, part: object) -> None:
    if part is MISSING:
        table.pop(name, None)
    else:
        table[name] = part


@final
class _Dataclass(InstanceAdapter):
    def __init__(self, cls: Any) -> None:
        plain = dataclass_adapter(cls)
        super().__init__(cls, plain.fields, plain.is_value, not plain.is_assignable)
        self._plain = plain
        self._declared = cls.__pydantic_fields__
        self._has_post_init = hasattr(cls, "__post_init__") and not plain.has_init_vars
        self._validator: Validator | None = None

    def annotation(self, name: str) -> object:
        return self._declared[name].annotation if name in self._declared else MISSING

    def constructed(self, fields: dict[str, object]) -> Any:
        if self._plain.has_init_vars and all(name in fields for name in self.fields):
            return self.evolved(self.assembled({}), fields, True)
        passed = {name: part for name, part in fields.items() if name in self._plain.parameters}
        rest = {name: part for name, part in fields.items() if name not in passed}
        return self.copied(_constructed(self.cls, self._declared, passed), rest)

    def evolved(self, value: Any, fields: dict[str, object], converts: bool) -> Any:
        result = self.copied(value, fields)
        given = self.entries(result)
        names = [name for name in self.fields if name in fields]
        changes = [(name, self.field(value, name), fields[name]) for name in names]
        if self._validator is None:
            self._validator = Validator(self.cls, _post_init if self._has_post_init else None)
        self._validator.check(result, changes)
        controls: list[object] = []
        for name in self.fields:
            held, made = given.get(name, MISSING), self.field(result, name)
            if made is held:
                continue
            if name in fields:
                is_kept = not converts or name not in self._plain.parameters
            else:
                is_kept = self._has_post_init and not self._plain.follows(
                    lambda: _post_init(self.copied(value, {})), name, held, made, controls
                )
            _set(result, name, held if is_kept else settled(held, made))
        return result


def _post_init(record: Any) -> object:
    record.__post_init__()
    return record


def adapter_for(cls: Any) -> Adapter[object] | None:
    if "__pydantic_validator__" not in vars(cls):
        return None
    is_model = hasattr(cls, "__pydantic_root_model__")
    if not is_model and not hasattr(cls, "__dataclass_fields__"):
        return None
    if is_model and not cls.__pydantic_complete__:  # a file names the class before any value does
        cls.model_rebuild(raise_errors=False)
    if vars(cls).get("__pydantic_complete__"):
        accept_frozen_fields(cls)
    return _Model(cls) if is_model else _Dataclass(cls)
