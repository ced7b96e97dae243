"""Values and deltas as bytes. `docs/reference/file-values.md` defines the encoding."""

from persist.history._file._codec._codec import Codec
from persist.history._file._codec._errors import MalformedError, UnknownTypeError

__all__ = ["Codec", "MalformedError", "UnknownTypeError"]
