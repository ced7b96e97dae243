"""Run every example in the README, the docs and the docstrings."""

import ast
import doctest
import re
import sys
import types
from pathlib import Path

import pytest

from tests.support.api import docstrings

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(python|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
WITH_EXAMPLES = {path: text for path, text in docstrings().items() if ">>>" in text}


@pytest.fixture
def namespace(tmp_path, monkeypatch):
    """A real module, as dataclasses and pickle look classes up by its name; and a new folder."""
    module = types.ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", module)
    monkeypatch.chdir(tmp_path)
    return vars(module)


def run_session(text, name, namespace):
    session = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    session.globs = namespace
    output = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    assert not runner.run(session, out=output.append, clear_globs=False).failed, "".join(output)


@pytest.mark.parametrize("path", WITH_EXAMPLES)
def test_docstring(path, namespace):
    run_session(WITH_EXAMPLES[path], path, namespace)


def test_no_docstring_example_is_out_of_reach():
    sources = [ast.parse(path.read_text("utf-8")) for path in ROOT.glob("src/**/*.py")]
    scopes = ast.Module, ast.ClassDef, ast.FunctionDef
    written = {
        ast.get_docstring(node) or ""
        for source in sources
        for node in ast.walk(source)
        if isinstance(node, scopes)
    }
    assert {text for text in written if ">>>" in text} == set(WITH_EXAMPLES.values())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, namespace):
    text = page.read_text("utf-8")
    for language, code in BLOCK.findall(text):
        if language == "pycon":
            run_session(code, page.name, namespace)
        else:
            exec(compile(code, page.name, "exec"), namespace)
    links = re.findall(r"\]\((?!https?:)([\w./-]+)(?:#[\w-]+)?\)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []
