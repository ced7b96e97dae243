"""The public table of methods."""

from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any, Generic, TypeAlias, TypeVar, final, overload

from persist._conventions._repr import show, show_pairs
from persist.versioning._dispatch._bridges import ClassTree, Colourings
from persist.versioning._dispatch._errors import AmbiguousMethodError, NoMethodError

M = TypeVar("M", covariant=True)
R = TypeVar("R")
Signature: TypeAlias = tuple[type, type]


@final
class BinaryDispatch(Generic[M]):
    """An immutable table that chooses a method by the classes of two arguments.

    Each key is a pair of classes. Its method applies to those classes and to all their subclasses.
    If several methods apply, the one that is at least as specific as all the others, in both
    arguments, wins.

    >>> from persist.versioning import BinaryDispatch
    >>> join = BinaryDispatch({(object, object): "{} {}".format, (int, int): max})
    >>> join(True, 5), join("a", 5)
    (5, 'a 5')

    A table of m methods takes O(m) space. Making it takes O(m log m) expected time, plus a pass
    over the method resolution order (MRO) of each class.
    """

    __slots__ = ("_methods", "_signatures", "_trees", "_colourings", "_abstract")

    @overload
    def __init__(self, methods: Mapping[tuple[type[Any], type[Any]], M], /) -> None: ...
    @overload
    def __init__(self, methods: Iterable[tuple[Signature, M]] = (), /) -> None: ...
    def __init__(self, methods: Any = (), /) -> None:
        table: dict[Signature, M] = {}
        for signature, method in methods.items() if isinstance(methods, Mapping) else methods:
            if not isinstance(signature, tuple) or len(signature) != 2:
                raise TypeError(f"a signature must be a pair of classes, not {show(signature)}")
            _require_classes(*signature)
            if signature in table:
                raise ValueError(f"two methods have the signature {_name(signature)}")
            table[signature] = method
        self._methods = table
        self._signatures = list(table)
        first, second = self._trees = [ClassTree(pair[side] for pair in table) for side in (0, 1)]
        self._colourings = (
            Colourings(first, second, self._signatures),
            Colourings(second, first, [(b, a) for a, b in table]),
        )
        self._abstract = [list(filter(_adopts_subclasses, tree.positions)) for tree in self._trees]

    def resolve(self, first: type, second: type, /) -> M:
        """Return the most specific method, or raise `NoMethodError` or `AmbiguousMethodError`.

        With single inheritance, this takes O(log m log log m) expected. It also reads the MRO of a
        class that is not in the table, and calls `issubclass` for each abstract base class that is.
        With multiple inheritance, it searches once for each pair of chains of base classes. For a
        virtual subclass or an ambiguous call, it compares all the methods that apply.
        """
        _require_classes(first, second)
        adopters = [
            [base for base in abstract if base not in cls.__mro__ and issubclass(cls, base)]
            for cls, abstract in zip((first, second), self._abstract, strict=True)
        ]
        winner = None if any(adopters) else self._search(first, second)
        if winner is None:
            pairs = product([*first.__mro__, *adopters[0]], [*second.__mro__, *adopters[1]])
            winner = _most_specific([p for p in pairs if p in self._methods], (first, second))
        return self._methods[winner]

    def __call__(
        self: "BinaryDispatch[Callable[..., R]]",
        first: object,
        second: object,
        /,
        *arguments: object,
        **named: object,
    ) -> R:
        """Call the method for the types of the first two arguments. Costs one `resolve`."""
        return self.resolve(type(first), type(second))(first, second, *arguments, **named)

    def _search(self, first: type, second: type) -> Signature | None:
        """Find the winner by real inheritance, or None if there is an ambiguity."""
        by_first, by_second = self._colourings
        numbers: set[int | None] = set()
        for a, b in product(self._trees[0].tips(first), self._trees[1].tips(second)):
            numbers.update((by_first.nearest(a, b), by_second.nearest(b, a)))
        nearest = [self._signatures[number] for number in numbers if number is not None]
        if not nearest:
            raise _no_method((first, second))
        for pair in nearest:
            if all(pair is other or _refines(pair, other) for other in nearest):
                return pair
        return None

    def __len__(self) -> int:
        """Count the methods. O(1)."""
        return len(self._methods)

    def __eq__(self, other: object, /) -> bool:
        """Compare signatures and methods, in any order. O(m) expected."""
        if not isinstance(other, BinaryDispatch):
            return NotImplemented
        return self._methods == other._methods

    def __hash__(self) -> int:
        """Hash signatures and methods. O(m) expected."""
        return hash(frozenset(self._methods.items()))

    def __repr__(self) -> str:
        def names(classes: tuple[type, type]) -> str:
            return f"({classes[0].__qualname__}, {classes[1].__qualname__})"

        return f"BinaryDispatch({{{show_pairs(self._methods.items(), names)}}})"

    def __reduce__(self) -> tuple[object, ...]:
        return BinaryDispatch, (dict(self._methods),)

    def __copy__(self) -> "BinaryDispatch[M]":
        return self


def _require_classes(*classes: object) -> None:
    for cls in classes:
        if not isinstance(cls, type):
            raise TypeError(f"methods are chosen by class, and {show(cls)} is not a class")


def _adopts_subclasses(cls: type) -> bool:
    """Tell whether a class can have subclasses that do not inherit from it."""
    if type(cls).__subclasscheck__ is type.__subclasscheck__:
        return False
    try:
        issubclass(object, cls)
    except TypeError:  # a protocol that cannot be checked at run time
        return False
    return True


def _is_below(cls: type, base: type) -> bool:
    # Inheritance comes first, since `object` and `Hashable` are each the other's subclass.
    if base in cls.__mro__:
        return True
    return cls not in base.__mro__ and _adopts_subclasses(base) and issubclass(cls, base)


def _refines(signature: Signature, other: Signature) -> bool:
    return all(map(_is_below, signature, other))


def _most_specific(applicable: list[Signature], asked: Signature) -> Signature:
    if not applicable:
        raise _no_method(asked)
    rivals = [
        pair
        for pair in applicable
        if not any(_refines(other, pair) and not _refines(pair, other) for other in applicable)
    ] or applicable
    if len(rivals) == 1:
        return rivals[0]
    error = AmbiguousMethodError(
        f"{_name(asked)} is ambiguous between {' and '.join(map(_name, rivals))}; "
        f"a method for {_name(asked)} would settle it"
    )
    error.rivals = tuple(rivals)
    raise error


def _no_method(asked: Signature) -> NoMethodError:
    return NoMethodError(f"no method applies to {_name(asked)}")


def _name(signature: Signature) -> str:
    return f"({signature[0].__name__}, {signature[1].__name__})"
