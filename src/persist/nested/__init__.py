"""Work on nested values."""

from persist.nested._freeze import freeze, thaw

__all__ = ["freeze", "thaw"]
