"""`to_plain`: built-ins all the way down."""

from typing import Any

from persist._conventions._nesting import MAX_DEPTH, TooDeepError, show_path
from persist._conventions._repr import show
from persist.nested._json._writing import bare_scalar, is_json_scalar, top_level


def to_plain(value: object) -> Any:
    """Convert `value` to plain built-in types, at every depth. O(size).

    The result is made of new `dict`s and `list`s that hold `str`, `int`, `float`, `bool`, `bytes`
    and `None`, so it suits `json`, YAML, TOML and pandas. Values are converted as `json_default`
    converts them. A key stays as it is if it is one of those simple values, or a tuple of them. A
    value that cannot be converted raises a `TypeError` that names its path.

    >>> from datetime import date
    >>> from persist import freeze, to_plain
    >>> to_plain(freeze({"tags": {"b", "a"}, 7: (date(2024, 5, 1),)}))
    {'tags': ['a', 'b'], 7: ['2024-05-01']}
    """
    try:
        return _plain(value, [])
    except TooDeepError as error:
        raise error.explain() from None


def _plain(value: object, path: list[object]) -> object:
    if is_json_scalar(value):
        return bare_scalar(value)
    if isinstance(value, bytes):
        return bytes(value)
    try:
        level = top_level(value, keeps_bytes=True)
    except TypeError as error:
        raise TypeError(
            f"the {type(value).__name__} at {show_path(path)} has no plain form; "
            "give its class one with register_record or register_value"
        ) from error
    if not isinstance(level, (list, dict)):
        return _plain(level, path)
    if len(path) >= MAX_DEPTH:
        raise TooDeepError
    result: dict[object, object] = {}
    for step, item in enumerate(level) if isinstance(level, list) else level.items():
        path.append(step)
        try:
            key = _key(_plain(step, path), path)
            if key in result:
                raise ValueError(f"two keys at {show_path(path[:-1])} both become {show(key)}")
            result[key] = _plain(item, path)
        except TooDeepError as error:
            error.passed(value, step)
            raise
        path.pop()
    return list(result.values()) if isinstance(level, list) else result


def _key(plain: object, path: list[object]) -> object:
    if isinstance(plain, dict):
        raise TypeError(f"the key at {show_path(path)} would become a dict, which cannot be a key")
    return tuple(_key(part, path) for part in plain) if isinstance(plain, list) else plain
