"""Read the keys of JSON objects, which are all strings, as the keys of a mapping."""

from contextlib import suppress
from typing import Any, Final

from persist._conventions._arguments import MISSING
from persist.containers import SortedMap
from persist.nested._json._writing import json_key

_CONSTANTS: Final = {"null": None, "true": True, "false": False}


def key_written_as(mapping: Any, token: str) -> object:
    """Find the key that JSON writes as `token`. A new key is a string, if the map can take one."""
    scalar = _scalar_key(token)
    if scalar is MISSING:
        return token
    if isinstance(mapping, SortedMap):
        for key, other in (token, scalar), (scalar, token):
            try:
                mapping.rank(key)
            except (TypeError, AttributeError):  # its order has no place for this type
                return other
    if token in mapping or scalar not in mapping:
        return token
    # `True` and `1.0` also find the key `1`, which JSON writes otherwise.
    if isinstance(scalar, bool) or (isinstance(scalar, float) and scalar.is_integer()):
        return next((key for key in mapping if key == scalar and json_key(key) == token), token)
    return scalar


def _scalar_key(token: str) -> object:
    """Return the number or constant that JSON writes as the key `token`, or `MISSING`."""
    for number in (int, float):
        with suppress(ValueError):
            if json_key(number(token)) == token:
                return number(token)
    return _CONSTANTS.get(token, MISSING)
