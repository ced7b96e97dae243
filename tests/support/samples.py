"""A description of every public class, for `tests/conformance`.

A new immutable class needs a `Sample` in `VALUES`, and a mutable one a line in `MUTABLES`. Pinned
pickles are compared with what these make, so an existing `make` must keep its result.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from persist import (
    Added,
    Bag,
    Change,
    Conflict,
    Deque,
    Focus,
    History,
    Map,
    Moved,
    Patch,
    Removed,
    Reordered,
    Replaced,
    Revision,
    Set,
    SortedList,
    SortedMap,
    SortedSet,
    Spliced,
    Store,
    Text,
    Vector,
    diff,
)
from persist.geometry import KdTree, PointLocator, RangeTree, ThreeSidedIndex
from persist.graphs import (
    Connectivity,
    DistanceOracle,
    Forest,
    Graph,
    PCTree,
    PlanarGraph,
    PQTree,
    Reachability,
    Semiring,
    ShortestPaths,
    SpanningForest,
)
from persist.mutable import (
    ChoiceDictionary,
    DecrementalDistances,
    DecrementalSpanningForest,
    DensityTree,
    DynamicClosure,
    DynamicConnectivity,
    DynamicDistances,
    ExponentialLayoutTree,
    ExponentialLevelHeap,
    ExponentialSearchTree,
    FunnelHeap,
    IndexedList,
    LinkCutTree,
    OrderList,
    PackedBTree,
    PartialSums,
    PartitionTree,
    ReachabilityTree,
    ResizableArray,
    SampledConnectivity,
    SelfOrganizingList,
    SplayTree,
    SubsetRank,
    TieredVector,
    TopCluster,
    TopologyTree,
    TopTree,
    VebSet,
    XFastSet,
    YFastSet,
)
from persist.search import BisectionBst, FusionTree, OptimalBst, VebLayoutTree
from persist.sets import (
    FamilySet,
    IntersectionIndex,
    IntSet,
    PartitionFamily,
    PrefixSums,
    SetFamily,
    SplitFind,
    UnionFind,
)
from persist.strings import (
    ApproximateMatch,
    CompactDawg,
    Dawg,
    DocumentIndex,
    PatriciaTrie,
    PositionHeap,
    SuccinctSuffixTree,
    SuffixArray,
    SuffixNode,
    SuffixTree,
    TextIndex,
    Trie,
)
from persist.succinct import (
    BenesNetwork,
    BitSequence,
    BitVector,
    CardinalTree,
    DfudsTree,
    EliasFano,
    Function,
    LevelOrderTree,
    LoudsTree,
    OuterplanarGraph,
    ParenthesesTree,
    Permutation,
    RrrBitVector,
)
from persist.versioning import BinaryDispatch, PersistentArray, RedundantCounter, Version, versioned


@dataclass(frozen=True)
class Sample:
    """How to use an immutable class, given a list of three or more distinct, ascending elements."""

    cls: type
    make: Callable
    """Elements to a value."""
    read: Callable = list
    """A value to plain data, by its queries. Equal for equal values, under any hash seed."""
    update: Callable | None = None
    """`update(make(xs), x)` has the contents of `make([*xs, x])`."""
    revert: Callable | None = None
    """`revert(update(value, x), x)` has the contents of `value`."""
    holds_objects: bool = True
    """Whether elements may be users' objects. If not, they are small natural numbers."""
    large: int = 1200
    """Enough to overflow a repr and, where building is quick, to pass the recursion limit."""
    exempt: dict[str, str] = field(default_factory=dict)
    """A rule that does not hold, and the words of the class's docstring that tell users so."""

    @property
    def name(self):
        return self.cls.__name__

    def elements(self, count):
        """Strings where possible, as their hashes differ between processes."""
        return [f"e{n:04}" if self.holds_objects else n for n in range(count)]

    def small(self):
        return self.make(self.elements(4))


def numeric(*arguments, **named):
    return Sample(*arguments, **named, holds_objects=False)


def word(number):
    return f"{number:b};"


def text(numbers):
    return "".join(map(word, numbers))


def bits(numbers):
    return [number % 3 % 2 for number in numbers]


def rotation(numbers):
    return [*range(1, len(numbers)), 0]


def points(numbers):
    return [(number, number * 7 % 5) for number in numbers]


def star(vertices):
    return [(vertices[0], vertex) for vertex in vertices[1:]]


def hub(graph):
    return min(graph.vertices)


def undirected(edges):
    return sorted(sorted(edge[:2]) for edge in edges)


def mapping(cls):
    return Sample(
        cls,
        lambda xs: cls({x: x for x in xs}),
        lambda m: [(k, m[k]) for k in sorted(m)],
        lambda m, x: m.set(x, x),
        cls.delete,
    )


def set_of(cls, make=None, **named):
    return Sample(
        cls,
        make or cls,
        lambda s: [(x, x in s) for x in sorted(s)],
        getattr(cls, "add", None),
        getattr(cls, "remove", None),
        **named,
    )


def weighted_set(cls):
    return Sample(
        cls, lambda xs: cls([(x, 1) for x in xs]), lambda s: [(x, s.depth(x)) for x in s], large=250
    )


def text_index(cls, update=None, revert=None):
    return numeric(
        cls,
        lambda xs: cls(text(xs)),
        lambda index: (index.count("1"), list(index.find_all("1;"))),
        update,
        revert,
        large=200,
    )


def bit_vector(cls, update=None, revert=None):
    return numeric(
        cls,
        lambda xs: cls(bits(xs)),
        lambda v: (list(v), v.rank1(len(v)), v.select1(0)),
        update,
        revert,
    )


def tree(cls, labelled=False):
    def make(numbers):
        parents = [None, *range(len(numbers) - 1)]
        return (
            cls.from_parents(parents, [None, *bits(numbers[1:])])
            if labelled
            else cls.from_parents(parents)
        )

    return numeric(cls, make, lambda t: [(t.parent(n), t.children(n)) for n in range(len(t))])


def graph(cls, query, revert=None, **named):
    def read(value):
        vertices = sorted(getattr(value, "graph", value).vertices)
        return [(vertex, query(value, vertices[0], vertex)) for vertex in vertices]

    def update(value, vertex):
        link = cls.link if cls is Forest else cls.add_edge
        return link(value, hub(getattr(value, "graph", value)), vertex)

    return Sample(cls, lambda xs: cls(star(xs)), read, update, revert, **named)


def orders(cls):
    return Sample(
        cls,
        lambda xs: cls(xs).restrict(xs[:2]),
        lambda t: (t.count_orders(), sorted(t.order()), t.can_restrict(sorted(t.order())[1:3])),
    )


def record(cls, make, *fields, **named):
    return Sample(cls, make, operator.attrgetter(*fields), **named)


def history(states):
    made = History(states[0])
    for state in states[1:]:
        made = made.commit(state)
    return made


def edited(version, action):
    with version.edit() as edit:
        action(edit.root)
    return edit.version


def array_read(array):
    return [item for item in array if item is not None]


CLASSES = [int, str, bytes, float, list, dict, set, tuple, bool, complex, range, slice, frozenset]
CLASSES += [object, type, bytearray, Exception, KeyError, OSError, ValueError]
CLASS_PAIRS = [(first, second) for first in CLASSES for second in CLASSES]

VALUES = [
    # containers
    mapping(Map),
    mapping(SortedMap),
    Sample(Bag, Bag, lambda b: [(x, b[x]) for x in sorted(b)], Bag.add, Bag.remove),
    set_of(Set),
    set_of(SortedSet),
    Sample(SortedList, SortedList, list, SortedList.add, SortedList.remove),
    Sample(Vector, Vector, list, Vector.append, Vector.remove),
    Sample(Deque, Deque, list, Deque.append, lambda d, x: d.pop()[1]),
    numeric(
        Text,
        lambda xs: Text(text(xs)),
        lambda t: (str(t), t.line_count),
        lambda t, x: t.append(word(x)),
        lambda t, x: t[: -len(word(x))],
    ),
    # nested and history
    Sample(
        Patch,
        lambda xs: diff(Map(), Map({x: x for x in xs})),
        lambda patch: sorted((change.path, change.value) for change in patch),
        exempt={"evaluation": "The `repr` shows only the changes."},
    ),
    Sample(Focus, lambda xs: Focus(Map(a=Vector(xs)), ["a"]), lambda f: (f.path, list(f.get()))),
    record(Change, lambda xs: Change(tuple(xs)), "path"),
    record(Added, lambda xs: Added(("a",), tuple(xs)), "path", "value"),
    record(Removed, lambda xs: Removed(("a",), tuple(xs)), "path", "value"),
    record(Replaced, lambda xs: Replaced(("a",), 0, tuple(xs)), "path", "old", "new"),
    record(Spliced, lambda xs: Spliced(("a",), 1, (), tuple(xs)), "path", "start", "old", "new"),
    record(Reordered, lambda xs: Reordered((), tuple(xs), tuple(xs[::-1])), "path", "old", "new"),
    record(Moved, lambda xs: Moved(("a", 0), ("a", 2), tuple(xs)), "path", "source", "value"),
    record(
        Conflict, lambda xs: Conflict(("a",), 0, 1, tuple(xs)), "path", "base", "ours", "theirs"
    ),
    record(Revision, lambda xs: Revision(1, (0,), "a", 2.5, tuple(xs)), "id", "time", "state"),
    Sample(
        History,
        history,
        lambda h: (h.state, [(r.parents, r.state) for r in h.revisions.values()]),
        History.commit,
        exempt={
            "equality": "Equality includes the times of the commits",
            "evaluation": "The `repr` is only a summary.",
        },
    ),
    # versioning
    Sample(
        PersistentArray,
        lambda xs: PersistentArray([*xs, *[None] * (16 - len(xs) % 16)]),
        array_read,
        lambda a, x: a.set(len(array_read(a)), x),
        lambda a, x: a.set(a.index(x), None),
        exempt={"release": "A family's versions are freed together"},
    ),
    numeric(
        RedundantCounter,
        lambda xs: RedundantCounter(len(xs)),
        int,
        lambda c, x: c.increment(),
        lambda c, x: c.decrement(),
    ),
    Sample(
        Version,
        lambda xs: versioned(list(xs)),
        lambda v: list(v.root),
        lambda v, x: edited(v, lambda root: root.append(x)),
        lambda v, x: edited(v, lambda root: root.pop()),
        exempt={
            "equality": "A version equals only itself",
            "evaluation": "The `repr` is only a summary.",
            "deepcopy": "A copy, even a deep one, is the version itself",
        },
    ),
    Sample(
        BinaryDispatch,
        lambda xs: BinaryDispatch(dict(zip(CLASS_PAIRS, xs, strict=False))),
        lambda d: [d.resolve(*pair) for pair in CLASS_PAIRS[: len(d)]],
    ),
    # succinct
    bit_vector(BitVector),
    bit_vector(RrrBitVector),
    bit_vector(BitSequence, lambda v, x: v.append(*bits([x])), lambda v, x: v.delete(len(v) - 1)),
    numeric(EliasFano, EliasFano, lambda s: [(x, s.rank(x)) for x in s]),
    numeric(Permutation, lambda xs: Permutation(rotation(xs)), lambda p: (list(p), p.inverse(0))),
    numeric(BenesNetwork, lambda xs: BenesNetwork(rotation(xs)), lambda p: (list(p), p.inverse(0))),
    numeric(
        Function, lambda xs: Function([x // 2 for x in xs]), lambda f: (list(f), f.power(2, 2))
    ),
    tree(CardinalTree, labelled=True),
    tree(LevelOrderTree, labelled=True),
    tree(DfudsTree),
    tree(LoudsTree),
    tree(ParenthesesTree),
    numeric(
        OuterplanarGraph,
        lambda xs: OuterplanarGraph(len(xs), pairwise(xs)),
        lambda g: (undirected(g.edges), g.degree(1)),
    ),
    # search
    weighted_set(OptimalBst),
    weighted_set(BisectionBst),
    set_of(VebLayoutTree),
    set_of(FusionTree, holds_objects=False),
    # sets
    set_of(IntSet, holds_objects=False),
    set_of(
        FamilySet,
        lambda xs: SetFamily().make(xs),
        exempt={"deepcopy": "A deep copy stays in the family"},
    ),
    numeric(
        SetFamily,
        lambda xs: SetFamily(),
        lambda family: sorted(family.make([1, 2])),
        exempt={"equality": "A family equals only itself."},
    ),
    Sample(
        IntersectionIndex,
        lambda xs: IntersectionIndex({"all": xs, "two": xs[:2]}),
        lambda index: (sorted(index["all"]), sorted(index.intersection("all", "two"))),
        lambda index, x: index.add("all", x),
        lambda index, x: index.remove("all", x),
    ),
    Sample(
        PartitionFamily,
        lambda xs: PartitionFamily(xs).add([xs[:2], xs[2:]]),
        lambda family: sorted(map(sorted, family.induced())),
    ),
    numeric(PrefixSums, PrefixSums, lambda sums: (list(sums), sums.prefix(2))),
    Sample(
        SplitFind,
        lambda xs: SplitFind(xs).split(xs[1]),
        lambda s: [(group, s.find(group[-1])) for group in s.groups()],
    ),
    Sample(
        UnionFind,
        lambda xs: UnionFind.from_groups([xs[:1], xs[1:]]),
        lambda u: [(x, u.size_of(x)) for x in sorted(u)],
        lambda u, x: u.add(x).union(max(u), x),
        UnionFind.remove,
    ),
    # strings
    Sample(
        Trie,
        lambda xs: Trie({word(n): x for n, x in enumerate(xs)}),
        lambda t: [(key, t[key]) for key in t],
        lambda t, x: t.set(word(len(t)), x),
        lambda t, x: t.delete(word(len(t) - 1)),
    ),
    Sample(
        PatriciaTrie,
        lambda xs: PatriciaTrie({(n, 16): x for n, x in enumerate(xs)}, width=16),
        lambda t: [(key, t[key]) for key in t],
        lambda t, x: t.set((len(t), 16), x),
        lambda t, x: t.delete((len(t) - 1, 16)),
    ),
    text_index(SuffixArray),
    text_index(SuffixTree),
    text_index(SuccinctSuffixTree),
    text_index(CompactDawg),
    text_index(Dawg, lambda index, x: index.append(word(x))),
    text_index(PositionHeap, lambda index, x: index.append(word(x))),
    text_index(
        TextIndex,
        lambda index, x: index.append(word(x)),
        lambda index, x: index.splice(len(index) - len(word(x)), len(index), ""),
    ),
    numeric(
        SuffixNode,
        lambda xs: SuffixTree(text(xs)).locate(text(xs)),
        lambda node: (node.label, node.parent.label),
        large=300,
        exempt={"evaluation": "The `repr` shows only the label."},
    ),
    Sample(
        DocumentIndex,
        lambda xs: DocumentIndex(dict.fromkeys(xs, "ab")),
        lambda index: index.find_all("b"),
        lambda index, x: index.add(x, "ab"),
        DocumentIndex.remove,
        large=300,
    ),
    numeric(
        ApproximateMatch,
        lambda xs: ApproximateMatch(0, len(xs), 1),
        operator.attrgetter("start", "stop", "distance"),
    ),
    # graphs
    graph(Graph, Graph.has_edge, Graph.remove_vertex),
    graph(
        PlanarGraph,
        lambda g, u, v: (g.has_edge(u, v), g.is_planar),
        PlanarGraph.remove_vertex,
        large=300,
    ),
    graph(Forest, Forest.connected, large=300),
    graph(Connectivity, Connectivity.connected, large=300),
    graph(SpanningForest, SpanningForest.connected, large=300),
    graph(Reachability, Reachability.reaches, Reachability.remove_vertex, large=300),
    graph(ShortestPaths, ShortestPaths.distance, ShortestPaths.remove_vertex, large=150),
    Sample(
        DistanceOracle,
        lambda xs: DistanceOracle(Graph(star(xs)), k=2),
        lambda oracle: [
            oracle.distance(hub(oracle.graph), v) for v in sorted(oracle.graph.vertices)
        ],
        large=300,
    ),
    orders(PQTree),
    orders(PCTree),
    record(
        Semiring,
        lambda xs: Semiring((), tuple(xs), max, operator.add),
        "zero",
        "one",
        "add",
        exempt={"evaluation": "The `repr` shows functions"},
    ),
    # geometry
    numeric(
        KdTree,
        lambda xs: KdTree(points(xs)),
        lambda t: t.query(x_min=1),
        lambda t, x: t.insert(*points([x])),
        lambda t, x: t.delete(*points([x])),
    ),
    numeric(RangeTree, lambda xs: RangeTree(points(xs)), lambda t: t.query(x_min=1), large=300),
    numeric(ThreeSidedIndex, lambda xs: ThreeSidedIndex(points(xs)), lambda t: t.query(x_min=1)),
    numeric(
        PointLocator,
        lambda xs: PointLocator([((0, x), (2, x)) for x in xs]),
        lambda locator: [locator.above(1, y - 0.5) for y in range(len(locator))],
        large=300,
    ),
]

MUTABLES = [
    lambda: Map(a=1).builder(),
    lambda: Bag(a=2).builder(),
    lambda: Set([1]).builder(),
    lambda: SortedList([1]).builder(),
    lambda: SortedSet([1]).builder(),
    lambda: SortedMap(a=1).builder(),
    lambda: Vector([1]).builder(),
    lambda: IndexedList([1]),
    lambda: IndexedList([1]).handle_at(0),
    lambda: LinkCutTree([(1, 2)]),
    lambda: PartialSums([1]),
    lambda: ResizableArray([1]),
    lambda: TieredVector([1]),
    lambda: SubsetRank(2, [1]),
    lambda: TopologyTree([(1, 2)]),
    lambda: TopTree([(1, 2, 3)], merge=max),
    lambda: TopCluster((1, 2), 3),
    lambda: ChoiceDictionary(2, [1]),
    lambda: Trie(a=1).builder(),
    lambda: ReachabilityTree([(1, 2)], 1),
    lambda: DecrementalDistances([(1, 2)], depth=2),
    lambda: DynamicClosure([(1, 2)]),
    lambda: DynamicDistances([(1, 2)]),
    lambda: DensityTree([1]),
    lambda: ExponentialLayoutTree([1]),
    lambda: DynamicConnectivity([(1, 2)]),
    lambda: DecrementalSpanningForest([(1, 2, 3)]),
    lambda: SampledConnectivity([(1, 2)]),
    lambda: PartitionTree([1, 2], {0: [1]}),
    lambda: SplayTree([1]),
    lambda: SelfOrganizingList([1]),
    lambda: VebSet(8, [1]),
    lambda: PackedBTree(8, [1]),
    lambda: ExponentialSearchTree(8, [1]),
    lambda: XFastSet(8, [1]),
    lambda: YFastSet(8, [1]),
    lambda: versioned([1]).edit(),
    lambda: FunnelHeap([1]),
    lambda: ExponentialLevelHeap([1]),
    lambda: OrderList([1]),
    lambda: OrderList().append(1),
    lambda: Store(0),
]
