"""The public API is a promise: `tests/public-api.txt` records it, a name or signature a line.

After adding to it, run `PYTHONPATH=src python -m tests.test_api`. That only adds lines, and none
is ever changed or removed. An older signature stays true while only optional parameters are added.
"""

import ast
import importlib
import inspect
import json
import re
from pathlib import Path

import attrs
import pytest

from tests.support.api import exports, packages
from tests.support.process import run_python

RECORD = Path(__file__).with_name("public-api.txt")
SOURCE = Path(__file__).parent.parent / "src"
PUBLIC_MODULES = ("builtins", "collections.abc")
# Python, attrs or pickle calls these, and what they do is tested elsewhere.
MACHINERY = re.compile(
    r"__(annotate_func|attrs_\w+|class_getitem|init|init_subclass|new|[gs]et(state|newargs)"
    r"|reduce|replace)__"
)


def describe_api():
    lines, seen = [], {}
    for package in packages():
        for name in package.__all__:
            value, path = getattr(package, name), f"{package.__name__}.{name}"
            if not callable(value):
                lines.append(path)
            elif seen.setdefault(value, path) != path:
                lines.append(f"{path} is {seen[value]}")
            elif inspect.isclass(value):
                lines += describe_class(path, value)
            else:
                lines.append(path + signature_of(value))
    return sorted(lines)


def describe_class(path, cls):
    yield path + signature_of(cls)
    for base in cls.__mro__[1:]:
        is_public = base.__module__ in PUBLIC_MODULES or base in exports().values()
        if is_public and base is not object:
            yield f"{path} is a {base.__name__}"
    names = {
        name
        for base in cls.__mro__
        if base.__module__.startswith(("persist", "collections.abc"))
        for name in vars(base)
    }
    names |= {field.name for field in attrs.fields(cls)} if attrs.has(cls) else set()
    for name in names:
        member = getattr(cls, name, None)
        if not name.startswith("_"):
            yield f"{path}.{name}" + (signature_of(member) if inspect.isroutine(member) else "")
        elif name.endswith("__") and inspect.isfunction(member) and not MACHINERY.match(name):
            yield f"{path}.{name}"


def signature_of(function):
    """Give the parameters' names, kinds and defaults. `typings/usage` holds their types."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception that adds nothing to its built-in base
        return ""
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name not in ("self", "cls")]
    return re.sub(r"<object object at \w+>", "<missing>", str(inspect.Signature(bare)))


def recorded():
    return RECORD.read_text("utf-8").splitlines()


def parameters_of(line):
    """Split a signature into its path, and `(name, default)` by kind of parameter."""
    path, _, rest = line.partition("(")
    source = "def f(" + re.sub(r"<[^<>]*>", lambda match: repr(match[0]), rest) + ": pass"
    found = ast.parse(source).body[0].args
    positional = found.posonlyargs + found.args
    defaults = [None] * (len(positional) - len(found.defaults)) + found.defaults

    def described(names, values):
        return [(n.arg, v and ast.unparse(v)) for n, v in zip(names, values, strict=True)]

    stars = (bool(found.vararg), bool(found.kwarg))
    keywords = set(described(found.kwonlyargs, found.kw_defaults))
    return (path, len(found.posonlyargs), stars), described(positional, defaults), keywords


def extends(new, old):
    """Say whether the signature `new` is `old` with optional parameters that change no call."""
    if "(" not in old or not new.startswith(old[: old.index("(") + 1]):
        return False
    form, positional, keywords = parameters_of(old)
    new_form, new_positional, new_keywords = parameters_of(new)
    takes_any_positional, takes_any_keyword = form[-1]
    appended = new_positional[len(positional) :]
    added = [*appended, *(new_keywords - keywords)]
    return (
        new_form == form
        and new_positional[: len(positional)] == positional
        and keywords <= new_keywords
        and all(default is not None for _, default in added)
        and not (takes_any_positional and appended)
        and not (takes_any_keyword and added)
    )


@pytest.mark.parametrize(
    ("old", "new", "is_kept"),
    [
        ("f(a, b=1)", "f(a, b=1, c=2)", True),
        ("f(a, b=<missing>)", "f(a, b=<missing>, *, c='x, y')", True),
        ("f(a, *, b=1)", "f(a, *, c=None, b=1)", True),
        ("f(a, b=1)", "g(a, b=1, c=2)", False),
        ("f(a, b=1)", "f(a)", False),
        ("f(a, b=1)", "f(a, b)", False),
        ("f(a, b=1)", "f(a, b=2)", False),
        ("f(a, b=1)", "f(a, c=1)", False),
        ("f(a, b=1)", "f(a, c=2, b=1)", False),
        ("f(a, b=1)", "f(a, *, b=1)", False),
        ("f(a, b=1)", "f(a, /, b=1)", False),
        ("f(a, *, b=1)", "f(a, *, c=1)", False),
        ("f(a)", "f(a, b)", False),
        ("f(a)", "f(a, *, b)", False),
        ("f(a, *rest)", "f(a, b=1, *rest)", False),
        ("f(a, **rest)", "f(a, *, b=1, **rest)", False),
        ("f", "f(a=1)", False),
    ],
)
def test_which_signatures_keep_the_promise(old, new, is_kept):
    assert extends(new, old) == is_kept


def test_the_api_is_as_recorded():
    code = "import json, tests.test_api as api; print(json.dumps(api.describe_api()))"
    present = json.loads(run_python(code, PYTHONPATH=str(SOURCE)))
    older = sorted({*recorded()} - {*present})
    broken = [old for old in older if not any(extends(new, old) for new in present)]
    assert broken == [], "removed or changed, which breaks programs"
    assert sorted({*present} - {*recorded()}) == [], "not recorded yet: see this file's docstring"


def test_this_build_has_every_recorded_name():
    missing = []
    for path in {re.match(r"[\w.]+", line)[0] for line in recorded()}:
        value = importlib.import_module("persist")
        for name in path.split(".")[1:]:
            if inspect.ismodule(value) and not hasattr(value, name):
                importlib.import_module(f"{value.__name__}.{name}")
            value = getattr(value, name, missing)
        if value is missing:
            missing.append(path)
    assert missing == []


if __name__ == "__main__":
    RECORD.write_text("\n".join(sorted({*recorded(), *describe_api()})) + "\n", "utf-8")
