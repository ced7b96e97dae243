"""What each kind of build needs. The interpreted one needs only pure Python."""

from build_support.target import why_interpreted

ATTRS = "attrs>=23.1"
# Pinned because we edit the C that this version of mypyc writes. pyproject.toml has the same pin.
MYPY = "mypy==2.4.1"
# The marker is for tools that take one wheel's requirements to hold for every interpreter.
LIBRT = "librt>=0.17; platform_python_implementation == 'CPython'"


def build_requirements() -> list[str]:
    """mypy type-checks all that compiled modules import, and so needs attrs."""
    return [] if why_interpreted() else [MYPY, ATTRS]


def install_requirements() -> list[str]:
    return [ATTRS, "mypy_extensions>=1.1", *([] if why_interpreted() else [LIBRT])]
