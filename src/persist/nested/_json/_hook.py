# build: compile
"""`json_default`, which `json.dumps` calls for every container of a state."""

from typing import Final

from persist._kinds._registry import adapter_of
from persist.containers import Map, Vector
from persist.containers._shared import dict_of_map
from persist.nested._json._writing import top_level

_VECTORS: Final = adapter_of(Vector())


def json_default(value: object) -> object:
    """Pass this as `default=` to `json.dumps` to write containers, records and drafts. O(size).

    Maps and records are written as objects, sequences and sets as arrays, and `Text` as a string.
    Sets and `PMap` keys are sorted, in O(n log n), so the output does not depend on the hash seed.
    Dates, `UUID`, `Decimal` and paths become strings, and arrays become lists. An enum member is
    written as its value. A value that cannot be converted raises `TypeError`.

    >>> import json
    >>> from persist import freeze, json_default
    >>> json.dumps(freeze({"tags": {"b", "a"}, "size": [3, 4]}), default=json_default)
    '{"tags": ["a", "b"], "size": [3, 4]}'
    """
    if isinstance(value, Map):
        return dict_of_map(value)
    if isinstance(value, Vector):
        return _VECTORS.to_json(value)
    return top_level(value)
