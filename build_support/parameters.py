"""Make compiled functions refuse keywords for positional-only parameters, as their source does."""

import re
from collections.abc import Iterator

from mypyc.namegen import exported_name

from build_support.edits import CFile
from build_support.source import Source, decorators

_WRAPPER = r"CPyPy_(?P<name>\w+)\([^)]*\) \{[^{}]*kwlist\[\] = \{(?P<old>[^}]*)\}"


def hide_positional_names(c: CFile, source: Source) -> None:
    """mypyc lists every parameter as a keyword. To its parser, an empty name is positional-only."""
    counts = {name: count for name, count in _positional_counts(source) if count > 0}

    def hide(match: re.Match[str]) -> str | None:
        if match["name"] not in counts:
            return None
        wanted = counts[match["name"]]
        keywords, hidden = re.subn(r'"\w+"', '""', match["old"], count=wanted)
        return keywords if hidden == wanted else None

    c.edit("hide positional-only names", _WRAPPER, hide, count=len(counts))


def _positional_counts(source: Source) -> Iterator[tuple[str, int]]:
    """Pair C names with counts, which leave out `self` and `cls`."""
    for scopes, are_methods in (source.modules, False), (source.classes, True):
        for scope in scopes:
            for name, function in scope.functions.items():
                is_bound = are_methods and "staticmethod" not in decorators(function)
                count = len(function.args.posonlyargs) - is_bound
                yield exported_name(f"{scope.path}.{name}"), count
