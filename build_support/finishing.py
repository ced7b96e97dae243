"""Make all the edits to the C of a build."""

from pathlib import Path

from build_support.docstrings import add_docstrings
from build_support.edits import CFile, check_all_matched
from build_support.module_attributes import set_module_attributes
from build_support.parameters import hide_positional_names
from build_support.referents import list_referents
from build_support.repairs import repair
from build_support.shortcuts import classes_with_a_tail, take_shortcuts
from build_support.source import Source
from build_support.speedups import speed_up
from build_support.target import Target


def finish(
    generated: dict[str, str], modules: dict[str, dict[str, Path]], target: Target
) -> dict[str, str]:
    """Return the edited C of each library, given what mypyc wrote for it and its modules."""
    sources = {library: Source(paths) for library, paths in modules.items()}
    final_classes = {name for source in sources.values() for name in source.final_classes}
    files = [CFile(library, text) for library, text in generated.items()]
    for c in files:
        source = sources[c.name]
        repair(c, source, final_classes, target)
        set_module_attributes(c, source)
        hide_positional_names(c, source)
        add_docstrings(c, source)
        list_referents(c, source, classes_with_a_tail(target))
        speed_up(c, final_classes, target)
        if target.has_shortcuts:
            take_shortcuts(c, source, target)
    check_all_matched(files)
    return {c.name: c.edited() for c in files}
