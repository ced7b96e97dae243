"""The errors of versioned structures."""


class ReadOnlyError(AttributeError, TypeError):
    """A versioned object, list, dict or set was changed outside the `with` block of an edit."""


class VersionError(ValueError):
    """A node was used in another version's edit, or the method cannot edit this version."""


class IndegreeError(ValueError):
    """More fields point to one node than `max_indegree` allows."""
