"""Edits to mypyc's C that make compiled classes behave as their source does when interpreted.

Each depends on the text that the pinned mypy writes. `tests/test_compiled.py` checks the effects.
"""

import ast
import re

from build_support.edits import CFile
from build_support.source import Scope, Source, decorators
from build_support.target import Target


def repair(c: CFile, source: Source, final_classes: set[str], target: Target) -> None:
    widen_shifted_literals(c)
    remove_instance_dicts(c, target)
    remove_state_methods(c)
    remove_metaclasses(c, source)
    leave_reflection_to_python(c, final_classes)
    complete_overloaded_constructors(c, source)


def widen_shifted_literals(c: CFile) -> None:
    """Make `1 << n` a 64-bit shift. mypyc writes the literal as a 32-bit C `int`."""
    for shift in "<<", ">>":
        c.edit(
            f"widen a literal before {shift}",
            rf"= (?P<old>)-?\d+ {shift} ",
            "(int64_t)",
            count=c.count(rf"[ (-]\d+ ?{shift}"),
            optional=shift == ">>",  # the source need not have one
        )


def remove_instance_dicts(c: CFile, target: Target) -> None:
    """Honour `__slots__` in classes with a `Generic` or abstract base.

    mypyc gives those a `__dict__`, and a weak-reference slot that its deallocator never clears,
    so that a weak reference crashes the interpreter. Without both they are like `tuple`.
    """

    def remove(part: str, pattern: str, count: int, optional: bool = False) -> None:
        c.edit(f"remove instance dicts: {part}", pattern, "", count=count, optional=optional)

    classes = c.count("PyObject_GenericGetDict")
    remove("getter", r'\{"__dict__", PyObject_GenericGetDict, \w+\},', classes)
    # From 3.12 on, CPython manages the dict, and only exceptions still have room for one.
    is_managed = target.version >= (3, 12)
    with_room = c.count(r"PyMemberDef \w+_members") if is_managed else classes
    remove("tp_members", r"\.tp_members = \w+,", with_room, is_managed)
    remove("room", r" \+ 2\*sizeof\(PyObject \*\)", with_room, is_managed)
    if is_managed:
        remove("flag", r" \| Py_TPFLAGS_MANAGED_DICT", classes - with_room)
        remove("visit", r"rv = PyObject_VisitManagedDict\(.*\);", c.count("VisitManagedDict"))
        remove("clear", r"PyObject_ClearManagedDict\(.*\);", c.count("ClearManagedDict"))
    else:
        remove("tp_dictoffset", r"\.tp_dictoffset = .*,", classes)
        remove("tp_weaklistoffset", r"\.tp_weaklistoffset = .*,", classes)
        # Unless the class is a trait, one function visits the two fields, and two clear them.
        concrete = c.count(r"\.tp_traverse = [^}]*\.tp_dictoffset = ")
        field = r"\(\*\(\(PyObject \*\*\)\(\(char \*\)self \+.*\);"
        remove("visit", f"Py_VISIT{field}", 2 * concrete)
        remove("clear", f"Py_CLEAR{field}", 4 * concrete)


def remove_state_methods(c: CFile) -> None:
    """Drop the stock `__setstate__`, which would let anyone overwrite an immutable value."""
    for method, function in ("__getstate__", "GetState"), ("__setstate__", "SetState"):
        entry = rf'\{{"{method}", \(PyCFunction\)CPyPickle_{function}, \w+, NULL\}},'
        c.edit(f"remove {method}", entry, "", count=c.count(f"CPyPickle_{function}"))


def remove_metaclasses(c: CFile, source: Source) -> None:
    """Make every class a plain `type`, also where it has an abstract base.

    mypyc assigns `ABCMeta` without running it, so the class shares its base's caches: after
    `isinstance([], Vector)`, `isinstance([], Sequence)` would be false in the whole process.
    """
    c.edit(
        "remove metaclasses",
        r"(cpy_r_\w+) = CPyType_FromTemplate\(.*\);(?P<old>)",
        r" if (\1) Py_SET_TYPE(\1, &PyType_Type);",
        count=len(source.classes),
    )


def leave_reflection_to_python(c: CFile, final_classes: set[str]) -> None:
    """Return `NotImplemented` from an operator instead of calling the other operand's method.

    mypyc's call finds its own slot again and recurses, and skips `list`'s and `str`'s errors.
    Its check of the operand goes through `ABCMeta`, though the exact type is all that can pass.
    """

    def check(match: re.Match[str]) -> str:
        test = "Py_IS_TYPE" if match["name"] in final_classes else "PyObject_TypeCheck"
        return f"{test}({match['operand']}, {match['type']})"

    c.edit(
        "leave reflection to Python",
        r"return CPy_CallReverseOpMethod\(.*\);",
        "Py_RETURN_NOTIMPLEMENTED;",
        count=c.count("CPy_CallReverseOpMethod"),
    )
    for side in "left", "right":
        c.edit(
            f"check the {side} operand's type",
            rf"PyObject_IsInstance\((?P<operand>obj_{side}), "
            r"\(PyObject \*\)(?P<type>CPyType_(?P<name>\w+))\)",
            check,
            count=c.count(rf"PyObject_IsInstance\(obj_{side}"),
        )


def complete_overloaded_constructors(c: CFile, source: Source) -> None:
    """Let a class have overloads of `__init__(self, *args, **kwargs)`.

    mypyc gives it a native constructor with no parameters, which passes too few arguments on.
    Compiled code can call such a class only without arguments, and all those calls share one
    empty `kwargs`, which `__init__` must not change.
    """
    c.edit(
        "complete overloaded constructors",
        r"char res = (CPyDef_\w+___init__)\(self\);",
        "static PyObject *args, *kwargs;"
        " if (!kwargs) { args = PyTuple_New(0); kwargs = PyDict_New(); }"
        r" char res = kwargs ? \1(self, args, kwargs) : 2;",
        count=1,
        within=[
            c.block(f"PyObject *CPyDef_{scope.c_name}(void)")
            for scope in source.classes
            if _has_overloaded_constructor(scope)
        ],
    )


def _has_overloaded_constructor(scope: Scope) -> bool:
    return any(
        isinstance(node, ast.FunctionDef) and node.name == "__init__"
        for node in scope.node.body
        if "overload" in decorators(node)
    )
