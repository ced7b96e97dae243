"""Carry docstrings and signatures into mypyc's C, which drops them."""

import ast
import re

from mypyc.namegen import NameGenerator

from build_support.edits import Block, CFile
from build_support.source import Scope, Source

_DOC = r'PyDoc_STR\((?:NULL|(?:"(?:[^"\\]|\\.)*"\s*)+)\)(?: /\* docstring \*/)?'
_METHOD = rf'\{{"(?P<name>\w+)",\s*\(PyCFunction\)\w+,\s*(?P<old>(?P<flags>[A-Z_| ]+),\s*{_DOC})'
_PROPERTY = r'\{"(?P<name>\w+)",\s*\(getter\)\w+,\s*(?:\(setter\)\w+|NULL),\s*(?P<old>NULL)'
_CLASS = rf"\.tp_doc = (?P<old>{_DOC})"
# The type's own slots must stay in charge of these.
_CONSTRUCTORS = {"__init__", "__new__"}


def add_docstrings(c: CFile, source: Source) -> None:
    """Fill in the documentation of the functions, classes, methods and properties of a library."""
    names = NameGenerator([[module.path for module in source.modules]], separate=True)
    for module in source.modules:
        table = c.block(f"PyMethodDef {names.private_name(module.path)}module_methods[]")
        _document_functions(c, module, table, bound=False)
    for scope in source.classes:
        _document_class(c, scope)
        _document_functions(c, scope, c.block(f"PyMethodDef {scope.c_name}_methods[]"), bound=True)


def _document_class(c: CFile, scope: Scope) -> None:
    init = scope.functions.get("__init__")
    doc = _c_doc(scope.node, _signature(scope.path.rpartition(".")[2], init, "") if init else "")
    c.edit("document classes", _CLASS, lambda _: doc, count=1, within=[c.type_of(scope.c_name)])
    docs = {name: _c_doc(getter) for name, getter in scope.properties.items()}
    c.edit(
        "document properties",
        _PROPERTY,
        lambda match: docs.get(match["name"]),
        count=len(docs),
        within=[c.block(f"PyGetSetDef {scope.c_name}_getseters[]")],
    )


def _document_functions(c: CFile, scope: Scope, table: Block, bound: bool) -> None:
    functions = {name: node for name, node in scope.functions.items() if name not in _CONSTRUCTORS}

    def entry(match: re.Match[str]) -> str | None:
        name, flags = match["name"], match["flags"]
        if name not in functions:
            return None
        if name.startswith("__"):
            # Show this entry rather than the slot's stock text. Operators still use the slot.
            flags += " | METH_COEXIST"
        receiver = "$self" if bound and "METH_STATIC" not in flags else None
        return f"{flags}, {_c_doc(functions[name], _signature(name, functions[name], receiver))}"

    edit = "document methods" if bound else "document functions"
    c.edit(edit, _METHOD, entry, count=len(functions), within=[table])


def _signature(name: str, function: ast.FunctionDef, receiver: str | None) -> str:
    """Write CPython's text signature, with `receiver`, if given, for the first parameter."""

    def parameter(argument: ast.arg, default: ast.expr | None = None) -> str:
        if default is None:
            return argument.arg
        try:
            return f"{argument.arg}={ast.literal_eval(default)!a}"
        except ValueError:
            return f"{argument.arg}=..."

    arguments = function.args
    positional = arguments.posonlyargs + arguments.args
    defaults = [None] * (len(positional) - len(arguments.defaults)) + arguments.defaults
    parts = list(map(parameter, positional, defaults))
    if arguments.posonlyargs:
        parts.insert(len(arguments.posonlyargs), "/")
    if arguments.vararg or arguments.kwonlyargs:
        parts.append(f"*{arguments.vararg.arg if arguments.vararg else ''}")
    parts += map(parameter, arguments.kwonlyargs, arguments.kw_defaults)
    if arguments.kwarg:
        parts.append(f"**{arguments.kwarg.arg}")
    if receiver:
        parts[0] = receiver
    elif receiver is not None:
        del parts[: 2 if parts[1:2] == ["/"] else 1]
    return f"{name}({', '.join(parts)})\n--\n\n"


def _c_doc(node: ast.Module | ast.ClassDef | ast.FunctionDef, signature: str = "") -> str:
    text = signature + (ast.get_docstring(node) or "")
    escaped = (
        chr(byte) if 32 <= byte < 127 and byte not in b'"\\?' else f"\\{byte:03o}"
        for byte in text.encode()
    )
    return f'PyDoc_STR("{"".join(escaped)}")'
