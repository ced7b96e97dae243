"""The editor, through its real window and dialogs. `test_editor.py` runs this file."""

import random
import shutil
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from examples.editor import version1
from examples.editor.drawing import SCHEMA, TYPES, Drawing, Kind, Shape
from examples.editor.history_panel import HistoryPanel
from examples.editor.lanes import Lanes
from persist import HistoryFileError, Map, Store
from persist.history._tree import _revision_record
from tests.examples.editor_user import User

BLUE, RED, PAPER = "#3d7ea6", "#e4572e", "#ffffff"
BOX, MOVED = (10, 10, 100, 50), (40, 30, 100, 50)
ESCAPE, CONTROL = Qt.Key.Key_Escape, Qt.KeyboardModifier.ControlModifier
APPLICATION = QApplication(["editor", "-platform", "offscreen"])


@pytest.fixture
def user(monkeypatch, caplog):
    """Qt prints what a slot raises, and a store logs what a watcher raises, so look for both."""
    raised = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, traceback: raised.append(error))
    user = User()
    yield user
    APPLICATION.processEvents()
    user.leave()
    assert (raised, user.surprises, caplog.get_records("call")) == ([], [], [])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.drawing"


@pytest.fixture
def edited(user, path):
    """A rectangle was saved in `path`, and then moved."""
    user.draw()
    user.save_as(path)
    user.drag((20, 20), (50, 40))


def stored(path):
    with Store.open(path, types=TYPES, schema=SCHEMA, readonly=True) as store:
        return store.history


def lefts(drawing):
    return [shape.left for shape in drawing.shapes.values()]


@pytest.mark.parametrize(
    ("tool", "corners"),
    [("Rectangle", [BLUE, BLUE]), ("Ellipse", [PAPER, PAPER]), ("Triangle", [PAPER, BLUE])],
)
def test_drawing_a_shape_is_one_step(user, tool, corners):
    user.pick(tool)
    user.drag((110, 60), (200, 200), (110, 30), (50, 50), (10, 10))
    assert (user.boxes, user.rows) == ([BOX], ["New drawing", f"@Draw {tool.lower()}"])
    assert [user.color_at(60, 35), user.color_at(14, 12), user.color_at(16, 58)] == [BLUE, *corners]


def test_a_click_selects_the_frontmost_shape_and_is_no_step(user):
    user.draw()
    user.draw("Ellipse")
    for point, kind in ((12, 12), Kind.RECTANGLE), ((60, 35), Kind.ELLIPSE):
        user.drag(point, (point[0] + 1, point[1] + 1))
        assert user.canvas.selected.kind == kind
    user.drag((300, 300), (320, 320))
    assert (user.canvas.selected, user.boxes, len(user.rows)) == (None, [BOX, BOX], 3)


def test_each_drag_is_one_step_with_its_label_in_the_menu(user):
    assert user.edit_menu == []
    user.draw()
    user.drag((20, 20), (90, 90), (70, 10), (50, 40))
    user.drag((50, 40), (60, 40), (150, 40))
    assert (user.boxes, user.edit_menu) == ([(140, 30, 100, 50)], ["Undo Move rectangle"])
    user.menu("Undo")
    assert user.boxes == [MOVED]
    user.key(Qt.Key.Key_Z, CONTROL)
    assert (user.boxes, user.edit_menu) == ([BOX], ["Undo Draw rectangle", "Redo Move rectangle"])
    user.menu("Undo")
    assert (user.color_at(60, 35), user.edit_menu) == (PAPER, ["Redo Draw rectangle"])
    user.menu("Redo")
    assert user.color_at(60, 35) == BLUE


def test_fill_and_delete(user):
    user.draw()
    user.pick("Red")
    assert user.color_at(60, 35) == RED
    user.key(Qt.Key.Key_Delete)
    user.menu("Delete")  # nothing is selected now
    assert (user.boxes, user.rows[2:]) == ([], ["Fill rectangle", "@Delete rectangle"])
    user.menu("Undo")
    assert user.canvas.selected.fill == RED


@pytest.mark.parametrize("tool", ["Select", "Ellipse"])
def test_escape_cancels_a_drag_and_keeps_redo(user, path, edited, tool):
    user.menu("Undo")
    rows = user.rows
    user.pick(tool)
    user.press((20, 20), (100, 100), (200, 200))
    assert (user.title, len(user.rows)) == ("a.drawing* - Editor", 4)
    user.key(ESCAPE)
    user.move((250, 250))
    user.release()
    assert (user.boxes, user.rows, user.title) == ([BOX], rows, "a.drawing - Editor")
    assert (user.edit_menu[1], list(stored(path).revisions)) == ("Redo Move rectangle", [0, 1, 2])


def test_escape_spares_the_drag_before(user, edited):
    user.key(ESCAPE)
    user.press((50, 40))
    user.key(ESCAPE)
    user.release()
    assert user.boxes == [MOVED]


def test_a_drag_back_to_its_start_leaves_no_step(user):
    user.draw()
    user.press((20, 20), (90, 90), (20, 20))
    assert user.rows == ["New drawing", "@Draw rectangle"]
    user.move((50, 40))
    user.release()
    assert (user.boxes, user.rows[1:]) == ([MOVED], ["Draw rectangle", "@Move rectangle"])


def test_undo_in_the_middle_of_a_drag_ends_it(user):
    user.draw()
    user.press((20, 20), (50, 40))
    user.key(Qt.Key.Key_Z, CONTROL)
    user.move((200, 200))
    user.release()
    assert (user.boxes, user.rows[1:]) == ([BOX], ["@Draw rectangle", "Move rectangle"])


def test_the_panel_shows_branches_and_jumps(user, edited):
    user.menu("Undo")
    user.draw("Ellipse")
    assert user.rows == ["New drawing", "Draw rectangle saved", "Move rectangle", "@Draw ellipse"]
    assert [dot.lane for dot in user.panel.lanes.rows] == [0, 0, 0, 1]
    image = user.panel.viewport().grab().toImage()
    assert [image.pixelColor(x, 70).name() for x in (12, 28)] == [PAPER, RED]  # the branch's line
    user.click_row(2)
    assert (user.boxes, user.rows[2:]) == ([MOVED], ["@Move rectangle", "Draw ellipse"])
    user.click_row(0)
    assert (user.boxes, user.rows[0]) == ([], "@New drawing")


def test_the_panel_follows_any_session_as_a_fresh_one_would_show_it(user):
    def picture(panel):
        return [(dot.revision_id, dot.lane) for dot in panel.lanes.rows], panel.lanes.width

    dice = random.Random(1)
    for _ in range(120):
        if dice.random() < 0.4:
            user.click_row(dice.randrange(len(user.rows)))
        user.pick("Rectangle")
        user.press((5, 5), *dice.choices([(5, 5), (50, 50), (90, 70)], k=3))
        if dice.random() < 0.3:
            user.key(ESCAPE)
        user.release()
        history, fresh = user.window.store.history, HistoryPanel(print)
        fresh.load(history)
        assert picture(user.panel) == picture(fresh)
        heads = [id == history.head.id for id in history.revisions]
        assert [row.startswith("@") for row in user.rows] == heads


def test_no_line_crosses_a_dot_and_all_that_is_in_view_is_painted():
    dice, lanes = random.Random(2), Lanes()
    lanes.append(0, None)
    for id in range(1, 200):
        lanes.append(id, id - 1 if dice.random() < 0.7 else dice.randrange(id))
    spans = {dot.row: range((dot.parent or dot).row, dot.row + 1) for dot in lanes.rows}
    for dot in lanes.rows:
        assert dot.lane not in [lanes.rows[row].lane for row in spans[dot.row][1:-1]]
        view = set(range(dot.row, dot.row + 20))
        seen = {one.row for one in lanes.seen_between(min(view), max(view))}
        assert seen == {row for row, span in spans.items() if view.intersection(span)}


def test_a_drag_in_a_long_history_reads_few_revisions(user, path, monkeypatch):
    with Store(Drawing()) as store:
        for left in range(1000, 0, -1):
            store.commit(Drawing(Map(a=Shape(Kind.RECTANGLE, left, 0, 50, 50, RED))), "Move")
        store.save_as(path, TYPES, schema=SCHEMA)
    user.open(path)
    reads, read = [], _revision_record.revision_of
    monkeypatch.setattr(_revision_record, "revision_of", lambda *a: reads.append(1) or read(*a))
    user.drag((20, 20), *[(x, 30) for x in range(30, 40)])
    assert user.boxes == [(20, 10, 50, 50)]
    assert 10 <= len(reads) < 100


def test_the_star_follows_the_saved_state(user, path):
    assert user.title == "Untitled - Editor"
    user.draw()
    assert user.title == "Untitled* - Editor"
    with user.answering(path.with_suffix("")):
        user.menu("Save")
    assert user.title == "a.drawing - Editor"
    user.drag((20, 20), (50, 40))
    assert (user.title, lefts(stored(path).state)) == ("a.drawing* - Editor", [40])
    user.menu("Undo")
    assert user.title == "a.drawing - Editor"
    user.menu("Redo")
    user.key(Qt.Key.Key_S, CONTROL)
    assert user.title == "a.drawing - Editor"
    assert user.rows[1:] == ["Draw rectangle", "@Move rectangle saved"]


def test_after_a_crash_the_edits_and_the_star_are_there(user, path, edited):
    shutil.copy(path, path.with_name("b.drawing"))  # what a crash would leave
    with user.answering(path.with_name("b.drawing"), "Save"):
        user.menu("Open")
    assert (user.boxes, user.title) == ([MOVED], "b.drawing* - Editor")
    user.menu("Undo")
    assert user.title == "b.drawing - Editor"


def test_save_as_takes_the_history_along_and_leaves_the_old_file_as_saved(user, path, edited):
    user.save_as(path.with_name("b.drawing"))
    user.drag((50, 40), (60, 40))
    assert user.title == "b.drawing* - Editor"
    assert (lefts(stored(path).state), len(stored(path).revisions)) == ([10], 3)
    new = stored(path.with_name("b.drawing"))
    assert [lefts(one.state) for one in new.revisions.values()] == [[], [10], [40], [50]]


def test_save_as_leaves_alone_a_drawing_that_took_the_old_name(user, path, edited):
    other = path.with_name("other")
    with Store.open(other, Drawing(), TYPES, schema=SCHEMA) as store:
        for size in 1, 2, 3:
            store.commit(Drawing(Map(a=Shape(Kind.ELLIPSE, size, 0, size, size, RED))))
    other.replace(path)
    user.save_as(path.with_name("b.drawing"))
    assert stored(path).head.id == 3


def test_save_as_asks_before_it_replaces(user, path):
    path.write_text("mine")
    user.draw()
    with user.answering(path, "No", "Cancel"):
        user.menu("Save As")
    assert path.read_text() == "mine"
    with user.answering(path, "Yes"):
        user.menu("Save As")
    assert lefts(stored(path).state) == [10]


@pytest.mark.parametrize("command", ["New", "Quit"])
@pytest.mark.parametrize(("answer", "left"), [("Save", 40), ("Discard", 10)])
def test_leaving_a_modified_file(user, path, edited, command, answer, left):
    with user.answering("Cancel"):
        user.menu(command)
    assert (user.window.isVisible(), user.boxes) == (True, [MOVED])
    with user.answering(answer):
        user.menu(command)
    assert user.window.isVisible() == (command == "New")
    with Store.open(path, types=TYPES, schema=SCHEMA) as store:  # the lock is free
        assert (lefts(store.state), len(store.history.revisions)) == ([left], 3)
        assert store.history.head.tags == ("saved",)


@pytest.mark.parametrize("command", ["New", "Open", "Quit"])
def test_an_untitled_drawing_is_never_lost_in_silence(user, path, command):
    other = path.with_name("other.drawing")
    version1.write_sample(other)
    choice = [other] * (command == "Open")
    user.draw()
    user.menu("Undo")  # which leaves work that only Redo can reach
    for answers in ["Cancel"], ["Save", "Cancel"]:
        with user.answering(*choice, *answers) as messages:
            user.menu(command)
        assert "are lost" in messages[0]
        assert (user.window.isVisible(), user.edit_menu) == (True, ["Redo Draw rectangle"])
    with user.answering(*choice, "Save", path):
        user.menu(command)
    assert lefts(stored(path).redo().state) == [10]


def test_new_and_open_show_the_other_history(user, path, edited):
    user.menu("Save")
    rows = user.rows
    user.menu("New")
    assert (user.title, user.rows, user.edit_menu) == ("Untitled - Editor", ["@New drawing"], [])
    user.draw("Ellipse")
    with user.answering(path, "Discard"):
        user.menu("Open")
    assert (user.title, user.rows, user.boxes) == ("a.drawing - Editor", rows, [MOVED])


def cut_short(path):
    version1.write_sample(path)
    path.write_bytes(path.read_bytes()[:5000])


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: path.write_text("some text"), "not a history file"),
        (cut_short, "damaged"),
        (lambda path: Store.open(path, Drawing(), TYPES, schema=3).close(), "schema 3"),
        (lambda path: Store.open(path, {"todo": []}).close(), "not written by the editor"),
        (lambda path: Store.open(path, {"todo": []}, schema=2).close(), "not a drawing"),
    ],
)
def test_a_file_that_cannot_be_opened_changes_nothing(user, path, write, cause):
    write(path)
    before = path.read_bytes()
    user.draw()
    with user.answering(path, "Ok") as messages:
        user.menu("Open")
    assert "a.drawing could not be opened" in messages[0]
    assert cause in messages[0]
    assert (user.title, user.boxes, path.read_bytes()) == ("Untitled* - Editor", [BOX], before)


def test_a_missing_file_on_the_command_line(user, path):
    with user.answering("Ok") as messages:
        user.window.open_file(path)
    assert ("No such file" in messages[0], path.exists()) == (True, False)


def test_a_locked_file_is_neither_opened_nor_replaced(user, path):
    user.draw()
    with Store.open(path, Drawing(), TYPES, schema=SCHEMA):
        for command, answers in ("Open", [path]), ("Save As", [path, "Yes"]):
            with user.answering(*answers, "Ok") as messages:
                user.menu(command)
            assert "open in another window" in messages[-1]
    assert (user.title, stored(path).state) == ("Untitled* - Editor", Drawing())


@pytest.mark.parametrize("spoil", [lambda path: path.unlink(), lambda path: path.write_text("x")])
def test_failed_writes_are_reported_and_save_as_rescues_the_history(user, path, edited, spoil):
    rows = user.rows
    user.press((50, 40), (60, 40))
    spoil(path)
    for step in (
        lambda: user.key(ESCAPE),
        lambda: user.drag((60, 40), (70, 40), (80, 40)),
        lambda: user.menu("Undo"),
        lambda: user.click_row(0),
        lambda: user.pick("Red"),
    ):
        with user.answering("Ok") as messages:
            step()
        assert messages[0].startswith("The change was not made.")
        assert (user.boxes, len(user.rows)) == ([(50, 30, 100, 50)], len(rows) + 1)
    user.save_as(path.with_name("b.drawing"))
    user.menu("Undo")
    rescued = stored(path.with_name("b.drawing"))
    assert (lefts(rescued.state), len(rescued.revisions)) == ([40], 4)


def test_a_failed_save_keeps_the_window_and_a_failed_discard_does_not(user, path, edited):
    path.write_text("x")
    with user.answering("Save", "Ok") as messages:
        user.menu("Quit")
    assert ("could not be saved" in messages[1], user.window.isVisible()) == (True, True)
    with user.answering("Discard", "Ok"):
        user.menu("Quit")
    assert not user.window.isVisible()


def test_a_saved_drawing_whose_file_is_gone_is_not_lost_in_silence(user, path, edited):
    user.menu("Save")
    path.unlink()
    with user.answering("Save", path):
        user.menu("Quit")
    assert lefts(stored(path).state) == [40]


def test_a_file_of_version_1_opens_with_its_whole_tree(user, path):
    def open_in_version_1():
        with Store.open(path, types=version1.TYPES, schema=version1.SCHEMA) as store:
            return store.history

    version1.write_sample(path)
    user.open(path)
    user.menu("New")
    old = open_in_version_1()  # looking has not upgraded the file
    user.open(path)
    assert (user.title, user.edit_menu) == (
        "a.drawing - Editor",
        ["Undo Draw box", "Redo Move box"],
    )
    assert user.rows[1:] == ["Draw box", "Draw circle", "Fill circle", "@Draw box", "Move box"]
    ground, sun = (40, 300, 520, 90), (410, 60, 100, 100)
    house, moved = (120, 190, 150, 110), (200, 190, 150, 110)
    for row, boxes, color in [
        (0, [], PAPER),
        (1, [ground], PAPER),
        (2, [ground, sun], "#f9c846"),
        (3, [ground, sun], RED),
        (4, [ground, sun, house], "#f9c846"),
        (5, [ground, sun, moved], "#f9c846"),
    ]:
        user.click_row(row)
        assert (user.boxes, user.color_at(460, 110), user.color_at(413, 63)) == (
            boxes,
            color,
            PAPER,
        )

    user.drag((460, 110), (470, 110))
    user.menu("Save")
    user.menu("New")
    user.open(path)
    new = user.window.store.history
    for one in old.revisions.values():
        kept = new.revisions[one.id]
        assert (kept.parents, kept.label, kept.time) == (one.parents, one.label, one.time)
    user.menu("Undo")
    assert user.boxes == [ground, sun, moved]
    user.menu("Redo")
    user.menu("New")
    with pytest.raises(HistoryFileError, match="schema"):
        open_in_version_1()


def test_opening_the_file_that_is_open_changes_nothing(user, path, edited):
    user.open(path)
    assert (user.title, user.boxes) == ("a.drawing* - Editor", [MOVED])
