"""Merging `Text`, judged by `git merge-file` and by models that know each edit."""

import os
import re
import shutil
import subprocess
from itertools import permutations
from pathlib import Path
from random import Random

import pytest

from persist import ABSENT, Conflict, MergeConflict, Text, merge
from persist.nested._merge._text import _tokens
from tests.conftest import EFFORT

MODES = ["lines", "words", "chars"]
SOURCE = Path(__file__).parents[2] / "src"
FAMILY = "👨\u200d👩\u200d👧"
DNA = "".join(Random(0).choices("ACGT", k=300))


def merged(base, ours, theirs, mode="words"):
    """Return the merge, or `None` for a conflict. It must not matter which side is ours."""
    results = set()
    for sides in (ours, theirs), (theirs, ours):
        try:
            results.add(str(merge(Text(base), *map(Text, sides), text=mode)))
        except MergeConflict:
            results.add(None)
    (result,) = results
    return result


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "expected"),
    [
        ("we saw a big dog", "We saw a dog", "we saw a dog", "We saw a dog"),
        ("one two", "one big two!", "One big two", "One big two!"),
        ("one two", "one big two", "ONE big two", "ONE big two"),
        ("one two", "one big two", "one big TWO", "one big TWO"),
        ("one two", "one big two", "one TWO", "one big TWO"),
        ("a big dog", "a dogs", "a dog", "a dogs"),
        ("to b c d", "to X b c d", "to X b d", "to X b d"),
        ("f:\n  g()\n    x", "f:\n    y x", "f:\n    x!", "f:\n    y x!"),
        ("a b c", "a c", "a b", "a"),
        ("a b c d e", "a d e", "a b e", "a e"),
        ("f(a, b)", "f(x, b)", "f(a, y)", "f(x, y)"),
        ("a = 1\nb = 2\n", "a = 3\nb = 2\n", "a = 1\nb = 4\n", "a = 3\nb = 4\n"),
        ("a()\nb()\nc()", "a()\nc()", "a()\nb()\n# c()", "a()\n# c()"),
        ("a = 1\nb()\nc()", "a = 1\nc()", "a = 2\nc()", "a = 2\nc()"),
        ("a\nb", "a", "A\nb", "A"),
        ("a\nb\nc\nd\n", "a\nd\n", "a\nb\n", "a\n"),
        ("inplace = False", "if x:\ninplace = False", "name = False", "if x:\nname = False"),
        ("f()\n", "g()\nf()\n", "# f()\n", "g()\n# f()\n"),
        ("f(a)\n", "go\nh(a)\n", "f(b)\n", "go\nh(b)\n"),
        ("a", "a\nb", "a x", "a x\nb"),
        ("aa bb cc dd", "aa bb\ncc dd", "aa bb cc DD", "aa bb\ncc DD"),
        ("a\n\nb\n", "a\n\nX\n\nb\n", "A\n\nX\n\nb\n", "A\n\nX\n\nb\n"),
        ("a b\r\nc d\r\n", "a B\r\nc d\r\n", "a b\nc d\n", "a B\nc d\n"),
        ("我喜欢猫", "他喜欢猫", "我喜欢狗", "他喜欢狗"),
        ("ฉันชอบกินข้าวผัด", "เขาชอบกินข้าวผัด", "ฉันชอบกินข้าวต้ม", "เขาชอบกินข้าวต้ม"),
        (DNA, "N" + DNA[1:], DNA[:200] + DNA[203:], "N" + DNA[1:200] + DNA[203:]),
        ("🇫🇷🇩🇪", "🇫🇮🇩🇪", "🇫🇷🇩🇰", "🇫🇮🇩🇰"),
    ],
)
def test_edits_that_merge(base, ours, theirs, expected):
    assert merged(base, ours, theirs) == expected


@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    [
        ("timeout = 10", "timeout = 100", "timeout = 20"),
        ("x = 1.5", "x = 2.5", "x = 1.7"),
        ("1,000 m", "2,000 m", "1,500 m"),
        ("a < b", "a <= b", "a > b"),
        ("cat", "bat", "cats"),
        ("café", "Café", "cafés"),
        ("a - b", "a1- b", "a b"),
        ("(-)", "(a-)", "(b)"),
        ("a b c", "a X c", "a b X c"),
        ("one two", "one big two", "one very big TWO"),
        ("电话", "电脑", "笑话"),
        (DNA, DNA[:99] + "N" + DNA[100:], DNA[:101] + "N" + DNA[102:]),
    ],
)
def test_no_word_is_made_up_or_doubled(base, ours, theirs):
    assert merged(base, ours, theirs) is None


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    [
        ("a()\nb()\nc()", "a()\nc()", "a()\n# b()\nc()"),
        ("a()\nb()\nc()", "a()\nc()", "a()\nb() # why\nc()"),
        ("a()\n# b()\nc()", "a()\nc()", "a()\nb()\nc()"),
        ("a()\nb()", "a()", "a()\nb();"),
        ("a()\nb()", "a()", "a()\n# b()"),
        ("b()", "", "# b()"),
        ("a\nb\nc\n", "a\nc\n", "a b\nc\n"),
        ("foo(a)\nfoo(b)\n", "foo(c)\n", "bar(a)\nfoo(b)\n"),
        ("🇫🇷", "🇫🇮", "🇬🇷"),
        ("e", "e\u0301", "a"),
        ("e", "e\u0301", "e\u0323"),
        (FAMILY, "👩" + FAMILY[1:], FAMILY[:-1] + "👦"),
        ("👍", "👍🏽", "👎"),
        ("\u1100\u1161", "\u1102\u1161", "\u1100\u1161\u11a8"),
        ("a\r\nb", "a\nb", "a\rb"),
    ],
)
def test_conflicts_in_every_mode(base, ours, theirs, mode):
    assert merged(base, ours, theirs, mode) is None


def test_the_modes_differ():
    assert [merged("cat", "bat", "cats", mode) for mode in MODES] == [None, None, "bats"]
    sides = "a\nb\n", "A\nb\n", "a\nB\n"
    assert [merged(*sides, mode) for mode in MODES] == [None, "A\nB\n", "A\nB\n"]
    assert merged("we saw a big dog", "We saw a dog", "we saw a dog", "chars") == "We saw a dog"


def test_edits_within_words_are_all_kept_and_shared_ones_once():
    random = Random(7)
    for _ in range(400 * EFFORT):
        base = [chr(0x100 + number) for number in range(48)]
        for place in random.sample(range(48), random.choice([0, 4, 10])):
            base[place] = " " if place % 4 == 2 else base[place]
        ours, theirs, expected = base[:], base[:], base[:]
        for number, place in enumerate(random.sample(range(0, 48, 4), 4)):
            new = random.choice(["", str(number), f"{number}{base[place]}", f"-{base[place]}"])
            for side in [expected, *random.choice([[ours], [theirs], [ours, theirs]])]:
                side[place] = new
        versions = ["".join(version) for version in (base, ours, theirs)]
        assert merged(*versions, "chars") == "".join(expected), versions


def test_a_conflict_holds_whole_words_or_lines():
    head = "".join(f"line {number}\n" for number in range(500))
    base, ours, theirs = (Text(f"{head}wait = {value}\n") for value in (10, 100, 20))
    ours = "title\n" + ours
    for mode, expected in [
        ("words", Conflict((), "10", "100", "20", len(head) + 7)),
        ("lines", Conflict((), "wait = 10\n", "wait = 100\n", "wait = 20\n", len(head))),
    ]:
        with pytest.raises(MergeConflict) as caught:
            merge(base, ours, theirs, text=mode)
        assert list(caught.value.conflicts) == [expected]
        assert merge(base, ours, theirs, lambda c: c.theirs, text=mode) == "title\n" + theirs


def test_graphemes():
    clusters = [
        "a",
        "e\u0301\u0323",
        FAMILY,
        "🇫🇷",
        "🇩🇪",
        "👍🏽",
        "\r\n",
        "각",
        "\u1100\u1161",
        "น้ำ",
    ]
    for triple in permutations([*clusters, "क्षि", "1\ufe0f\u20e3"], 3):
        assert _tokens.graphemes("".join(triple)) == list(triple)


PIECES = [
    "a",
    "b",
    "ab",
    "1",
    " ",
    " ",
    "\n",
    "\r\n",
    ".",
    "'",
    "=",
    "é",
    "\u0301",
    "🇫",
    "🇷",
    "\u200d",
]


@pytest.mark.parametrize("mode", MODES)
def test_nothing_is_invented(mode):
    random = Random(1)
    units = _tokens.graphemes if mode == "chars" else _tokens.runs
    clean = 0
    for _ in range(1500 * EFFORT):
        pieces = PIECES[: random.choice([8, 11, len(PIECES)])]
        base = random.choices(pieces, k=random.randrange(14))
        sides = [base[:], base[:]]
        for side in sides * random.randint(1, 2):
            start = random.randint(0, len(side))
            side[start : start + random.randrange(3)] = random.choices(
                pieces, k=random.randrange(3)
            )
        base, ours, theirs = map("".join, [base, *sides])
        result = merged(base, ours, theirs, mode)
        if result is not None:
            clean += 1
            assert set(units(result)) <= {*units(ours), *units(theirs)}, (base, ours, theirs)
    assert clean > 200 * EFFORT


@pytest.mark.parametrize("mode", ["words", "chars"])
@pytest.mark.parametrize("separators", [" ", "      \n", "\n"])
def test_separate_edits_are_all_kept_and_shared_ones_once(mode, separators):
    random = Random(2)
    for _ in range(100 * EFFORT):
        size = random.choice([30, 400])
        base = [f"w{number:03}{random.choice(separators)}" for number in range(size)]
        ours, theirs, expected = base[:], base[:], base[:]
        for place in random.sample(range(0, size, 5), 5):
            word, end = base[place][:-1], base[place][-1]
            new = random.choice(["", f"XY{end}", f"XY{end}{word}{end}", f"{word}!{end}"])
            for side in [expected, *random.choice([[ours], [theirs], [ours, theirs]])]:
                side[place] = new
        versions = ["".join(version) for version in (base, ours, theirs)]
        assert merged(*versions, mode) == "".join(expected), versions


@pytest.mark.parametrize("unit", ["x\n", "ACGT", "the same old sentence, once more. ", "word "])
def test_edits_in_repeating_text(unit):
    random = Random(3)
    for _ in range(6 * EFFORT):
        base = [unit] * 1500
        ours, theirs, expected = base[:], base[:], base[:]
        for number, place in enumerate(random.sample(range(50, 1500, 100), 4)):
            for side in [expected, (ours, theirs)[number % 2]]:
                side[place] = f"{number}{unit}"
        assert merged(*map("".join, (base, ours, theirs))) == "".join(expected)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("letters", ["abcdefgh   \n", "ab\n", "ACGT", "a"])
def test_it_does_not_matter_how_the_texts_were_built(mode, letters):
    random = Random(4)

    def mark(conflict):
        return f"<{conflict.start}|{conflict.base}|{conflict.ours}|{conflict.theirs}>"

    for _ in range(3 * EFFORT):
        base = Text("".join(random.choices(letters, k=5000)))
        sides = [base, base]
        for turn in range(6):
            start, source = random.randrange(2000), random.randrange(2000)
            copied = base[source : source + random.choice([0, 3, 700])]
            sides[turn % 2] = sides[turn % 2].splice(start, start + random.choice([1, 600]), copied)
        fresh = [Text(str(version)) for version in (base, *sides)]
        assert merge(base, *sides, mark, text=mode) == merge(*fresh, mark, text=mode)


@pytest.mark.parametrize("letters", ["abcdefgh   \n", "abcdefgh  ", "ACGT"])
def test_only_the_surroundings_of_edits_are_read(letters):
    base = Text("".join(Random(5).choices(letters, k=10_000)))
    for _ in range(30):  # ten trillion code points: reading them would not end
        base += base
    middle = len(base) // 2
    ours = base.insert(middle, "1").delete(1000, 1003)
    theirs = base.insert(len(base) - 7000, "2").insert(middle + 100, "3")
    result = merge(base, ours, theirs)
    assert len(result) == len(base)
    assert [result[middle - 3], result[middle + 98], result[-7001]] == ["1", "3", "2"]


def documents():
    paths = sorted(SOURCE.rglob("*.py"))
    if data := os.environ.get("PERSIST_TEST_DATA"):
        paths += sorted(Path(data, "documents").glob("*")) * 10
    texts = [path.read_text(encoding="utf-8") for path in paths]
    return [lines for text in texts if len(lines := _tokens.lines(text)) >= 20]


def edit_lines(random, lines, place):
    """Return a splice of lines such as a programmer makes."""
    line, count = lines[place], random.choice([1, 1, 2, 5])
    source = random.randrange(len(lines))
    word = random.choice(re.findall(r"\w+", line) or [""])
    return random.choice(
        [
            (place, place + count, []),
            (place, place, [f"    new_{random.randrange(999)}()\n" for _ in range(count)]),
            (place, place, lines[source : source + count]),
            (place, place + count, lines[source : source + count]),
            (place, place + 1, [line.replace(word, f"name{random.randrange(99)}", 1)]),
            (place, place + 1, ["# " + line]),
            (place, place + count, ["    " + old for old in lines[place : place + count]]),
        ]
    )


def edited_versions(random, lines):
    """Return a base and two sides, whose edits are near or far, and some of them shared."""
    span = min(random.choice([20, 60, 10_000]), len(lines))
    first = random.randint(0, len(lines) - span)
    places = random.sample(range(first, first + span), random.randint(2, 6))
    sides = [lines[:], lines[:]]
    for number, place in enumerate(sorted(places, reverse=True)):
        start, stop, new = edit_lines(random, lines, place)
        for side in sides if random.random() < 0.15 else [sides[number % 2]]:
            side[start:stop] = new
    return ["".join(version) for version in (lines, *sides)]


def git_merge(folder, base, ours, theirs):
    for name, text in ("ours", ours), ("base", base), ("theirs", theirs):
        (folder / name).write_bytes(text.encode())
    command = ["git", "merge-file", "-p", "ours", "base", "theirs"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    assert 0 <= done.returncode < 128, done.stderr
    return None if done.returncode else done.stdout.decode()


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_against_git(tmp_path):
    random, texts = Random(6), documents()
    cases, clean, differing = 300 * EFFORT, 0, []
    for _ in range(cases):
        versions = edited_versions(random, random.choice(texts))
        expected = git_merge(tmp_path, *versions)
        by_lines = merged(*versions, "lines")
        clean += expected is not None
        if by_lines is not None:
            assert merged(*versions) == by_lines
        if by_lines != expected:
            differing.append(versions)
    assert cases / 4 < clean < cases
    # Where repeated lines allow several shortest scripts, git may choose another. As the files
    # that are edited here change, this is a rate.
    assert len(differing) <= cases / 100, differing[0]


def test_two_deletions_do_not_join_words_that_each_side_left_apart():
    assert merged("one, two", "one two", "one,two") is None
    assert merged("bba,   a", ",a, a", "bbaa a") is None


def test_a_deletion_that_each_side_finds_at_another_place_is_made_once():
    assert merged("b b,,aaa,", " b,,aaa,ba", " ab,,aaa,") == " ab,,aaa,ba"


def test_a_conflict_can_be_settled_with_nothing():
    sides = Text("a b c"), Text("a x c"), Text("a y c")
    assert merge(*sides, resolve=lambda _: ABSENT) == "a  c"


@pytest.mark.parametrize("mode", MODES)
def test_edits_are_kept_among_long_repeats(mode):
    block = "".join(f"line {number} of a block that repeats\n" for number in range(5))
    tail = "".join(f"{number} is in the tail\n" for number in range(40))
    base = "head\n" + block * 8 + tail
    ours = "HEAD\n" + block * 9 + tail
    assert merged(base, ours, base + "end\n", mode) == ours + "end\n"


@pytest.mark.parametrize("at", [300, 301])
def test_a_flag_in_a_very_long_line_is_one_character(at):
    def line(flag):
        return "🇫🇷" * at + flag + "🇫🇷" * 300

    assert merged(line("🇩🇪"), line("🇩🇰"), line("🇧🇪"), "chars") is None
