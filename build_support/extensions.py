"""Choose the modules to compile, and turn them into extension modules."""

import os
import shutil
import sys
import sysconfig
from collections import defaultdict
from pathlib import Path

from setuptools import Extension

from build_support.target import this_target, why_interpreted, why_no_shortcuts

SOURCE = Path("src")
CACHE = "build/mypy"
MARKER = "# build: compile"
# Folders, with those inside them, that call each other on a hot path, and the package that holds
# their library. The first that matches counts.
LIBRARIES = {
    "persist._runtime": "persist._runtime",
    "persist._conventions": "persist._runtime",
    "persist._kinds": "persist._runtime",
    "persist.nested._diff._matching": "persist.nested._merge",
    "persist.nested._merge": "persist.nested._merge",
    "persist.nested": "persist.nested",
    "persist.history._file": "persist.history._file",
    "persist.history": "persist.history",
}
# Hidden symbols let calls within a library be direct, and be inlined.
# A mismatched pointer, as from a `__next__` that returns `int`, would crash at run time.
# So would the call of a shortcut that no header defines.
UNIX_FLAGS = [
    "-fvisibility=hidden",
    "-fno-plt",
    "-Wno-error",
    "-Werror=incompatible-pointer-types",
    "-Werror=implicit-function-declaration",
]
# One instruction counts bits on every x86-64 processor since 2008, but compilers do not assume it.
if sysconfig.get_platform().endswith("x86_64"):
    UNIX_FLAGS.append("-mpopcnt")
# Each library is one C file with a copy of mypyc's runtime. Told that only its entry point is used
# from outside, GCC drops the unused parts first, and takes 40% less time. Clang ignores the flag.
WHOLE_LIBRARY_FLAG = "-fwhole-program"
# These commands only describe or pack the source, or link to it.
COMMANDS_WITHOUT_BUILD = {"dist_info", "editable_wheel", "egg_info", "sdist"}


def extensions() -> list[Extension]:
    """Return the extension modules to build: none for an interpreted install."""
    if COMMANDS_WITHOUT_BUILD.intersection(sys.argv):
        return []
    if reason := why_interpreted():
        print(f"persist: installing interpreted, as {reason}", file=sys.stderr)
        return []
    if reason := why_no_shortcuts():
        print(f"persist: compiling without the C shortcuts, as {reason}", file=sys.stderr)

    from mypyc.build import mypycify

    libraries = marked_modules()
    # mypyc's cache forgets the layout of classes with `i64` fields, so every build starts anew.
    shutil.rmtree(CACHE, ignore_errors=True)
    found: list[Extension] = mypycify(
        [f"--cache-dir={CACHE}", *(str(path) for paths in libraries.values() for path in paths)],
        separate=[([str(path) for path in paths], name) for name, paths in libraries.items()],
        target_dir=f"build/mypyc-{sys.implementation.cache_tag}",
        opt_level="2",
        debug_level="0",
    )
    _finish_c_files(found, libraries)
    if os.name == "posix":
        for extension in found:
            extension.extra_compile_args = extension.extra_compile_args + UNIX_FLAGS
            if extension.name.endswith("__mypyc"):
                extension.extra_compile_args.append(WHOLE_LIBRARY_FLAG)
    return found


def marked_modules() -> dict[str, list[Path]]:
    """Find the modules that start with the marker. Those of one folder share a C library,
    unless `LIBRARIES` puts them with others."""
    libraries = defaultdict(list)
    for path in sorted(SOURCE.rglob("*.py")):
        if path.read_text(encoding="utf-8").startswith(MARKER):
            folder = module_name(path.parent)
            homes = (
                home for part, home in LIBRARIES.items() if f"{folder}.".startswith(f"{part}.")
            )
            libraries[f"{next(homes, folder)}._compiled"].append(path)
    return libraries


def module_name(path: Path) -> str:
    return ".".join(path.relative_to(SOURCE).with_suffix("").parts)


def _finish_c_files(found: list[Extension], libraries: dict[str, list[Path]]) -> None:
    """Have each library compiled from an edited copy of the C file that mypyc wrote for it."""
    from build_support.finishing import finish  # needs mypyc

    by_name = {extension.name: extension for extension in found}
    files = {}
    for library in libraries:
        (c_file,) = by_name[f"{library}__mypyc"].sources
        files[library] = Path(c_file)
    texts = finish(
        {library: path.read_text(encoding="utf-8") for library, path in files.items()},
        {name: {module_name(path): path for path in paths} for name, paths in libraries.items()},
        this_target(),
    )
    for library, text in texts.items():
        finished = files[library].with_name(f"finished{files[library].name}")
        # An unchanged file keeps its time stamp, so its library is not compiled again.
        if not finished.exists() or finished.read_text(encoding="utf-8") != text:
            finished.write_text(text, encoding="utf-8")
        by_name[f"{library}__mypyc"].sources = [str(finished)]
