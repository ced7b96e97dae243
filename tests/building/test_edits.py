"""The helper through which every edit of the generated C goes."""

import pytest

from build_support.edits import CFile, EditError, check_all_matched

TYPES = """\
static PyTypeObject CPyType_First_template_ = {
    .tp_doc = PyDoc_STR("}; .tp_clear = quoted,\\n"),
    .tp_new = first_new,
};
static PyTypeObject CPyType_Second_template_ = {
    .tp_new = second_new,
    .tp_clear = second_clear,
};
"""


def test_a_slot_is_set_in_one_type():
    c = CFile("library", TYPES)
    c.set_slot("example", ["First"], "tp_new", r"wrap(\g<old>)")
    assert c.edited() == TYPES.replace("first_new", "wrap(first_new)")


def test_a_missing_slot_is_not_taken_from_the_next_type():
    with pytest.raises(EditError, match=r"'example: tp_clear' matched 0 times in .*First.*library"):
        CFile("library", TYPES).set_slot("example", ["First"], "tp_clear", "NULL")


def test_a_missing_type_is_an_error():
    with pytest.raises(EditError, match=r"no definition of .*Third"):
        CFile("library", TYPES).set_slot("example", ["Third"], "tp_new", "NULL")


@pytest.mark.parametrize(
    "prose",
    ['"a = 1;"', r'"\" a = 1;"', r'"\\", "a = 1;"', "/* it's\n a = 1; */", "// a = 1;", "'\"'"],
)
def test_literals_and_comments_are_left_alone(prose):
    c = CFile("library", f'{prose}\na = 1; "a = 1;"')
    c.edit("example", "a = 1;", "a = 2;", count=1)
    assert c.edited() == f'{prose}\na = 2; "a = 1;"'


@pytest.mark.parametrize("pattern", [r'f\("a', r'f\("(?P<old>a) b"\)'])
def test_no_change_reaches_into_a_literal(pattern):
    with pytest.raises(EditError, match="matched 0 times"):
        CFile("library", 'f("a b")').edit("example", pattern, "", count=1)


@pytest.mark.parametrize("count", [1, 3])
def test_too_many_matches_are_as_wrong_as_too_few(count):
    with pytest.raises(EditError, match=f"'example' matched 2 times in library, not {count}"):
        CFile("library", "a; a;").edit("example", "a", "b", count=count)


def test_edits_may_not_overlap():
    c = CFile("library", "abc")
    c.edit("left", "ab", "")
    c.edit("right", "bc", "")
    with pytest.raises(EditError, match="'left' and 'right' overlap"):
        c.edited()


def test_an_edit_must_match_in_some_library():
    files = [CFile("one", "a"), CFile("two", "b")]
    for c in files:
        c.edit("needed", "a", "")
    check_all_matched(files)
    for c in files:
        c.edit("declined", "a", lambda _: None)
    with pytest.raises(EditError, match=r"for the edit 'declined'\."):
        check_all_matched(files)
