"""Edits to mypyc's C that make compiled classes behave as their source does when interpreted.

Each depends on the text that the pinned mypy writes. `tests/test_compiled.py` checks the effects.
"""

import re

_LITERAL_SHIFT = re.compile(r"= (-?\d+) (<<|>>) ")
_INSTANCE_DICT = re.compile(
    r"""^(?:
        \ *\.tp_(?:dictoffset|weaklistoffset|members)\ =.*
      | \ *\{"__dict__",\ PyObject_GenericGetDict.*
      | \ *Py_(?:VISIT|CLEAR)\(\*\(\(PyObject\ \*\*\)\(\(char\ \*\)self\ \+.*
      | \ *(?:rv\ =\ )?PyObject_(?:Visit|Clear)ManagedDict\(.*
    )\n
    | \ \+\ 2\*sizeof\(PyObject\ \*\)
    | \ \|\ Py_TPFLAGS_MANAGED_DICT""",
    re.MULTILINE | re.VERBOSE,
)
_REFLECTED_CALL = re.compile(r"return CPy_CallReverseOpMethod\(.*\);")
_OPERAND_CHECK = re.compile(r"PyObject_IsInstance\((obj_(?:left|right)), \(PyObject \*\)")
_STATE_METHODS = re.compile(r'^ *\{"__[gs]etstate__", \(PyCFunction\)CPyPickle_.*\n', re.MULTILINE)
_NEW_CLASS = re.compile(r"(\w+) = CPyType_FromTemplate\(.*\);")
_VARIADIC_INIT = re.compile(
    r"^ *char (CPyDef_\w+___init__)\(PyObject \*\w+(?:, [^,)]+){2}\) \{", re.M
)


def repair(c_text: str) -> str:
    for edit in (
        widen_shifted_literals,
        remove_instance_dicts,
        remove_state_methods,
        remove_metaclasses,
        leave_reflection_to_python,
        complete_overloaded_constructors,
    ):
        c_text = edit(c_text)
    return c_text


def widen_shifted_literals(c_text: str) -> str:
    """Make `1 << n` a 64-bit shift. mypyc writes the literal as a 32-bit C `int`."""
    return _LITERAL_SHIFT.sub(r"= (int64_t)\1 \2 ", c_text)


def remove_instance_dicts(c_text: str) -> str:
    """Honour `__slots__` in classes with a `Generic` or abstract base.

    mypyc gives those a `__dict__`, and a weak-reference slot that its deallocator never clears,
    so that a weak reference crashes the interpreter. Without both they are like `tuple`.
    """
    return _INSTANCE_DICT.sub("", c_text)


def remove_state_methods(c_text: str) -> str:
    """Drop the stock `__setstate__`, which would let anyone overwrite an immutable value."""
    return _STATE_METHODS.sub("", c_text)


def remove_metaclasses(c_text: str) -> str:
    """Make every class a plain `type`, also where it has an abstract base.

    mypyc assigns `ABCMeta` without running it, so the class shares its base's caches: after
    `isinstance([], Vector)`, `isinstance([], Sequence)` would be false in the whole process.
    """
    return _NEW_CLASS.sub(r"\g<0> if (\1) Py_SET_TYPE(\1, &PyType_Type);", c_text)


def leave_reflection_to_python(c_text: str) -> str:
    """Return `NotImplemented` from an operator instead of calling the other operand's method.

    mypyc's call finds its own slot again and recurses, and skips `list`'s and `str`'s errors.
    Its check of the operand goes through `ABCMeta`, though the exact type is all that can pass.
    """
    c_text = _REFLECTED_CALL.sub("Py_RETURN_NOTIMPLEMENTED;", c_text)
    return _OPERAND_CHECK.sub(r"PyObject_TypeCheck(\1, ", c_text)


def complete_overloaded_constructors(c_text: str) -> str:
    """Let a class have overloads of `__init__(self, *args, **kwargs)`.

    mypyc gives it a native constructor with no parameters, which passes too few arguments on.
    Compiled code can call such a class only without arguments, and all those calls share one
    empty `kwargs`, which `__init__` must not change.
    """
    for init in _VARIADIC_INIT.findall(c_text):
        c_text = c_text.replace(
            f"char res = {init}(self);",
            "static PyObject *args, *kwargs;"
            " if (!kwargs) { args = PyTuple_New(0); kwargs = PyDict_New(); }"
            f" char res = kwargs ? {init}(self, args, kwargs) : 2;",
        )
    return c_text
