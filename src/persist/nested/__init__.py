"""Work on nested values."""

from persist._publish import publish
from persist.nested._errors import PatchError
from persist.nested._freeze import freeze, thaw

__all__ = [
    "freeze",
    "thaw",
    "PatchError",
]

publish("persist", PatchError)
