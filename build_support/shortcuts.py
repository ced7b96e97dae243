"""Route mypyc's C through the headers beside this file, which store and allocate nodes faster.

The headers touch CPython's internals, so `target.py` allows them only where they are tested. The
Python source defines what each function means, and is what a build without them compiles.
"""

import ast

from mypyc.namegen import exported_name

from build_support.edits import CFile
from build_support.source import Scope, Source
from build_support.target import Target

# Each call of a public function of these modules goes to `shortcut_<function>` instead.
BITS = "persist._runtime._bits"  # its shortcuts need GCC or Clang
COLLECTOR = "persist._runtime._collector"
PROBES = "persist.containers._sorted._probes"
REPLACED_MODULES = [
    BITS,
    COLLECTOR,
    "persist._runtime._hashing",
    "persist._runtime._tuples",
    "persist.containers._hashed._branch",
    "persist.containers._map._node",
    PROBES,
]
# In every library, each using those before it.
HEADERS = ["shortcuts.h", "collector.h", "tuples.h", "allocation.h"]
BRANCH = exported_name("persist.containers._hashed._branch.Branch")
NODE = exported_name("persist.containers._map._node.Node")

_END_OF_FLAGS = r"\.tp_flags = .*(?P<old>),\n"


def classes_with_a_tail(target: Target) -> set[str]:
    """Name the classes whose instances hold any number of objects, as a tuple does."""
    return {BRANCH, NODE} if target.has_shortcuts else set()


def take_shortcuts(c: CFile, source: Source, target: Target) -> None:
    for header in HEADERS:
        c.add_header(header)
    _inline_list_access(c)
    _reuse_memory(c)
    _mark_settling_classes(c, source)
    classes = {scope.c_name for scope in source.classes}
    _give_branches_a_tail(c, [BRANCH] if BRANCH in classes else [])
    _lay_out_nodes(c, [NODE] if NODE in classes else [])
    for module in REPLACED_MODULES:
        if target.is_posix or module != BITS:
            calls = _replace_calls(c, module)
            if calls and module == PROBES:
                c.add_header("probes.h")


def _replace_calls(c: CFile, module: str) -> int:
    function = rf"CPyDef_{exported_name(module)}___([a-z]\w*)"
    definitions = c.count(rf"{function}\(.*\) \{{\n")
    return c.edit(
        f"replace calls of {module}",
        rf"= (?P<old>(?:exports_\w+\.)?{function})\(",
        r"shortcut_\2",
        count=c.count(rf"{function}\(") - 2 * definitions,  # each is also declared
    )


def _inline_list_access(c: CFile) -> None:
    for function, shortcut in [
        ("CPyList_GetItemInt64", "shortcut_list_item"),
        ("CPyList_SetItemInt64", "shortcut_set_list_item"),
    ]:
        calls = c.count(rf"{function}\b")
        c.edit(f"inline {function}", rf"= (?P<old>{function})\(", shortcut, count=calls)


def _reuse_memory(c: CFile) -> None:
    c.edit(
        "untrack only what is tracked",
        r"(?P<old>PyObject_GC_UnTrack)\(self\);",
        "shortcut_untrack",
        count=c.count(r"\.tp_traverse = "),
    )
    c.edit(
        "allocate from spares",
        r"self = \((\w+) \*\)(?P<old>type->tp_alloc\(type, 0\));",
        r"shortcut_allocate(type, sizeof(\1))",
        count=c.count("tp_alloc"),
    )
    c.edit(
        "free to spares",
        r"CPy_TRASHCAN_BEGIN\(self, \w+\)\s*(\w+)\(\(PyObject \*\)self\);",
        r"SHORTCUT_IF_SHALLOW(self, \1) \g<0>",
        count=c.count("CPy_TRASHCAN_BEGIN"),
    )


def _mark_settling_classes(c: CFile, source: Source) -> None:
    """A class takes part in settling if its `__init__` calls `settle(self)`."""
    settling = {scope.c_name: calls for scope in source.classes if (calls := _settlings(scope))}
    types = map(c.type_of, settling)
    c.edit("mark settling classes", _END_OF_FLAGS, " | SHORTCUT_SETTLES", count=1, within=types)
    for name, calls in settling.items():
        c.edit(
            "settle without a look at the type",
            rf"CPyDef_{exported_name(COLLECTOR)}___settle(?P<old>\(cpy_r_self\))",
            f"_by(cpy_r_self, (traverseproc){name}_traverse)",
            count=calls,
            within=[c.block(f"char CPyDef_{name}_____init__(")],
        )


def _settlings(scope: Scope) -> int:
    nodes = ast.walk(scope.functions["__init__"]) if "__init__" in scope.functions else ()
    return sum(isinstance(node, ast.Call) and ast.unparse(node) == "settle(self)" for node in nodes)


def _give_branches_a_tail(c: CFile, classes: list[str]) -> None:
    """Like a tuple, a branch needs no `tp_clear`: each cycle has a mutable object that has one."""
    c.edit(
        "lay out branches: _children",
        r'\{"_children",\s*\(getter\)[^}]*\},',
        "",
        count=1,
        within=[c.block(f"PyGetSetDef {name}_getseters[]") for name in classes],
    )
    _lay_out(
        c,
        "lay out branches",
        classes,
        tp_dealloc="branch_dealloc",
        tp_traverse="branch_traverse",
        tp_basicsize="offsetof(BRANCH_STRUCT, __children), .tp_itemsize = sizeof(PyObject *)",
    )
    if classes:
        c.add_header("branch.h", BRANCH_STRUCT=f"{BRANCH}Object", BRANCH_TYPE=f"CPyType_{BRANCH}")


def _lay_out_nodes(c: CFile, classes: list[str]) -> None:
    """A node of a map has none of its class's attributes, and like a branch no `tp_clear`."""
    _lay_out(
        c,
        "lay out map nodes",
        classes,
        tp_init="NULL",
        tp_getset="NULL",
        tp_methods="NULL",
        tp_dealloc="map_node_dealloc",
        tp_traverse="map_node_traverse",
        tp_basicsize="sizeof(MapNode), .tp_itemsize = sizeof(PyObject *)",
    )
    if classes:
        c.add_header("map_node.h", NODE_TYPE=f"CPyType_{NODE}")


def _lay_out(c: CFile, edit: str, classes: list[str], **slots: str) -> None:
    for slot, value in {"tp_new": "NULL", "tp_clear": "NULL", **slots}.items():
        c.set_slot(edit, classes, slot, value)
    flags = " | SHORTCUT_SETTLES | Py_TPFLAGS_DISALLOW_INSTANTIATION"
    c.edit(f"{edit}: tp_flags", _END_OF_FLAGS, flags, count=1, within=map(c.type_of, classes))
