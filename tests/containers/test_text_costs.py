"""What `Text` allocates, shares and keeps."""

import random
import signal
import sys
import tracemalloc

import pytest

from persist import Text
from persist.containers._text import _rope
from persist.containers._text._text import rope_of
from tests.containers.text_invariants import check_text
from tests.support.memory import new_bytes, new_objects, reachable
from tests.support.process import run_python

PROSE = "".join(random.Random(0).choices("abcdefg \n", k=200_000))


def doubled(text, times):
    for _ in range(times):
        text += text
    return text


def nodes(*texts):
    return sum(type(value) is _rope.Node for value in reachable(*texts).values())


@pytest.mark.parametrize(
    "keystroke",
    [
        lambda text, i: text.insert(5000 + i, "x"),
        lambda text, i: text.delete(5000 - i),
        lambda text, i: text.delete(5000),
        lambda text, i: text.insert(5000 + 3 * i, "x"),
        lambda text, i: text.append("x"),
    ],
    ids=["typing", "backspace", "forward delete", "nearby", "append"],
)
def test_keystrokes_seldom_touch_the_rope(keystroke):
    versions = [Text(PROSE)]
    for i in range(2000):
        versions.append(keystroke(versions[-1], i))
    assert len({id(text._base) for text in versions}) < 2000 / 20
    assert new_bytes(versions, versions[0]) < 2000 * 350


def test_branches_from_any_old_version_share_one_rope():
    text = Text(PROSE)
    for i in range(70):
        text = text.insert(5000 + i, "x")
        branches = [text.insert(position, "y") for position in range(0, 200_000, 5000)]
        assert len(new_objects(branches, text)) <= 3 * len(branches)


def test_reading_a_version_does_not_make_it_grow():
    text = Text(PROSE).insert(5000, "x")
    before = nodes(text)
    assert text.line_count == str(text).count("\n") + 1
    assert text[5000:].startswith("x")
    assert nodes(text) == before


def test_an_edit_keeps_the_chunks_that_it_does_not_touch():
    rng, text = random.Random(1), Text(PROSE)
    for _ in range(60):
        start = rng.randrange(len(text))
        edited = text.splice(start, start + rng.randrange(3000), "x" * 70)
        fresh = new_objects(edited, text)
        assert sum(type(value) is str and len(value) > 0 for value in fresh) <= 3
        assert len(fresh) <= 4 * rope_of(text).height
        text = edited


def test_a_text_cut_down_keeps_only_what_it_shows():
    text = Text(PROSE).insert(9, "x")
    for little in [text[700:720], text[700:1000], text.delete(5, -5), text.splice(1, 10**9, "a")]:
        assert new_bytes(little) < 1500
    while len(text) > 10:
        text = text.delete(5, 45)
    assert new_bytes(text) < 1000
    assert new_bytes(Text("abc").delete(0, 3)) == new_bytes(Text())


def test_an_enormous_text_is_edited_compared_and_navigated_without_a_scan():
    text = doubled(Text("ab\n" * 100), 50)
    middle = len(text) // 2
    edited = text.splice(middle, middle + 1, "X")
    check_text(edited)
    assert edited.line_count == 100 * 2**50 + 1 == edited.count("\n") + 1
    assert edited.line_column(middle + 1) == (middle // 3, 1)
    assert edited.position(middle // 3, 1) == middle + 1
    assert edited.line(middle // 3) == "Xb"
    assert edited.find("X", middle - 999) == edited.rfind("X", 0, middle + 999) == middle
    assert edited[middle - 1 : middle + 2] == "\nXb"
    assert edited[::middle] == "aX"
    assert edited < text
    assert edited.splice(middle, middle + 1, "a") == text
    assert edited.startswith(text[:middle])
    assert edited.endswith(text[middle + 1 :])
    assert len(repr(edited)) < 300
    assert next(edited.lines()) == "ab"
    assert next(reversed(edited)) == "\n"
    assert text not in Text("ab")
    with pytest.raises(MemoryError, match="do not fit in memory"):
        str(text)


def test_lengths_overflow_with_an_error():
    text = Text("\n")
    while len(text) < sys.maxsize // 2:
        text = text + text + "\n"
    check_text(text)
    assert text.line_count == len(text) + 1
    assert text.line_column(len(text)) == (len(text), 0)
    assert text.rfind("\n\n") == len(text) - 2
    assert text.find("", len(text) + 1) == -1
    assert len(text.splice(0, 1, "a")) == len(text)
    for grow in [lambda: text + text, lambda: "a" + text, lambda: text.insert(9, "a" * 999)]:
        with pytest.raises(OverflowError, match="a Text holds at most"):
            grow()


def test_searching_does_not_flatten():
    text = doubled(Text(PROSE), 4)
    tracemalloc.start()
    try:
        assert (text.find("xy"), text.rfind("xy"), text.count("xy")) == (-1, -1, 0)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < len(text) / 20


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_endless_scans_can_be_interrupted():
    code = """
        import signal
        from persist import Text

        text, twin = Text("a" * 300), Text("a" * 300)
        for _ in range(40):
            text, twin = text + text, twin + twin
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        for scan in [text.find, text.rfind, text.count, lambda _: text == twin]:
            try:
                signal.setitimer(signal.ITIMER_REAL, 0.02)
                scan("b")
            except KeyboardInterrupt:
                print("stopped")
    """
    assert run_python(code).split() == ["stopped"] * 4
