"""Make the containers that have a tag of their own from their decoded items."""

from collections.abc import Iterable, Sized
from typing import Any, Final, cast

from persist._conventions._arguments import MISSING, is_same
from persist._kinds._adapter import MAPPING
from persist._kinds._sorted_sequence import OTHER_ORDER
from persist.containers import Text
from persist.containers._shared import adopt_list, map_of_dict
from persist.history._file._codec import _tags as tags
from persist.history._file._codec._errors import MalformedError, UnknownTypeError
from persist.history._file._codec._extensions import adapter_stored_as
from persist.history._file._codec._registry import Registry
from persist.history._file._codec._stored import StoredList, StoredMapping, StoredSet, kept_apart

NAMES: Final = {tag: name for name, tag in tags.OF_CONTAINER.items()}
_WITHOUT_KEY: Final[dict[int, int]] = {
    tags.SORTED_MAP: tags.MAP,
    tags.SORTED_SET: tags.SET,
    tags.SORTED_LIST: tags.VECTOR,
}


def text(string: str) -> object:
    return Text(string)


def stored_collection(tag: int, items: list[Any], registry: Registry) -> object:
    """Do as `collection` does, with an exact stand-in for what a key function may order."""
    if tag == tags.SORTED_MAP:
        pairs = dict(zip(kept_apart(items[1::2]), items[2::2], strict=True))
        return StoredMapping(tag, items[0], map_of_dict(pairs))
    if tag == tags.SORTED_SET:
        return StoredSet(tag, items[0], map_of_dict(dict.fromkeys(kept_apart(items[1:]))))
    if tag == tags.SORTED_LIST:
        return StoredList(tag, items[0], adopt_list(items[1:]))
    is_set = tag in (tags.SET, tags.FROZENSET, tags.PLAIN_SET)
    return collection(tag, kept_apart(items) if is_set else items, registry)


def collection(tag: int, items: list[Any], registry: Registry) -> object:
    adapter = adapter_stored_as(NAMES[tag])
    option: object = MISSING
    if tag in tags.WITH_MAXLEN or tag in tags.WITH_KEY:
        option, *items = items
    if adapter.kind == MAPPING:
        items = list(zip(items[::2], items[1::2], strict=True))
    if tag in tags.WITH_KEY:
        if registry.stands_in:  # without the key function, the order cannot be kept
            adapter = adapter_stored_as(NAMES[_WITHOUT_KEY[tag]])
        else:
            option = registry.key_function(option)
    container = adapter.made(items, option)
    if len(cast(Sized, container)) != len(items) and not registry.stands_in:
        raise MalformedError(f"a {adapter.name} has repeated or surplus items")
    return container


def read_collection(tag: int, items: list[Any], registry: Registry) -> object:
    """Do as `collection` does, and notice a key function that is not the one that was stored."""
    if tag not in tags.WITH_KEY or registry.stands_in:
        return collection(tag, items, registry)
    try:
        container = collection(tag, items, registry)
    except MalformedError:
        if items[0] is None:
            raise
        raise UnknownTypeError(f"a {NAMES[tag]} {OTHER_ORDER}") from None
    # Later changes count positions, and would hit other items if the list were sorted anew.
    found = cast(Iterable[object], container)
    if tag == tags.SORTED_LIST and not all(map(is_same, found, items[1:])):
        raise UnknownTypeError(f"a SortedList {OTHER_ORDER}")
    return container
