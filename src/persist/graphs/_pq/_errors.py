"""What a restriction raises."""


class NotConsecutiveError(ValueError):
    """Raised by `restrict` when no order that the tree allows keeps the subset together."""
