"""Let a pydantic class dump our containers where its fields declare the built-in ones."""

from functools import partial
from typing import Any, Final

from persist._runtime._locks import RLock
from persist.containers import Map, Set
from persist.nested._records._schemas import MAPPINGS, as_builtin, config_of, core, schemas, without

_CONTAINERS: Final = ("list", "typed-dict", "set", "frozenset", "deque", *MAPPINGS)
_NOT_SCHEMAS: Final = ("metadata", "default", "config", "expected", "members")
_lock: Final = RLock()


def accept_frozen_fields(cls: Any) -> None:
    """Replace the serializer of `cls` with one that gives the same for built-ins and for ours."""
    classes: set[Any] = set()
    original = cls.__pydantic_core_schema__
    schema = _accepting(original, classes)
    if schema == original:
        return
    with _lock:
        # For a complete class, pydantic ignores the schema and reuses the old serializer.
        complete = [other for other in classes if vars(other).get("__pydantic_complete__")]
        try:
            for other in complete:
                other.__pydantic_complete__ = False
            cls.__pydantic_serializer__ = core.SchemaSerializer(schema, config_of(original, cls))
        finally:
            for other in complete:
                other.__pydantic_complete__ = True


def _accepting(node: Any, classes: set[Any]) -> Any:
    if type(node) in (list, tuple):
        return type(node)(_accepting(part, classes) for part in node)
    if type(node) is not dict:
        return node
    kind = node.get("type")
    if not isinstance(kind, str):  # fields or choices, by name
        return {key: _accepting(part, classes) for key, part in node.items()}
    if kind in ("model", "dataclass"):
        classes.add(node["cls"])
    node = {
        key: part if key in _NOT_SCHEMAS else _accepting(part, classes)
        for key, part in node.items()
    }
    if kind not in _CONTAINERS:
        return node
    serialization = schemas.wrap_serializer_function_ser_schema(
        partial(_serialize, kind), schema=without(node, "ref")
    )
    return schemas.any_schema(ref=node.get("ref"), serialization=serialization)


def _serialize(kind: str, value: Any, serialize: Any) -> object:
    if kind in MAPPINGS and type(value) is Map:
        return serialize(MAPPINGS[kind](as_builtin(value)))
    is_frozenset = kind == "frozenset" and type(value) is Set
    return serialize(frozenset(value) if is_frozenset else as_builtin(value))
