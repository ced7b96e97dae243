"""Values and deltas as bytes. `docs/internals/value-encoding.md` defines the encoding."""

from persist.history._file._codec._codec import Codec
from persist.history._file._codec._errors import MalformedError, UnknownTypeError

__all__ = ["Codec", "MalformedError", "UnknownTypeError"]
