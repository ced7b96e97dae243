"""What the Python source says that mypyc's C must contain."""

import ast
from dataclasses import dataclass
from pathlib import Path

from mypyc.namegen import exported_name

# With any other decorator or with one of these bases, mypyc makes an ordinary Python class.
_NATIVE_DECORATORS = {"final", "trait", "mypyc_attr"}
_PYTHON_BASES = {"Enum", "IntEnum", "StrEnum", "Flag", "IntFlag", "NamedTuple", "TypedDict"}
# With any other decorator, a method gets no entry of its own in a table.
_PLAIN_DECORATORS = {"abstractmethod", "classmethod", "final", "override", "staticmethod"}


@dataclass(frozen=True)
class Scope:
    """A compiled module, or a class that mypyc makes a C type of."""

    path: str
    node: ast.Module | ast.ClassDef

    @property
    def c_name(self) -> str:
        return exported_name(self.path)

    @property
    def functions(self) -> dict[str, ast.FunctionDef]:
        """Map names to definitions. Of a set of overloads this keeps the implementation."""
        is_module = isinstance(self.node, ast.Module)
        return {
            node.name: node
            for node in self.node.body
            if isinstance(node, ast.FunctionDef)
            and (is_module or decorators(node) <= _PLAIN_DECORATORS)
        }

    @property
    def properties(self) -> dict[str, ast.FunctionDef]:
        return {
            node.name: node
            for node in self.node.body
            if isinstance(node, ast.FunctionDef) and "property" in decorators(node)
        }


class Source:
    """The modules of one C library, and their classes."""

    def __init__(self, paths: dict[str, Path]) -> None:
        self.modules = [
            Scope(name, ast.parse(path.read_text(encoding="utf-8"))) for name, path in paths.items()
        ]
        self.classes = [
            Scope(f"{module.path}.{node.name}", node)
            for module in self.modules
            for node in module.node.body
            if isinstance(node, ast.ClassDef) and _is_native(node)
        ]
        self.final_classes = {
            scope.c_name for scope in self.classes if "final" in decorators(scope.node)
        }


def decorators(node: ast.AST) -> set[str]:
    """Return the names of a definition's decorators, without their arguments."""
    return {ast.unparse(one).partition("(")[0] for one in getattr(node, "decorator_list", ())}


def _is_native(node: ast.ClassDef) -> bool:
    bases = {ast.unparse(base).rpartition(".")[2] for base in node.bases}
    return (
        decorators(node) <= _NATIVE_DECORATORS
        and not any("native_class=False" in ast.unparse(one) for one in node.decorator_list)
        and not bases & _PYTHON_BASES
    )
