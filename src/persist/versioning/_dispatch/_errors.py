"""The ways in which a dispatch fails."""


class NoMethodError(TypeError):
    """No method applies to the two classes."""


class AmbiguousMethodError(TypeError):
    """Several methods apply, and none is the most specific. `rivals` has their pairs of classes."""

    rivals: tuple[tuple[type, type], ...] = ()
