"""Give classes their public identity."""

from typing import Any, NoReturn


def publish(package: str, *classes: type) -> None:
    """Make `classes` known by their path in `package`, and closed to subclasses.

    Pickles then hold no private module name. Compiled classes cannot be subclassed, so the
    interpreted ones refuse too, with the same error.
    """
    for cls in classes:
        cls.__module__ = package
        setattr(cls, "__init_subclass__", classmethod(_refuse_subclass))  # noqa: B010


def _refuse_subclass(cls: type, /, **_: Any) -> NoReturn:
    base = next(base for base in cls.__mro__[1:] if base.__module__.startswith("persist"))
    raise TypeError(f"{base.__name__} cannot be subclassed; hold one in an attribute instead")
