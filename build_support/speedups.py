"""Edits to mypyc's C that change nothing but its speed, and suit every version of CPython."""

import re

from build_support.edits import CFile
from build_support.target import Target

# A class of another library is reached through that library's table of exports.
_TYPE = r"(?P<type>(?:\*exports_\w+\.)?CPyType_(?P<name>\w+))"
_PLAIN_PARSER = r'CPyArg_Parser parser = \{"(?P<required>O*)\|?O*:(?!__call__)\w+"'


def speed_up(c: CFile, final_classes: set[str], target: Target) -> None:
    unpack_positional_arguments(c)
    check_exact_types(c, final_classes)
    fill_sequence_length(c)
    construct_directly(c)
    end_iteration_cheaply(c)
    if target.is_posix:
        show_entry_point(c)


def unpack_positional_arguments(c: CFile) -> None:
    """Take arguments that come by position without a call of the variadic parser."""

    def unpack(match: re.Match[str]) -> str:
        targets = re.findall(r"&(\w+)", match["targets"])
        fits = f"kwnames == NULL && nargs >= {len(match['required'])} && nargs <= {len(targets)}"
        steps = "".join(
            f"(void)(nargs > {index} && ({name} = args[{index}])), "
            for index, name in enumerate(targets)
        )
        return f"likely({fits}) ? ({steps}0) : {match['old']}"

    call = r"!CPyArg_ParseStackAndKeywords\w*\(args, nargs, kwnames, &parser(?P<targets>[^)]*)\)"
    c.edit(
        "unpack positional arguments",
        rf"{_PLAIN_PARSER}[^(]*if \((?P<old>{call})\)",
        unpack,
        count=c.count(_PLAIN_PARSER),
    )


def check_exact_types(c: CFile, final_classes: set[str]) -> None:
    """Test for a final class by one comparison. mypyc also searches the bases when that fails."""

    def exact(match: re.Match[str]) -> str | None:
        is_final = match["name"] in final_classes
        return f"Py_IS_TYPE({match['value']}, {match['type']})" if is_final else None

    c.edit("exact types in casts", rf"PyObject_TypeCheck\((?P<value>\w+), {_TYPE}\)", exact)
    c.edit(
        "exact types in isinstance",
        rf"(?P<register>cpy_r_\w+) = \(PyObject \*\){_TYPE};\s*\w+ = "
        r"(?P<old>CPy_TypeCheck\((?P<value>\w+), (?P=register)\))",
        exact,
    )


def fill_sequence_length(c: CFile) -> None:
    """Let `len` call `__len__` directly, not look it up by name through an abstract base's slot."""
    sized = r"PyMappingMethods (\w+)_as_mapping = \{[^}]*\.mp_length = (\w+),"
    lengths = {match[1]: match[2] for match in c.find(sized)}

    def slot(match: re.Match[str]) -> str | None:
        return f"    .sq_length = {lengths[match[1]]},\n" if match[1] in lengths else None

    c.edit(
        "fill sq_length",
        r"PySequenceMethods (\w+)_as_sequence = \{\n(?P<old>)",
        slot,
        count=sum(table[1] in lengths for table in c.find(r"tp_as_sequence = &(\w+)_as_sequence")),
    )
    c.edit(
        "look for an error only after a negative length",
        r"if (?P<old>)\(PyErr_Occurred\(\)\) return -1;\s*return val;",
        "(val < 0) if ",
        count=c.count("Py_ssize_t CPyDunder___len__"),
    )


def construct_directly(c: CFile) -> None:
    """Make `Map()` call its native constructor, which mypyc avoids where there are overloads."""
    native = {match[1] for match in c.find(r"PyObject \*CPyDef_(\w+)\(void\)")}
    c.edit(
        "construct directly",
        r"(?P<register>cpy_r_\w+) = \(PyObject \*\)CPyType_(?P<name>\w+);\s*"
        r"(?P<result>\w+) = PyObject_Vectorcall\((?P=register), 0, 0, 0\);",
        lambda call: (
            f"{call['result']} = CPyDef_{call['name']}();" if call["name"] in native else None
        ),
    )


def end_iteration_cheaply(c: CFile) -> None:
    """Give `StopIteration` no traceback, for which mypyc would make a code object and a frame."""
    c.edit(
        "end iteration without a traceback",
        r'CPy_AddTraceback\("[^"]*", "__next__", .*\);',
        r"if (!PyErr_ExceptionMatches(PyExc_StopIteration)) \g<0>",
        count=c.count(r'CPy_AddTraceback\(.*"__next__"'),
    )


def show_entry_point(c: CFile) -> None:
    """Keep the one function that Python calls, though `-fwhole-program` hides all others."""
    visible = r"__attribute__((externally_visible)) \g<0>"
    c.edit("show the entry point", r"PyMODINIT_FUNC PyInit_\w+__mypyc\(", visible, count=1)
