/* The functions of persist/containers/_map/_node.py, with the children and entries inside the node.
   shortcuts.py defines NODE_TYPE. The size counts the words that follow the fixed part. */

typedef struct {
    PyObject *key, *value;
    int64_t hash, stamp;
} MapEntry;

typedef struct {
    PyObject_VAR_HEAD
    uint32_t entry_bits, child_bits;
    int64_t least, greatest, mark;
    PyObject *children[]; /* and then the entries */
} MapNode;

#define NODE(node) ((MapNode *)(node))
#define ENTRY_WORDS ((Py_ssize_t)(sizeof(MapEntry) / sizeof(void *)))
#define NODE_WORDS(tail) (sizeof(MapNode) / sizeof(void *) + (tail))

static inline Py_ssize_t node_bit_count(uint32_t bits) {
#ifdef __GNUC__
    return __builtin_popcount(bits);
#else
    Py_ssize_t count = 0;
    for (; bits; bits &= bits - 1)
        count++;
    return count;
#endif
}

#define NODE_CHILD_COUNT(node) node_bit_count(NODE(node)->child_bits)
#define NODE_ENTRY_COUNT(node) ((Py_ssize_t)((size_t)(Py_SIZE(node) - NODE_CHILD_COUNT(node)) / ENTRY_WORDS))
#define NODE_ENTRIES(node) ((MapEntry *)(NODE(node)->children + NODE_CHILD_COUNT(node)))

static int map_node_traverse(PyObject *node, visitproc visit, void *arg) {
    for (Py_ssize_t index = NODE_CHILD_COUNT(node); --index >= 0;)
        Py_VISIT(NODE(node)->children[index]);
    for (Py_ssize_t index = NODE_ENTRY_COUNT(node); --index >= 0;) {
        Py_VISIT(NODE_ENTRIES(node)[index].key);
        Py_VISIT(NODE_ENTRIES(node)[index].value);
    }
    return 0;
}

/* A trie is shallow, and the maps around it guard against deep deallocation. */
static void map_node_dealloc(PyObject *node) {
    shortcut_untrack(node);
    for (Py_ssize_t index = NODE_CHILD_COUNT(node); --index >= 0;)
        Py_DECREF(NODE(node)->children[index]);
    MapEntry *entries = NODE_ENTRIES(node);
    for (Py_ssize_t index = NODE_ENTRY_COUNT(node); --index >= 0;) {
        Py_DECREF(entries[index].key);
        Py_DECREF(entries[index].value);
    }
    shortcut_free_words(node, NODE_WORDS(Py_SIZE(node)));
}

/* The caller fills in the rest, and then has the node tracked if need be. */
static inline PyObject *node_allocate(int64_t entry_bits, int64_t child_bits, Py_ssize_t entries) {
    Py_ssize_t tail = node_bit_count(child_bits) + ENTRY_WORDS * entries;
    PyObject *node = shortcut_spare(NODE_TYPE, NODE_WORDS(tail));
    if (node == NULL && (node = PyObject_GC_NewVar(PyObject, NODE_TYPE, tail)) == NULL)
        return NULL;
    Py_SET_SIZE(node, tail);
    NODE(node)->entry_bits = entry_bits;
    NODE(node)->child_bits = child_bits;
    return node;
}

static inline void node_copy_entries(MapEntry *target, MapEntry *source, Py_ssize_t count) {
    for (Py_ssize_t index = 0; index < count; index++) {
        MapEntry entry = target[index] = source[index];
        Py_INCREF(entry.key);
        Py_INCREF(entry.value);
    }
}

#define NODE_BLANK_ENTRY ((MapEntry){Py_NewRef(Py_None), Py_NewRef(Py_None), 0, 0})

static inline PyObject *shortcut_blank_node(int64_t entry_bits, int64_t child_bits, int64_t entries) {
    if (!shortcut_in_range(entries, PY_SSIZE_T_MAX / sizeof(MapEntry) / 2))
        return NULL;
    PyObject *node = node_allocate(entry_bits, child_bits, entries);
    if (node == NULL)
        return NULL;
    NODE(node)->least = NODE(node)->greatest = NODE(node)->mark = 0;
    for (Py_ssize_t index = NODE_CHILD_COUNT(node); --index >= 0;)
        NODE(node)->children[index] = Py_NewRef(Py_None);
    while (--entries >= 0)
        NODE_ENTRIES(node)[entries] = NODE_BLANK_ENTRY;
    return node;
}

static inline PyObject *shortcut_reshaped(
    PyObject *node, int64_t entry_bit, int64_t entry_index, int64_t entry_change, int64_t child_bit,
    int64_t mark
) {
    uint32_t bit = child_bit, child_bits = NODE(node)->child_bits;
    Py_ssize_t entries = NODE_ENTRY_COUNT(node), children = NODE_CHILD_COUNT(node);
    int adds = entry_change > 0, drops = entry_change < 0;
    if (!shortcut_in_range(entry_index, entries + 1 - drops) || !shortcut_in_range(node_bit_count(bit), 2))
        return NULL;
    PyObject *copy = node_allocate(NODE(node)->entry_bits ^ entry_bit, child_bits ^ bit, entries + adds - drops);
    if (copy == NULL)
        return NULL;
    NODE(copy)->least = NODE(node)->least;
    NODE(copy)->greatest = NODE(node)->greatest;
    NODE(copy)->mark = mark;
    int had = (child_bits & bit) != 0;
    shortcut_splice(
        NODE(copy)->children, NODE(node)->children, children - had,
        node_bit_count(child_bits & (bit - 1)), had, bit && !had ? Py_None : NULL
    );
    MapEntry *target = NODE_ENTRIES(copy), *source = NODE_ENTRIES(node);
    node_copy_entries(target, source, entry_index);
    if (adds)
        target[entry_index] = NODE_BLANK_ENTRY;
    node_copy_entries(target + entry_index + adds, source + entry_index + drops, entries - entry_index - drops);
    return shortcut_track_if(shortcut_is_tracked(node), copy);
}

static inline PyObject *shortcut_copied(PyObject *node, int64_t mark) {
    Py_ssize_t children = NODE_CHILD_COUNT(node), entries = NODE_ENTRY_COUNT(node);
    PyObject *copy = node_allocate(NODE(node)->entry_bits, NODE(node)->child_bits, entries);
    if (copy == NULL)
        return NULL;
    NODE(copy)->least = NODE(node)->least;
    NODE(copy)->greatest = NODE(node)->greatest;
    NODE(copy)->mark = mark;
    PyObject **target = NODE(copy)->children, **source = NODE(node)->children;
    shortcut_copy(target, source, children);
    node_copy_entries((MapEntry *)(target + children), (MapEntry *)(source + children), entries);
    return shortcut_track_if(shortcut_is_tracked(node), copy);
}

#define shortcut_entry_bits(node) ((int64_t)NODE(node)->entry_bits)
#define shortcut_child_bits(node) ((int64_t)NODE(node)->child_bits)
#define shortcut_entry_count(node) ((int64_t)NODE_ENTRY_COUNT(node))
#define shortcut_least_stamp(node) (NODE(node)->least)
#define shortcut_greatest_stamp(node) (NODE(node)->greatest)
#define shortcut_mark_of(node) (NODE(node)->mark)
#define shortcut_set_mark(node, new_mark) (NODE(node)->mark = (new_mark), 1)
#define shortcut_set_stamps(node, low, high) (NODE(node)->least = (low), NODE(node)->greatest = (high), 1)

#define NODE_HAS_ENTRY(node, index) shortcut_in_range(index, NODE_ENTRY_COUNT(node))
#define NODE_HAS_CHILD(node, index) shortcut_in_range(index, NODE_CHILD_COUNT(node))
#define shortcut_key_at(node, index) \
    (NODE_HAS_ENTRY(node, index) ? Py_NewRef(NODE_ENTRIES(node)[index].key) : NULL)
#define shortcut_value_at(node, index) \
    (NODE_HAS_ENTRY(node, index) ? Py_NewRef(NODE_ENTRIES(node)[index].value) : NULL)
#define shortcut_hash_at(node, index) \
    (NODE_HAS_ENTRY(node, index) ? NODE_ENTRIES(node)[index].hash : CPY_LL_INT_ERROR)
#define shortcut_stamp_at(node, index) \
    (NODE_HAS_ENTRY(node, index) ? NODE_ENTRIES(node)[index].stamp : CPY_LL_INT_ERROR)
#define shortcut_set_stamp_at(node, index, new_stamp) \
    (NODE_HAS_ENTRY(node, index) ? (NODE_ENTRIES(node)[index].stamp = (new_stamp), 1) : 2)
#define shortcut_has_key(node, index, sought) \
    (NODE_HAS_ENTRY(node, index) ? NODE_ENTRIES(node)[index].key == (sought) : 2)

static inline PyObject *shortcut_node_at(PyObject *node, int64_t index) {
    if (!NODE_HAS_CHILD(node, index))
        return NULL;
    PyObject *child = NODE(node)->children[index];
    return shortcut_in_range(child == Py_None, 1) ? Py_NewRef(child) : NULL;
}

/* A node has a child or an entry for each of its bits, so these need no other check. */
#define NODE_PLACE(bits, bit) node_bit_count((bits) & ((uint32_t)(bit) - 1))
#define NODE_ENTRY_FOR(node, bit) (NODE_ENTRIES(node) + NODE_PLACE(NODE(node)->entry_bits, bit))

static inline PyObject *shortcut_node_for(PyObject *node, int64_t bit) {
    if (!shortcut_in_range(!(NODE(node)->child_bits & bit), 1))
        return NULL;
    return Py_NewRef(NODE(node)->children[NODE_PLACE(NODE(node)->child_bits, bit)]);
}

static inline char shortcut_is_key_for(PyObject *node, int64_t bit, int64_t hash, PyObject *key) {
    return NODE(node)->entry_bits & bit && NODE_ENTRY_FOR(node, bit)->key == key
        && NODE_ENTRY_FOR(node, bit)->hash == hash;
}

static inline PyObject *shortcut_value_for(PyObject *node, int64_t bit) {
    if (!shortcut_in_range(!(NODE(node)->entry_bits & bit), 1))
        return NULL;
    return Py_NewRef(NODE_ENTRY_FOR(node, bit)->value);
}

static inline char shortcut_share_child(PyObject *node, int64_t index, PyObject *other, int64_t other_index) {
    if (!NODE_HAS_CHILD(node, index) || !NODE_HAS_CHILD(other, other_index))
        return 2;
    return NODE(node)->children[index] == NODE(other)->children[other_index];
}

static inline void node_hold(PyObject *node, PyObject **place, PyObject *item) {
    shortcut_track_if(shortcut_is_watched(item) && !shortcut_is_tracked(node), node);
    Py_SETREF(*place, Py_NewRef(item));
}

static inline char shortcut_put_node(PyObject *node, int64_t index, PyObject *child) {
    if (!NODE_HAS_CHILD(node, index))
        return 2;
    node_hold(node, &NODE(node)->children[index], child);
    return 1;
}

static inline char shortcut_put_value(PyObject *node, int64_t index, PyObject *value) {
    if (!NODE_HAS_ENTRY(node, index))
        return 2;
    node_hold(node, &NODE_ENTRIES(node)[index].value, value);
    return 1;
}

static inline char shortcut_put_entry(
    PyObject *node, int64_t index, int64_t hash, PyObject *key, PyObject *value, int64_t stamp
) {
    if (!NODE_HAS_ENTRY(node, index))
        return 2;
    MapEntry *entry = &NODE_ENTRIES(node)[index];
    entry->hash = hash;
    entry->stamp = stamp;
    node_hold(node, &entry->key, key);
    node_hold(node, &entry->value, value);
    return 1;
}
