"""Give compiled modules the `__file__`, `__spec__` and `__loader__` that importlib would."""

from build_support.edits import CFile
from build_support.source import Source


def set_module_attributes(c: CFile, source: Source) -> None:
    """A module is made by importlib, or directly by another module of the same library.

    mypyc makes up a spec and a loader in both cases, with a path that does not exist. importlib
    then replaces the spec but not the loader, and Python 3.15 warns that the two differ.
    """
    c.add_header("module_attributes.h", LIBRARY_NAME=f'"{c.name}__mypyc"')
    c.edit(
        "create modules with their true path",
        r"_internal = (?P<old>PyModule_Create)\(",
        "module_with_spec",
        count=2 * len(source.modules),
    )
    c.edit(
        "leave the loader to importlib",
        r"return (?P<old>CPyModule_\w+_internal);",
        r"module_without_loader(\g<old>)",
        count=2,  # a module that existed, and a new one
        within=[c.block(f"PyObject *CPyInit_{module.c_name}(void)") for module in source.modules],
    )
