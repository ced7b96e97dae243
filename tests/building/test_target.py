"""Which Python gets which build."""

import re
import sys
import sysconfig
import tomllib
from pathlib import Path

import pytest

from build_support import requirements, target
from build_support.extensions import extensions


@pytest.fixture(autouse=True)
def ordinary_python(monkeypatch):
    for name in "PERSIST_PURE", "PERSIST_SHORTCUTS":
        monkeypatch.delenv(name, raising=False)
    for name in "gettotalrefcount", "getobjects":
        monkeypatch.delattr(sys, name, raising=False)
    monkeypatch.setattr(sys, "argv", ["setup.py", "bdist_wheel"])
    monkeypatch.setattr(target, "can_compile", lambda: True)
    monkeypatch.setattr(sysconfig, "get_config_var", {}.get)


def has_shortcuts(minor=11, **attributes):
    attributes = {"version_info": (3, minor, 0), "maxsize": 2**63 - 1, **attributes}
    with pytest.MonkeyPatch.context() as patch:
        for name, value in attributes.items():
            patch.setattr(sys, name, value, raising=False)
        return target.this_target().has_shortcuts


def test_only_tested_versions_get_shortcuts():
    chosen = [(3, minor) for minor in range(11, 30) if has_shortcuts(minor)]
    assert chosen == target.VERSIONS_WITH_SHORTCUTS


@pytest.mark.parametrize(
    "odd", [{"gettotalrefcount": int}, {"getobjects": list}, {"maxsize": 2**31}]
)
def test_unusual_builds_of_python_get_no_shortcuts(odd):
    assert not has_shortcuts(**odd)


def test_the_environment_can_refuse_shortcuts_but_not_force_them(monkeypatch):
    monkeypatch.setenv("PERSIST_SHORTCUTS", "0")
    assert not has_shortcuts()
    monkeypatch.setenv("PERSIST_SHORTCUTS", "1")
    assert has_shortcuts()
    assert not has_shortcuts(99)


def test_free_threaded_python_installs_interpreted(monkeypatch, capsys):
    assert target.why_interpreted() is None
    monkeypatch.setattr(sysconfig, "get_config_var", {"Py_GIL_DISABLED": 1}.get)
    assert extensions() == []
    message = capsys.readouterr().err
    assert "installing interpreted" in message
    assert "free-threaded" in message


def test_python_without_a_compiler_installs_interpreted(monkeypatch, capsys):
    monkeypatch.setattr(target, "can_compile", lambda: False)
    assert extensions() == []
    assert "no working C compiler" in capsys.readouterr().err


def test_only_a_compiled_build_needs_extension_modules(monkeypatch):
    def names():
        found = requirements.build_requirements() + requirements.install_requirements()
        return {re.match(r"\w+", requirement)[0] for requirement in found}

    assert names() == {"attrs", "librt", "mypy", "mypy_extensions"}
    monkeypatch.setattr(target, "can_compile", lambda: False)
    assert names() == {"attrs", "mypy_extensions"}


def test_the_tests_use_the_compiler_of_the_build():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    assert requirements.MYPY in project["dependency-groups"]["test"]
