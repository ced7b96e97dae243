"""Work on nested values."""

from persist._publish import publish
from persist.nested._errors import PatchError
from persist.nested._freeze import freeze, thaw
from persist.nested._json import json_default

__all__ = [
    "freeze",
    "thaw",
    "PatchError",
    "json_default",
]

publish("persist", PatchError)
