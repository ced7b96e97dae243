"""Decide what kind of build this Python gets."""

import os
import sys
import sysconfig
import tempfile
from dataclasses import dataclass
from pathlib import Path

# The shortcuts touch CPython's internals. Add a version once the whole suite passes with them.
VERSIONS_WITH_SHORTCUTS = [(3, 11), (3, 14), (3, 15)]


@dataclass(frozen=True)
class Target:
    """All that decides which edits apply."""

    version: tuple[int, int]
    is_posix: bool
    has_shortcuts: bool


def this_target() -> Target:
    version = sys.version_info[0], sys.version_info[1]
    return Target(version, os.name == "posix", why_no_shortcuts() is None)


def why_interpreted() -> str | None:
    """Return the reason why nothing is to be compiled, if there is one."""
    if os.environ.get("PERSIST_PURE", "0") not in ("", "0"):
        return "PERSIST_PURE is set"
    if sys.implementation.name != "cpython":
        return "only CPython runs the compiled build"
    if _is_free_threaded():
        return "the compiled build has not been tested on free-threaded Python"
    if not can_compile():
        return "there is no working C compiler"
    return None


def why_no_shortcuts() -> str | None:
    """Return the reason why the build must leave CPython's internals alone, if there is one."""
    if os.environ.get("PERSIST_SHORTCUTS") == "0":
        return "PERSIST_SHORTCUTS is 0"
    if sys.version_info[:2] not in VERSIONS_WITH_SHORTCUTS:
        return f"they have not been tested on Python {sys.version_info[0]}.{sys.version_info[1]}"
    # These functions exist in debug builds, and in builds that trace references.
    is_debug = hasattr(sys, "gettotalrefcount") or hasattr(sys, "getobjects")
    if is_debug or _is_free_threaded() or sys.maxsize < 2**32:
        return "they have been tested only on 64-bit release builds with the GIL"
    return None


def can_compile() -> bool:
    """Say whether Python's headers are there, with a C compiler that works."""
    from distutils.ccompiler import new_compiler  # setuptools supplies distutils
    from distutils.sysconfig import customize_compiler

    from setuptools.errors import CCompilerError, ExecError, PlatformError

    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, "probe.c")
        probe.write_text("#include <Python.h>\nint probe;\n")
        try:
            compiler = new_compiler()
            customize_compiler(compiler)
            compiler.compile([str(probe)], folder, include_dirs=[sysconfig.get_path("include")])
        except (CCompilerError, ExecError, PlatformError, OSError):
            return False
    return True


def _is_free_threaded() -> bool:
    return bool(sysconfig.get_config_var("Py_GIL_DISABLED"))
