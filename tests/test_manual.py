"""The manual covers the public API, its links lead somewhere, and its picture is current."""

import inspect
import re
import runpy
from pathlib import Path

import pytest

from tests.support.api import exports, packages

ROOT = Path(__file__).resolve().parent.parent
README, CATALOGUE = ROOT / "README.md", ROOT / "docs" / "reference" / "catalogue.md"
MANUAL = sorted(ROOT.glob("docs/**/*.md"))
PAGES = [*sorted(ROOT.glob("*.md")), *MANUAL]
PUBLIC = {name for package in packages() for name in package.__all__}


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text("utf-8"))


def links(page):
    found = re.findall(r"\]\((?!https?:)([\w./-]*)(?:#([^)]+))?\)", prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def names_in(text):
    return {name for code in re.findall(r"`([^`]+)`", text) for name in re.findall(r"\w+", code)}


def catalogue_rows():
    """Yield the package, the names, the kind and the costs of each row."""
    for section in prose(CATALOGUE).split("\n## "):
        if package := re.match(r"`([\w.]+)`\n", section):
            for names, kind, costs in re.findall(r"(?m)^\| (\[.+?) \| (\w+) \| (.+?) \|", section):
                yield package[1], names_in(names), kind, costs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_anchors_exist(page):
    broken = [(to.name, name) for to, name in links(page) if name and name not in anchors(to)]
    assert broken == []


def test_every_public_name_is_in_the_catalogue_or_on_a_page_that_it_links():
    pages = {CATALOGUE, *(page for page, _ in links(CATALOGUE))}
    assert PUBLIC - {name for page in pages for name in names_in(prose(page))} == set()


def test_every_public_function_has_a_row():
    functions = {
        path.rpartition(".")[2] for path, value in exports().items() if not inspect.isclass(value)
    }
    assert functions - {name for _, names, *_ in catalogue_rows() for name in names} == set()


def test_rows_name_what_their_package_exports():
    exported = {package.__name__: set(package.__all__) for package in packages()}
    rows = list(catalogue_rows())
    assert {kind for _, _, kind, _ in rows} == {"versioned", "static", "mutable", "function"}
    assert [name for package, names, *_ in rows for name in names - exported[package]] == []


def test_rows_give_the_costs_of_methods_that_exist():
    modules = {package.__name__: package for package in packages()}
    for package, names, _, costs in catalogue_rows():
        members = {member for name in names for member in dir(getattr(modules[package], name))}
        assert names_in(costs) - members - PUBLIC - {"in", "del", "builder"} == set(), names


def test_every_page_is_linked_from_the_readme_or_the_catalogue():
    linked = {page for index in (README, CATALOGUE) for page, _ in links(index)}
    assert {page for page in set(MANUAL) - linked if page.parent.name != "api"} == set()


def test_the_site_lists_every_page():
    listed = re.findall(r"[\w/-]+\.md", (ROOT / "mkdocs.yml").read_text("utf-8"))
    assert sorted(ROOT / "docs" / name for name in listed) == MANUAL


def test_every_subpackage_has_a_page_of_the_api_reference():
    pages = {f"persist.{page.stem}" for page in MANUAL if page.parent.name == "api"}
    assert pages == {package.__name__ for package in packages()} - {"persist"}


def test_the_picture_is_what_its_example_prints(capsys):
    runpy.run_path(str(ROOT / "examples" / "undo_tree.py"))
    assert capsys.readouterr().out == (ROOT / "docs" / "images" / "undo-tree.svg").read_text(
        "utf-8"
    )
