"""What holds under every method: identity, isolation, errors, size and threads."""

import gc
import operator
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import FrozenInstanceError, dataclass, replace

import attrs
import pytest

import persist
from persist.versioning import IndegreeError, ReadOnlyError, VersionError, versioned
from tests.conftest import EFFORT
from tests.versioning.linked.picture import FULL_METHODS, METHODS, picture
from tests.versioning.linked.structures import Cell, Link, Ring, Vertex


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


def edited(version, change):
    with version.edit() as edit:
        change(edit.root)
    return edit.version


def with_value(version, value):
    return edited(version, lambda root: setattr(root, "value", value))


def chain(length):
    head = None
    for value in range(length):
        head = Cell(value, head)
    return head


class Payload:
    """Hashable by value, so it is kept as it is; and a weak reference shows when it is freed."""

    def __hash__(self):
        return 0


def test_an_edit_makes_a_version_and_keeps_the_old(method):
    first = versioned(Cell(1, Cell(2)), method=method)
    with first.edit() as edit:
        edit.root.next.value = 5
    assert (first.root, edit.version.root) == (Cell(1, Cell(2)), Cell(1, Cell(5)))
    assert edit.version.method == method
    assert with_value(edit.version, 1) is edit.version
    assert with_value(edit.version, True).root.value is True


def test_the_root_can_be_assigned(method):
    versions = [versioned(Cell(1), method=method)]
    for change in lambda x: Cell(0, x), lambda x: x.next, lambda x: None, lambda x: [Cell(2)]:
        with versions[-1].edit() as edit:
            edit.root = change(edit.root)
        versions.append(edit.version)
    roots = [version.root for version in versions]
    assert roots == [Cell(1), Cell(0, Cell(1)), Cell(1), None, [Cell(2)]]


def test_nodes_keep_their_identity_and_class(method):
    shared = Cell(1)
    first = versioned(Cell([shared, (shared,), Ring().step(0, 0, 0)], shared), method=method)
    second = edited(first, lambda root: setattr(root.next, "value", 2))
    for version, value in (first, 1), (second, 2):
        node, (in_tuple,), ring = version.root.value
        assert node is in_tuple is version.root.next
        assert node.value == value
        assert ring.end.next.prev is ring.end
        assert isinstance(ring.end, Link)
        assert not isinstance(ring.end, Cell)


def test_the_features_of_users_classes_work(method):
    @dataclass(frozen=True)
    class Label:
        cell: Cell

    @attrs.define
    class Account:
        label: Label
        balance: int = attrs.field(converter=int, validator=attrs.validators.ge(0))

        @property
        def doubled(self):
            return 2 * self.balance

    first = versioned(Account(Label(Cell(1)), 1), method=method)
    with first.edit() as edit:
        edit.root.balance = "7"
        with pytest.raises(ValueError, match="balance"):
            edit.root.balance = -1
        with pytest.raises(FrozenInstanceError):
            edit.root.label.cell = None
        edit.root.label = replace(edit.root.label, cell=Cell(2, edit.root.label.cell))
    assert (first.root.doubled, edit.version.root.doubled) == (2, 14)
    assert repr(edit.version.root.label.cell) == repr(Cell(2, Cell(1)))
    match first.root:
        case Account(Label(Cell(value, None)), 1):
            assert value == 1
        case _:
            pytest.fail("no pattern matched")


def test_changing_what_was_passed_in_changes_no_version(method):
    given, added = Cell([{"a": {1}}], Cell(2)), Cell([3])
    first = versioned(given, method=method)
    second = edited(first, lambda root: root.value.append(added))
    given.value[0]["a"].add(2)
    given.value[0]["b"] = given.next.value = added.next = 0
    added.value.clear()
    assert first.root == Cell([{"a": {1}}], Cell(2))
    assert second.root == Cell([{"a": {1}}, Cell([3])], Cell(2))


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt, TypeError])
def test_an_edit_that_raises_leaves_no_version_and_no_trace(method, error):
    first = versioned(Cell([1], Cell(2)), method=method)
    edit, payload = first.edit(), Payload()

    def work(edit, payload):
        with edit:
            edit.root.value.append(payload)
            edit.root.next.value = payload
            edit.root.next.next = Cell(bytearray())  # refused when the block ends
            if error is not TypeError:
                raise error

    with pytest.raises(error):
        work(edit, payload)
    with pytest.raises(VersionError, match="no version"):
        _ = edit.version
    watcher = weakref.ref(payload)
    del edit, payload
    gc.collect()
    assert watcher() is None
    assert first.root == Cell([1], Cell(2))
    assert with_value(first, 0).root == Cell(0, Cell(2))


def test_writing_outside_an_edit_names_the_field(method):
    first = versioned(Cell(1, Cell(2)), method=method)
    with first.edit() as edit:
        edit.root.value = 3
        with pytest.raises(ReadOnlyError, match=r"Cell\.value"):
            first.root.value = 4
    for root in first.root, edit.root, edit.version.root:
        with pytest.raises(ReadOnlyError, match=r"Cell\.next"):
            root.next = None
        with pytest.raises(ReadOnlyError, match=r"Cell\.value"):
            del root.value
    with pytest.raises(ReadOnlyError, match="root"):
        edit.root = Cell(0)
    with pytest.raises(VersionError, match="once"):
        edit.__enter__()
    assert (first.root, edit.version.root) == (Cell(1, Cell(2)), Cell(3, Cell(2)))


@pytest.mark.parametrize(
    ("use", "field"),
    [
        (lambda root, node: setattr(root, "mate", node), "Vertex.mate"),
        (lambda root, node: setattr(root, "best", (1, node)), "Vertex.best"),
        (lambda root, node: root.out.append(node), "Vertex.out"),
        (lambda root, node: root.near.add(node), "Vertex.near"),
        (lambda root, node: root.by_label.update(a=node), "Vertex.by_label"),
        (lambda root, node: root.out.append(Cell(0, node)), "Cell.next"),
    ],
)
def test_a_node_of_another_version_names_the_field(method, use, field):
    old = versioned(Vertex(0), method=method)
    new = edited(old, lambda root: setattr(root, "name", 1))
    for other in old, versioned(Vertex(2), method=method):
        with pytest.raises(VersionError, match=field):
            edited(new, lambda root, node=other.root: use(root, node))
    assert picture(new.root) == picture(Vertex(1))


@pytest.mark.parametrize("value", [bytearray(), threading.Event(), [(bytearray(),)]])
def test_other_mutable_objects_are_refused(method, value):
    with pytest.raises(TypeError, match=r"Cell\.value"):
        versioned(Cell(value), method=method)
    with pytest.raises(TypeError, match=r"Cell\.value"):
        with_value(versioned(Cell(0), method=method), value)


@pytest.mark.parametrize("method", ["node-copying", "node-splitting"])
def test_passing_the_indegree_bound_names_the_field(method):
    hub = Cell(0)
    with pytest.raises(IndegreeError, match=r"Cell\.next"):
        versioned([Cell(n, hub) for n in range(3)], method=method, max_indegree=2)
    first = versioned([Cell(1, hub), Cell(2, hub), *[hub] * 9], method=method, max_indegree=2)
    before = picture(first.root)
    with pytest.raises(IndegreeError, match=r"Cell\.next"):
        edited(first, lambda root: root.append(Cell(3, root[-1])))
    with first.edit() as edit:
        edit.root.append(Cell(3, edit.root[-1]))
        edit.root[0].next = None
    assert edit.version.root[-1].next is edit.version.root[1].next
    assert picture(first.root) == before


@pytest.mark.parametrize("method", FULL_METHODS)
def test_open_edits_of_one_version_are_independent(method):
    first = versioned(Cell(1, Cell(2)), method=method)
    with first.edit() as one, first.edit() as other:
        one.root.value, other.root.next.value = 3, 4
    assert (one.version.root, other.version.root) == (Cell(3, Cell(2)), Cell(1, Cell(4)))


def test_node_copying_edits_only_the_newest_version():
    first = versioned(Cell(1), method="node-copying")
    second = with_value(first, 2)
    with pytest.raises(VersionError, match="newest"):
        with_value(first, 3)
    assert (first.root.value, with_value(second, 3).root.value) == (1, 3)


def test_the_default_method_frees_unreachable_versions():
    version = versioned(Cell(Payload(), Cell(1)))
    watcher = weakref.ref(version.root.value)
    version = with_value(version, 0)
    gc.collect()
    assert (version.method, watcher()) == ("path-copying", None)


def test_bad_arguments_name_the_cause():
    with pytest.raises(ValueError, match="fat-node"):
        versioned(Cell(1), method="fat")
    with pytest.raises(ValueError, match="max_indegree"):
        versioned(Cell(1), max_indegree=0)
    with pytest.raises(VersionError, match="confluent"):
        versioned(Cell(1)).edit(versioned(Cell(1)))


@pytest.fixture
def no_collections():
    """Scanning a million live nodes again and again would take most of the time."""
    gc.disable()
    yield
    gc.enable()
    gc.collect()


@pytest.mark.usefixtures("no_collections")
def test_a_long_list(method):
    is_huge = EFFORT > 1 or (persist.COMPILED and method == "path-copying")
    length = 1_000_000 if is_huge else 20_000

    def last(cell):
        for _ in range(length - 1):
            cell = cell.next
        return cell

    first = versioned(chain(length), method=method)
    second = edited(first, lambda root: setattr(last(root), "value", "end"))
    assert (last(first.root), last(second.root)) == (Cell(0), Cell("end"))


@pytest.fixture
def eager_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def numbered_ring(method):
    ring = Ring()
    for _ in range(6):
        ring.step(0, 0, 0)
    return versioned(ring, method=method)


def add_one(ring):
    for link in ring.links():
        link.value += 1
    ring.step(4, 1, 3)


def test_a_thread_reads_while_an_edit_is_open(method):
    first = versioned(Cell([1]), method=method)
    with ThreadPoolExecutor(1) as threads, first.edit() as edit:
        edit.root.value.append(2)
        assert threads.submit(operator.eq, first.root, Cell([1])).result()
    assert edit.version.root == Cell([1, 2])


@pytest.mark.usefixtures("eager_switching")
def test_threads_read_any_version_during_edits(method):
    versions = [numbered_ring(method)]

    def write():
        for _ in range(60 * EFFORT):
            versions.append(edited(versions[-1], add_one))

    def read():
        for turn in range(100 * EFFORT):
            number = len(versions) - 1 if turn % 2 else turn % len(versions)
            versions[number].root.check()
            assert [link.value for link in versions[number].root.links()] == [number] * 6

    with ThreadPoolExecutor(3) as threads:
        for job in [threads.submit(work) for work in (write, read, read)]:
            job.result()


@pytest.mark.usefixtures("eager_switching")
@pytest.mark.parametrize("method", FULL_METHODS)
def test_threads_branch_from_one_version(method):
    first = numbered_ring(method)

    def grow(count):
        version = first
        for _ in range(count):
            version = edited(version, add_one)
        return version

    with ThreadPoolExecutor(3) as threads:
        for count, version in enumerate(threads.map(grow, range(10))):
            assert [link.value for link in version.root.links()] == [count] * 6


def test_a_refused_root_is_named_in_the_users_words():
    class Plain:
        pass

    with pytest.raises(TypeError, match=r"^a version cannot hold a Plain, "):
        versioned(Plain())
