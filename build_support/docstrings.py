"""Carry docstrings and signatures into mypyc's C, which drops them."""

import ast
import re
from collections.abc import Callable
from pathlib import Path

_DOC = r'PyDoc_STR\((?:NULL|(?:"(?:[^"\\]|\\.)*"\s*)+)\)(?: /\* docstring \*/)?'
_METHOD = re.compile(rf'\{{"(\w+)",(\s*\(PyCFunction\)\w+,\s*)([A-Z_| ]+),\s*{_DOC}')
_PROPERTY = re.compile(r'\{"(\w+)",(\s*\(getter\)\w+,\s*(?:\(setter\)\w+|NULL),\s*)NULL')
_CLASS = re.compile(rf"\.tp_doc = {_DOC}")
# The type's own slots must stay in charge of these.
_CONSTRUCTORS = {"__init__", "__new__"}

Functions = dict[str, ast.FunctionDef]


def add_docstrings(c_text: str, modules: dict[str, Path]) -> str:
    """Fill in the documentation of the functions, classes, methods and properties of `modules`."""
    from mypyc.namegen import NameGenerator

    names = NameGenerator([list(modules)], separate=True)
    for module, path in modules.items():
        tree = ast.parse(path.read_text(encoding="utf-8"))
        table = f"PyMethodDef {names.private_name(module)}module_methods[]"
        c_text = _edit_table(c_text, table, _METHOD, _method_entry(_functions(tree), bound=False))
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                c_text = _document_class(c_text, node, names.private_name(module, node.name))
    return c_text


def _document_class(c_text: str, node: ast.ClassDef, prefix: str) -> str:
    methods = _functions(node)
    signature = _signature(node.name, methods["__init__"], "") if "__init__" in methods else ""

    def class_entry(_: re.Match[str]) -> str:
        return f".tp_doc = {_c_doc(node, signature)}"

    def property_entry(match: re.Match[str]) -> str:
        name, accessors = match.groups()
        return f'{{"{name}",{accessors}{_c_doc(methods[name])}' if name in methods else match[0]

    for table, pattern, entry in [
        (f"PyMethodDef {prefix}_methods[]", _METHOD, _method_entry(methods, bound=True)),
        (f"PyGetSetDef {prefix}_getseters[]", _PROPERTY, property_entry),
        (f"PyTypeObject CPyType_{prefix}_template_", _CLASS, class_entry),
    ]:
        c_text = _edit_table(c_text, table, pattern, entry)
    return c_text


def _method_entry(functions: Functions, bound: bool) -> Callable[[re.Match[str]], str]:
    def entry(match: re.Match[str]) -> str:
        name, pointer, flags = match.groups()
        if name not in functions or name in _CONSTRUCTORS:
            return match[0]
        if name.startswith("__"):
            # Show this entry rather than the slot's stock text. Operators still use the slot.
            flags += " | METH_COEXIST"
        receiver = "$self" if bound and "METH_STATIC" not in flags else None
        doc = _c_doc(functions[name], _signature(name, functions[name], receiver))
        return f'{{"{name}",{pointer}{flags}, {doc}'

    return entry


def _edit_table(
    c_text: str, heading: str, pattern: re.Pattern[str], entry: Callable[[re.Match[str]], str]
) -> str:
    start = c_text.find(f"{heading} = {{")
    if start < 0:
        return c_text
    end = re.compile(r"\n *\};").search(c_text, start)  # mypyc's indentation can drift
    assert end, f"{heading} has no end"
    stop = end.start()
    return c_text[:start] + pattern.sub(entry, c_text[start:stop]) + c_text[stop:]


def _functions(scope: ast.Module | ast.ClassDef) -> Functions:
    """Map names to definitions. Of a set of overloads this keeps the last, the implementation."""
    return {node.name: node for node in scope.body if isinstance(node, ast.FunctionDef)}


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


def _c_doc(node: ast.ClassDef | ast.FunctionDef, signature: str = "") -> str:
    text = signature + (ast.get_docstring(node) or "")
    escaped = (
        chr(byte) if 32 <= byte < 127 and byte not in b'"\\?' else f"\\{byte:03o}"
        for byte in text.encode()
    )
    return f'PyDoc_STR("{"".join(escaped)}")'
