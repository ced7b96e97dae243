"""The rules of the package's layout and of its import."""

import ast
import json
from pathlib import Path

import pytest

import persist
from tests.support.process import run_python

SOURCE = Path(__file__).parent.parent / "src" / "persist"
ROWS = [
    ["mutable"],
    ["containers"],
    ["nested"],
    ["history"],
    ["versioning"],
    ["succinct", "search"],
    ["sets", "strings", "graphs", "geometry"],
]
ROW_OF = {package: row for row, packages in enumerate(ROWS) for package in packages}
SHARED_ROW = -1
MODULES = [path.relative_to(SOURCE) for path in sorted(SOURCE.rglob("*.py"))]


def imported_names(path):
    for node in ast.walk(ast.parse((SOURCE / path).read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_go_only_to_earlier_rows():
    wrong = []
    for path in MODULES:
        if path.parts[0] in ("__init__.py", "__main__.py"):
            continue
        row = ROW_OF[path.parts[0]] if len(path.parts) > 1 else SHARED_ROW
        for name in imported_names(path):
            top, package, *_ = [*name.split("."), ""]
            is_own = top != "persist" or package == path.parts[0] or package.startswith("_")
            if not is_own and ROW_OF.get(package, len(ROWS)) >= row:
                wrong.append(f"{path} imports {name}")
    assert wrong == []


def test_modules_are_private():
    assert [str(path) for path in MODULES if not path.name.startswith("_")] == []


@pytest.mark.parametrize("package", ["containers", "nested", "history"])
def test_persist_exports_the_names_of(package):
    module = getattr(persist, package)
    assert set(module.__all__) <= set(persist.__all__)
    assert all(getattr(persist, name) is getattr(module, name) for name in module.__all__)


def test_import_loads_only_what_it_needs():
    loaded = json.loads(
        run_python("""
            import json, sys
            before = set(sys.modules)
            import persist
            print(json.dumps([name.split(".") for name in set(sys.modules) - before
                              if name.split(".")[0] not in sys.stdlib_module_names
                              or name == "sqlite3"]))
        """)
    )
    assert {parts[0] for parts in loaded} <= {"persist", "mypy_extensions"}
    packages = {parts[1] for parts in loaded if len(parts) > 1 and parts[1] in ROW_OF}
    assert packages == {"containers", "nested", "history"}


def test_compiled_code_passes_no_arguments_to_overloaded_constructors():
    """mypyc would drop them, and make an empty container."""
    sources = {path: (SOURCE / path).read_text("utf-8") for path in MODULES}
    compiled = {path: ast.parse(text) for path, text in sources.items() if "# build:" in text}
    nodes = [(path, node) for path, tree in compiled.items() for node in ast.walk(tree)]
    overloaded = {
        node.name
        for _, node in nodes
        if isinstance(node, ast.ClassDef)
        and sum(getattr(member, "name", "") == "__init__" for member in node.body) > 1
    }
    assert "Map" in overloaded
    calls = [(path, node) for path, node in nodes if isinstance(node, ast.Call)]
    assert [
        f"{path}:{call.lineno}"
        for path, call in calls
        if ast.unparse(call.func) in overloaded and (call.args or call.keywords)
    ] == []
