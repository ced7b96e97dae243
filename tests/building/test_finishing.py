"""The edits, on what mypyc writes for a tiny project. No C compiler is needed."""

import shutil
from pathlib import Path

import pytest

from build_support.edits import CFile, EditError
from build_support.finishing import finish
from build_support.shortcuts import REPLACED_MODULES
from build_support.target import Target
from tests.support.process import run_python

SOURCE = Path(__file__).parents[2] / "src"
LIBRARY = "persist._compiled"
GENERATE = """
    import os, sys
    from collections import namedtuple
    from mypyc.build import mypyc_build
    from mypyc.options import CompilerOptions
    folder, minor, library, *paths = sys.argv[1:]
    os.chdir(folder)
    sys.stdout = sys.stderr  # where a failing test shows it
    # mypyc's emitters ask `sys` for the version, whatever the options say.
    fields = "major minor micro releaselevel serial"
    sys.version_info = namedtuple("version_info", fields)(3, int(minor), 0, "final", 0)
    mypyc_build(paths, CompilerOptions(separate=True), separate=[(paths, library)])
"""


class Project:
    """The sample and the modules that have shortcuts, as one library."""

    def __init__(self, folder, version):
        self.version = version
        self.modules = {
            name: folder / f"{name.replace('.', '/')}.py"
            for name in [*REPLACED_MODULES, "persist._sample"]
        }
        for path in self.modules.values():
            relative = path.relative_to(folder)
            path.parent.mkdir(parents=True, exist_ok=True)
            for package in relative.parents[:-1]:
                (folder / package / "__init__.py").touch()
            is_sample = path.stem == "_sample"
            shutil.copy(
                Path(__file__).with_name("sample.py") if is_sample else SOURCE / relative, path
            )
        (folder / "persist/containers/_hashed/_trie.py").write_text("Node = object\n")
        paths = [path.relative_to(folder) for path in self.modules.values()]
        run_python(GENERATE, folder, version[1], LIBRARY, *paths)
        self.text = (folder / "build/persist/__native__compiled.c").read_text("utf-8")

    def finish(self, text=None, *, is_posix=True, has_shortcuts=True):
        target = Target(self.version, is_posix, has_shortcuts)
        return finish({LIBRARY: text or self.text}, {LIBRARY: self.modules}, target)[LIBRARY]


# mypyc writes one form of C for 3.11, and another for all later versions.
@pytest.fixture(scope="module", params=[(3, 11), (3, 15)], ids=str)
def project(request, tmp_path_factory):
    return Project(tmp_path_factory.mktemp("project"), request.param)


def test_each_edit_fails_the_build_when_its_pattern_is_disabled(project, monkeypatch):
    edit, names, disabled = CFile.edit, {}, None

    def edit_unless_disabled(c, name, pattern, *arguments, **named):
        count = edit(c, name, "^(?!)" if name == disabled else pattern, *arguments, **named)
        names[name] = names.get(name, 0) + count
        return count

    monkeypatch.setattr(CFile, "edit", edit_unless_disabled)
    project.finish()
    assert [name for name in names if not names[name]] == []
    assert len(names) > 60
    for disabled in list(names):
        with pytest.raises(EditError) as raised:
            project.finish()
        assert repr(disabled) in str(raised.value)


@pytest.mark.parametrize(
    ("old", "new", "edit"),
    [
        ("->tp_alloc(type, 0)", "->tp_alloc(type,0)", "allocate from spares"),
        ("CPyPickle_SetState, METH_O", "CPyPickle_SetState,METH_O", "remove __setstate__"),
        ("= 1 << ", "= (1 << ", "widen a literal before <<"),
        ("= CPyType_FromTemplate(", "= CPyType_New(", "remove metaclasses"),
        ('{"__len__",', '{"__size__",', "document methods"),
        (".tp_clear = (inquiry)CPyDef_persist___containers____hashed", "//", "branches: tp_clear"),
    ],
)
def test_one_changed_place_fails_the_build(project, old, new, edit):
    assert old in project.text
    with pytest.raises(EditError, match=edit):
        project.finish(project.text.replace(old, new, 1))


def test_a_string_that_looks_like_c_is_kept(project):
    assert "x = 1 << 2; PyObject_GC_UnTrack(self);" in project.finish()


def test_nothing_faulty_is_left(project):
    c = CFile(LIBRARY, project.finish())
    faults = "dictoffset = |weaklistoffset = |MANAGED_DICT|ManagedDict|GenericGetDict|CPyPickle_"
    assert [match[0] for match in c.find(f"{faults}|CallReverseOp")] == []


def test_only_positional_only_parameters_lose_their_names(project):
    assert 'kwlist[] = {"", "second", 0}' in project.finish()


def test_a_build_without_shortcuts_has_none(project):
    c = CFile(LIBRARY, project.finish(has_shortcuts=False))
    assert [match[0] for match in c.find(r"(?<!has_)shortcut_\w+|SHORTCUT_\w+")] == []
    assert c.count("Py_SET_TYPE") == 4  # but it has the repairs


def test_windows_gets_nothing_that_needs_gcc(project):
    for form in "externally_visible", "= shortcut_popcount64(":
        assert form in project.finish()
        assert form not in project.finish(is_posix=False)
