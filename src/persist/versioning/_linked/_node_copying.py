# build: compile
"""Node copying, from Driscoll, Sarnak, Sleator and Tarjan, "Making Data Structures Persistent".

Versions form a line and are stamped 0, 1, 2, ... A node is a series of records, each with a row
of fields and a few extra slots for later writes. When the slots run out, the node gets a new
record, and the pointers to it are written in turn, which may fill further records. A record has
more slots than its node has predecessors, so the slots that a copy leaves behind pay for the
writes that it causes: a read is O(1), and a write O(1) amortised, in time and space.
Pointers beyond the in-degree bound, such as those of dropped nodes, are the subject of `_indegree`.

A commit only adds slots and records with a stamp that no reader has yet, so readers need no lock.
"""

from operator import length_hint
from typing import Final, cast, final

from persist._runtime._locks import RLock
from persist.versioning._linked._errors import IndegreeError, VersionError
from persist.versioning._linked._indegree import SEARCH_LIMIT, TraceBudget
from persist.versioning._linked._technique import (
    Batch,
    Bundle,
    Fresh,
    Node,
    Pin,
    Shape,
    Snapshot,
    Transaction,
)

MIN_SLOTS: Final = 3


@final
class Slot:
    """A write to a record that earlier versions can see."""

    __slots__ = ("stamp", "field", "value", "older")

    def __init__(self, stamp: int, field: int, value: object, older: "Slot | None") -> None:
        self.stamp: Final = stamp
        self.field: Final = field
        self.value = value
        self.older: Final = older


@final
class Record:
    """A node from version `stamp` until its next copy. A pointer is the target's `Record`."""

    __slots__ = ("family", "stamp", "values", "slots")

    def __init__(self, family: "Family", stamp: int, values: list[object]) -> None:
        self.family: Final = family
        self.stamp: Final = stamp
        self.values: Final = values
        self.slots: Slot | None = None  # newest first

    def get(self, field: int, stamp: int) -> object:
        slot = self.slots
        while slot is not None:
            if slot.field == field and slot.stamp <= stamp:
                return slot.value
            slot = slot.older
        return self.values[field]

    def row(self, stamp: int) -> list[object]:
        return [self.get(field, stamp) for field in range(len(self.values))]


@final
class Family:
    """All the records of one node. It is the node's identity, a pin's address, a loose pointer."""

    __slots__ = ("shape", "records", "predecessors", "peak", "pinned", "released", "live")

    def __init__(self, shape: Shape, stamp: int) -> None:
        self.shape: Final = shape
        self.records: list[Record] | None = None  # oldest first; made with the first copy
        self.predecessors: list[Family] = []  # one per pointer from a node not yet released
        self.peak = 0  # the most predecessors in any version
        self.pinned = False  # a pin or a loose pointer has pointed here, and may still
        self.released = False  # known to be unreachable, which is for good
        self.live: Record = Record(self, stamp, [])

    def is_suspect(self) -> bool:
        return len(self.predecessors) < self.peak

    def record_at(self, stamp: int) -> Record:
        live = self.live  # before `records`, which a commit sets first
        records = self.records
        if live.stamp <= stamp or records is None:
            return live
        low, high = 0, len(records)
        while high - low > 1:
            middle = (low + high) >> 1
            if records[middle].stamp <= stamp:
                low = middle
            else:
                high = middle
        return records[low]


@final
class CopyingNode(Node):
    __slots__ = ("record", "stamp")

    def __init__(self, record: Record, stamp: int) -> None:
        self.record: Final = record
        self.stamp: Final = stamp

    def shape(self) -> Shape:
        return self.record.family.shape

    def identity(self) -> object:
        return self.record.family

    def read(self, field: int) -> object:
        value = self.record.get(field, self.stamp)
        if isinstance(value, Record):
            return CopyingNode(value, self.stamp)
        if isinstance(value, Family):
            return CopyingNode(value.record_at(self.stamp), self.stamp)
        return value

    def follow(self, pin: Pin) -> Node:
        return CopyingNode(cast(Family, pin.target).record_at(self.stamp), self.stamp)


def family_of(node: object) -> Family:
    if isinstance(node, Fresh):
        return cast(Family, node.made)
    return cast(CopyingNode, node).record.family


@final
class Saved:
    """A family as it was before a commit, to be put back if the commit fails."""

    __slots__ = ("live", "slots", "predecessors", "pinned", "released")

    def __init__(self, family: Family) -> None:
        self.live: Final = family.live
        self.slots: Final = family.live.slots
        self.predecessors: Final = family.predecessors.copy()
        self.pinned: Final = family.pinned
        self.released: Final = family.released

    def restore(self) -> None:
        family = self.live.family
        family.live = self.live
        self.live.slots = self.slots
        family.predecessors = self.predecessors
        family.pinned = self.pinned
        family.released = self.released
        records = family.records
        if records is not None and records[-1] is not self.live:
            family.records = records[:-1]  # a new list, as a reader may be searching the old one


@final
class Commit:
    """The work of turning one batch into the version `stamp`."""

    __slots__ = (
        "stamp",
        "bound",
        "budget",
        "root",
        "saved",
        "copied",
        "orphans",
        "excess",
        "reachable",
    )

    def __init__(self, stamp: int, bound: int, budget: TraceBudget) -> None:
        self.stamp: Final = stamp
        self.bound: Final = bound
        self.budget: Final = budget
        self.root: Family | None = None
        self.saved: Final[dict[Family, Saved]] = {}
        self.copied: Final[list[Family]] = []  # their predecessors point to the old record
        self.orphans: Final[list[Family]] = []  # may have no predecessor left
        self.excess: Final[list[tuple[Family, int, Family]]] = []  # pointers that passed the bound
        self.reachable: set[Family] | None = None

    def run(self, batch: Batch) -> Record:
        """Apply the batch, and return the root's record."""
        for fresh in batch.fresh:
            fresh.made = Family(fresh.shape, self.stamp)
        root = self.root = family_of(batch.root)
        for pin in batch.pins:
            family = family_of(pin.target)
            self.save(family)
            family.pinned = True
            pin.target = family
        for fresh in batch.fresh:
            family = family_of(fresh)
            values = family.live.values
            values.extend(fresh.values)
            for field in range(len(values)):
                values[field] = self.link(family, field, values[field])
        for write in batch.writes:
            family = family_of(write.node)
            self.unlink(family, family.live.get(write.field, self.stamp))
            self.put(family, write.field, self.link(family, write.field, write.value))
        for fresh in batch.fresh:
            family = family_of(fresh)
            if not family.predecessors:
                self.orphans.append(family)
        self.release_orphans()
        self.check_indegrees(root)
        self.redirect()
        for family in [family_of(fresh) for fresh in batch.fresh] + list(self.saved):
            family.peak = max(family.peak, len(family.predecessors))
        return root.live

    def save(self, family: Family) -> None:
        # A record with this stamp belongs to a fresh node, or to one that was saved and copied.
        if family.live.stamp != self.stamp and family not in self.saved:
            self.saved[family] = Saved(family)

    def link(self, source: Family, field: int, value: object) -> object:
        """Return what to store for a value of the batch, and count it if it is a pointer."""
        if not isinstance(value, (CopyingNode, Fresh)):
            return value
        target = family_of(value)
        self.save(target)
        target.predecessors.append(source)
        if len(target.predecessors) > self.bound:
            self.excess.append((source, field, target))
        return target.live

    def unlink(self, source: Family, stored: object) -> None:
        if isinstance(stored, Record):
            target = stored.family
            self.save(target)
            target.predecessors.remove(source)
            if not target.predecessors:
                self.orphans.append(target)

    def put(self, family: Family, field: int, stored: object) -> None:
        """Write a field: in place if only this version sees it, else in a slot, else in a copy."""
        record = family.live
        if record.stamp == self.stamp:
            record.values[field] = stored
            return
        self.save(family)
        used = 0
        slot = record.slots
        while slot is not None:
            if slot.stamp == self.stamp and slot.field == field:
                slot.value = stored
                return
            used += 1
            slot = slot.older
        # Slots go by the real in-degree, so that a generous bound does not slow reads.
        if used < MIN_SLOTS or used <= min(len(family.predecessors), self.bound):
            record.slots = Slot(self.stamp, field, stored, record.slots)
            return
        copy = Record(family, self.stamp, record.row(self.stamp))
        copy.values[field] = stored
        records = family.records
        if records is None:
            family.records = [record, copy]
        else:
            records.append(copy)
        family.live = copy
        self.copied.append(family)

    def redirect(self) -> None:
        """Point the predecessors of each copied node to the copy, which may copy them too."""
        while self.copied:
            target = self.copied.pop()
            if target.released:
                continue
            for source in target.predecessors:
                for field in range(len(source.live.values)):
                    old = source.live.get(field, self.stamp)
                    if isinstance(old, Record) and old.family is target and old is not target.live:
                        self.put(source, field, target.live)

    def release(self, family: Family) -> None:
        """Stop counting the pointers of an unreachable node."""
        if not family.released:
            self.save(family)
            family.released = True
            for stored in family.live.row(self.stamp):
                self.unlink(family, stored)

    def release_orphans(self) -> None:
        while self.orphans:
            family = self.orphans.pop()
            if not family.predecessors and not family.pinned and family is not self.root:
                self.release(family)

    def is_crowded(self, family: Family) -> bool:
        return len(family.predecessors) > self.bound and not family.released

    def check_indegrees(self, root: Family) -> None:
        for source, field, target in self.excess:
            if source.released or not self.is_crowded(target):
                continue
            if self.reachable is None:
                self.release_dead_cycles(target)
            if not self.is_crowded(target):
                continue
            reachable = self.find_reachable(root, target)
            if reachable is None:
                self.loosen(target)
            elif target not in reachable:
                self.release(target)
                self.release_orphans()
            if self.is_crowded(target) and not source.released:
                raise IndegreeError(
                    f"{source.shape.label(field)} would be one of {len(target.predecessors)} "
                    f"fields that point to the same {target.shape.cls.__name__}, but "
                    f"max_indegree={self.bound}; raise max_indegree, or use method='fat-node'"
                )

    def release_dead_cycles(self, target: Family) -> None:
        """Search back from each predecessor, for one that neither the root nor a pin leads to.

        The budget doubles, so that a search that succeeds costs in proportion to what it releases.
        """
        suspects = target.predecessors.copy()
        budget = 4
        while suspects and budget <= SEARCH_LIMIT:
            undecided: list[Family] = []
            for suspect in suspects:
                if not self.is_crowded(target):
                    return
                ancestors = self.ancestors(suspect, budget)
                if ancestors is None:
                    if len(suspects) > 2 * self.bound + MIN_SLOTS:
                        return  # one trace from the root is cheaper than so many searches
                elif len(ancestors) > budget:
                    undecided.append(suspect)
                else:
                    for family in ancestors:
                        self.release(family)
                    self.release_orphans()
            suspects = undecided
            budget *= 2

    def ancestors(self, start: Family, budget: int) -> list[Family] | None:
        """List the nodes that lead to `start`, until over budget; `None` if one may be in use."""
        found = [start]
        seen = {start}
        visited = 0
        while visited < len(found) <= budget:
            family = found[visited]
            visited += 1
            if family is self.root or (family.pinned and not family.released):
                return None
            for source in family.predecessors:
                if source not in seen:
                    seen.add(source)
                    found.append(source)
                    if len(found) > budget:
                        break
        return found

    def find_reachable(self, root: Family, target: Family) -> set[Family] | None:
        """Trace the version if the budget allows, and release the dead that point into it."""
        if self.reachable is not None:
            return self.reachable
        trusted = [source for source in target.predecessors if not source.is_suspect()]
        reachable = self.trace(root, self.budget.limit(len(trusted) > self.bound))
        if reachable is not None:
            self.reachable = reachable
            for family in reachable:
                for source in family.predecessors.copy():
                    if source not in reachable:
                        self.release(source)
            self.release_orphans()
        return reachable

    def trace(self, root: Family, limit: int | None) -> set[Family] | None:
        """Return the nodes that pointers and pins lead to, or `None` if the steps run out."""
        seen = {root}
        queue = [root]  # breadth first, so that a large container soon ends a short trace
        steps = done = 0
        while done < len(queue):
            family = queue[done]
            done += 1
            steps += 1
            targets: list[Family] = []
            for stored in family.live.row(self.stamp):
                if isinstance(stored, Bundle):
                    steps += length_hint(stored)
                if limit is not None and steps > limit:
                    return None
                if isinstance(stored, Record):
                    targets.append(stored.family)
                elif isinstance(stored, Family):
                    targets.append(stored)
                elif isinstance(stored, Bundle):
                    for pin in stored.pins():
                        targets.append(cast(Family, pin.target))
            for target in targets:
                if target not in seen:
                    seen.add(target)
                    queue.append(target)
        self.budget.charge(steps)
        return seen

    def loosen(self, target: Family) -> None:
        """Bring a crowded node within the bound, by loosening the pointers likeliest to be dead."""
        self.save(target)
        target.pinned = True
        sources = sorted(target.predecessors, key=trust_in)
        surplus = len(sources) - self.bound
        target.predecessors = sources[surplus:]
        for source in sources[:surplus]:
            for field in range(len(source.live.values)):
                stored = source.live.get(field, self.stamp)
                if isinstance(stored, Record) and stored.family is target:
                    self.put(source, field, target)
                    break


def trust_in(family: Family) -> tuple[bool, int]:
    return not family.is_suspect(), len(family.predecessors)


@final
class Timeline:
    """What the versions of one structure share."""

    __slots__ = ("bound", "newest", "debt", "lock", "is_committing")

    def __init__(self, bound: int) -> None:
        self.bound: Final = bound
        self.newest = 0
        self.debt = 0  # see `TraceBudget`
        self.lock: Final = RLock()
        self.is_committing = False

    def require_newest(self, stamp: int) -> None:
        if stamp != self.newest:
            raise VersionError(
                f"method='node-copying' can edit only the newest version ({self.newest}), and this "
                f"is version {stamp}; 'path-copying', 'fat-node', 'node-splitting' and 'confluent' "
                "can edit any version"
            )


@final
class CopyingSnapshot(Snapshot):
    __slots__ = ("timeline", "node")

    def __init__(self, timeline: Timeline, node: CopyingNode) -> None:
        self.timeline: Final = timeline
        self.node: Final = node

    def root(self) -> Node:
        return self.node

    def begin(self, others: list[Snapshot]) -> Transaction:
        self.timeline.require_newest(self.node.stamp)
        return CopyingTransaction(self.timeline, self.node)


@final
class CopyingTransaction(Transaction):
    __slots__ = ("timeline", "node")

    def __init__(self, timeline: Timeline, node: CopyingNode) -> None:
        self.timeline: Final = timeline
        self.node: Final = node

    def roots(self) -> list[Node]:
        return [self.node]

    def commit(self, batch: Batch) -> Snapshot:
        timeline = self.timeline
        with timeline.lock:
            if timeline.is_committing:
                raise RuntimeError("an edit cannot end while another of the same object is ending")
            try:
                timeline.is_committing = True
                return self.apply(batch)
            finally:
                timeline.is_committing = False

    def apply(self, batch: Batch) -> Snapshot:
        timeline = self.timeline
        base = self.node.stamp
        timeline.require_newest(base)
        commit = Commit(base + 1, timeline.bound, TraceBudget(batch, timeline.debt))
        commit.orphans.append(self.node.record.family)  # it may no longer be the root
        try:
            snapshot = CopyingSnapshot(timeline, CopyingNode(commit.run(batch), base + 1))
            timeline.debt = commit.budget.debt
            timeline.newest = base + 1
        except BaseException:
            for saved in commit.saved.values():
                saved.restore()
            timeline.newest = base
            raise
        return snapshot


def start(batch: Batch, max_indegree: int) -> Snapshot:
    """Make the first version. Neither pins nor being the root count towards `max_indegree`."""
    root = Commit(0, max_indegree, TraceBudget(batch, 0)).run(batch)
    return CopyingSnapshot(Timeline(max_indegree), CopyingNode(root, 0))
